namespace SwaGp.Core

open System

/// Three nodes, in rising order.
[<Struct>]
type internal Triangle = { A: int; B: int; C: int }

/// The Delaunay triangle round a place, without a triangulation of the whole mesh.
[<RequireQualifiedAccess>]
module internal Delaunay =
    /// The height of the three imaginary points that the search starts from.
    [<Literal>]
    let private Unreal = 1e6

    /// Of all triangles round the origin, Delaunay's has the least Σ λ h, where λ are the origin's barycentric weights and
    /// h the points' squared distances. This is the simplex method for that. The points lie within about 1 of the origin,
    /// and the first three surround it. It gives three indices with their weights.
    let private lowest (xs: float[]) (ys: float[]) (heights: float[]) : int[] * float[] =
        let basis = [| 0; 1; 2 |]

        let weight (corner: int) (x: float) (y: float) =
            let a, b, c = basis[corner], basis[(corner + 1) % 3], basis[(corner + 2) % 3]
            let area (x: float) (y: float) = (xs[b] - x) * (ys[c] - y) - (xs[c] - x) * (ys[b] - y)
            area x y / area xs[a] ys[a]

        let plane (x: float) (y: float) =
            weight 0 x y * heights[basis[0]]
            + weight 1 x y * heights[basis[1]]
            + weight 2 x y * heights[basis[2]]

        let rec improve (rounds: int) =
            let level = plane 0.0 0.0
            let slopeX, slopeY = plane 1.0 0.0 - level, plane 0.0 1.0 - level
            let mutable entering = -1
            let mutable deepest = -1e-12 * (1.0 + abs slopeX + abs slopeY)

            for point in 3 .. xs.Length - 1 do
                let depth = heights[point] - level - slopeX * xs[point] - slopeY * ys[point]

                if depth < deepest && point <> basis[0] && point <> basis[1] && point <> basis[2] then
                    entering <- point
                    deepest <- depth

            if entering >= 0 && rounds > 0 then
                let x, y = xs[entering], ys[entering]

                let room corner =
                    if weight corner x y > 1e-9 then weight corner 0.0 0.0 / weight corner x y else infinity

                basis[Array.minBy room [| 0; 1; 2 |]] <- entering
                improve (rounds - 1)

        improve 60
        basis, Array.init 3 (fun corner -> weight corner 0.0 0.0)

    /// The corners among some nodes, with their weights. A corner of −1 means that the nodes do not surround the place.
    /// In the gnomonic map about the place, great circles are straight and the height is 1 / cos(distance) − 1.
    /// `lift` breaks the ties of nodes on one circle, the same way for every place.
    let around (nodes: Direction[]) (lift: int -> float) (place: Direction) (near: int[]) : (int * float)[] =
        let pole = if abs place.Z < 0.9 then { X = 0.0; Y = 0.0; Z = 1.0 } else { X = 1.0; Y = 0.0; Z = 0.0 }
        let east = Direction.cross pole place
        let north = Direction.cross place east
        let reach = Direction.squaredChord place nodes[Array.last near]
        let xs, ys = Array.zeroCreate (3 + near.Length), Array.zeroCreate (3 + near.Length)
        let heights = Array.create (3 + near.Length) Unreal

        for corner in 0..2 do
            xs[corner] <- cos (0.4 + 2.1 * float corner)
            ys[corner] <- sin (0.4 + 2.1 * float corner)

        for index in 0 .. near.Length - 1 do
            let node = nodes[near[index]]
            let versine = 0.5 * Direction.squaredChord place node
            xs[3 + index] <- Direction.dot east node / ((1.0 - versine) * sqrt reach)
            ys[3 + index] <- Direction.dot north node / ((1.0 - versine) * sqrt reach)
            heights[3 + index] <- (versine + lift near[index]) / ((1.0 - versine) * reach)

        lowest xs ys heights
        ||> Array.map2 (fun point weight -> (if point < 3 then -1 else near[point - 3]), weight)

/// Cells in no rows or columns, as ICON's, given by their centres. Values are barycentric in the Delaunay triangles of
/// the centres. A triangle that spans a hole or a bay of the mesh is outside it.
[<Sealed>]
type internal ScatteredMesh(nodes: Direction[]) =
    inherit Mesh()

    /// The mesh's coordinates are twentieths of a degree, which is near a model's cell.
    [<Literal>]
    let PerDegree = 20.0

    /// The longest side of a triangle, in distances from a node to its sixth neighbour.
    [<Literal>]
    let LongestSide = 2.5

    /// Squared chords up to this keep within a hemisphere.
    [<Literal>]
    let Horizon = 1.0

    let tree = lazy (NodeTree nodes)
    let spacings = Array.zeroCreate<float32> nodes.Length

    /// The triangles found so far at each node. Threads may lose each other's additions, which only costs time.
    let fans = Array.create<Triangle list> nodes.Length []

    /// The squared chord from a node to its sixth neighbour.
    let spacing (node: int) : float =
        if spacings[node] = 0.0f then
            let struct (_, squares) = tree.Value.Nearest(nodes[node], 7, Horizon)
            spacings[node] <- float32 (Array.last squares)

        float spacings[node]

    let typical =
        lazy (Array.init 15 (fun sample -> spacing (int (int64 sample * int64 nodes.Length / 15L))) |> Array.sort)

    /// A tiny height that looks random. It must not be linear in the node's number, as a row's coordinates are.
    let lift (node: int) : float =
        let mixed = uint32 node * 2654435761u
        1e-4 * typical.Value[7] * float ((mixed ^^^ (mixed >>> 15)) * 2246822519u) / 4294967296.0

    let side (a: int) (b: int) = Direction.squaredChord nodes[a] nodes[b]

    let isCompact (corners: int[]) : bool =
        let longest =
            LongestSide * LongestSide * (corners |> Array.map spacing |> Array.sort)[(corners.Length - 1) / 2]

        corners |> Array.forall (fun a -> corners |> Array.forall (fun b -> side a b <= longest))

    /// The stencil in a triangle, or outside if the place is not well within it.
    let within (place: Direction) (triangle: Triangle) : Stencil =
        let inline from (node: int) = Direction.minus nodes[node] place
        let a, b, c = from triangle.A, from triangle.B, from triangle.C
        let inline area (first: Direction) (second: Direction) = Direction.dot place (Direction.cross first second)
        let ofA, ofB, ofC = area b c, area c a, area a b
        let total = ofA + ofB + ofC

        if ofA / total > 1e-7 && ofB / total > 1e-7 && ofC / total > 1e-7 && Direction.dot a a < Horizon then
            Stencil.ofTriangle triangle.A triangle.B triangle.C (ofB / total) (ofC / total)
        else
            Stencil.outside

    /// The stencil of those corners that weigh more than `least`, if they are real and close together.
    let ofCorners (least: float) (corners: (int * float)[]) : Stencil =
        let kept, weights =
            corners |> Array.filter (fun (_, weight) -> weight > least) |> Array.sort |> Array.unzip

        if kept.Length = 0 || kept[0] < 0 || not (isCompact kept) then
            Stencil.outside
        else
            let node index = if index < kept.Length then kept[index] else kept[0]
            let share index = if index < kept.Length then weights[index] / Array.sum weights else 0.0
            Stencil.ofTriangle kept[0] (node 1) (node 2) (share 1) (share 2)

    /// A triangle is sure to be Delaunay's when its circle lies among the nodes that were tried.
    let isCertain (triangle: Triangle) (tried: float) : bool =
        let a, b, c = side triangle.B triangle.C, side triangle.A triangle.C, side triangle.A triangle.B
        4.0 * a * b * c < tried * (4.0 * a * b - (a + b - c) ** 2.0)

    let rec search (place: Direction) (count: int) : Stencil =
        let struct (near, squares) = tree.Value.Nearest(place, count, min Horizon (1e4 * typical.Value[14]))

        if near.Length < 3 || squares[0] > LongestSide * LongestSide * spacing near[0] then
            Stencil.outside
        else
            let corners = Delaunay.around nodes lift place near
            let sorted = corners |> Array.map fst |> Array.sort
            let triangle = { A = sorted[0]; B = sorted[1]; C = sorted[2] }
            let certain = triangle.A >= 0 && isCertain triangle (Array.last squares)

            if not certain && count < 100 && near.Length = count then
                search place 100
            elif triangle.A >= 0 && isCompact sorted && (within place triangle).Node >= 0 then
                for node in (if certain then sorted else [||]) do
                    if not (List.contains triangle fans[node]) then
                        fans[node] <- triangle :: fans[node]

                within place triangle
            else
                // On a side or a node, or within rounding of the mesh's edge.
                let exact = ofCorners 1e-7 corners
                if exact.Node >= 0 then exact else ofCorners Stencil.Slack corners

    let rec amongKnown (place: Direction) (triangles: Triangle list) : Stencil =
        match triangles with
        | [] -> Stencil.outside
        | triangle :: others ->
            let stencil = within place triangle
            if stencil.Node >= 0 then stencil else amongKnown place others

    /// A grid's next cell mostly lies in the same triangle as the last, or in one beside it.
    let beside (last: Stencil) (place: Direction) : Stencil =
        let mutable found = Stencil.outside

        if last.Node >= 0 then
            found <- amongKnown place fans[last.Node]
            found <- if found.Node >= 0 then found else amongKnown place fans[last.Node + last.Right]
            found <- if found.Node >= 0 then found else amongKnown place fans[last.Node + last.Down]

        if found.Node >= 0 then found else search place 24

    override _.Directions = nodes
    override _.IsTurned = false
    override _.Locate(longitude, latitude) = struct (PerDegree * longitude, PerDegree * latitude)
    override _.TurnToNorth(_, _) = ()

    override _.Place(xs, ys, stencils) =
        let seen = Collections.Generic.Dictionary<struct (float * float), Stencil>()
        let mutable last = Stencil.outside

        for index in 0 .. xs.Length - 1 do
            let x, y = xs[index], ys[index]

            if not (Double.IsFinite x && abs y <= 90.0 * PerDegree) then
                last <- Stencil.outside
            elif not (seen.TryGetValue(struct (x, y), &last)) then
                let previous = if index > 0 then stencils[index - 1] else Stencil.outside
                last <- beside previous (Direction.ofDegrees (x / PerDegree) (y / PerDegree))

                // A table repeats its stations, which lie far apart.
                if index = 0 || abs (x - xs[index - 1]) + abs (y - ys[index - 1]) > 1.0 then
                    seen[struct (x, y)] <- last

            stencils[index] <- last

    /// From the longitudes and latitudes of the centres, in degrees.
    static member OfCentres(longitudes: float[], latitudes: float[]) : Mesh =
        if longitudes.Length < 3 then
            refuse $"the grid has {longitudes.Length} cells, and interpolation needs 3. Cut out a larger area."

        Mesh.requireDegrees longitudes latitudes
        ScatteredMesh(Array.map2 Direction.ofDegrees longitudes latitudes)
