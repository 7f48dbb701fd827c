namespace SwaGp.Core

open System

/// A place on the globe as a unit vector, so that neither a pole nor the date line is special.
[<Struct>]
type internal Direction = { X: float; Y: float; Z: float }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Direction =
    /// The mean radius, in kilometres.
    [<Literal>]
    let EarthRadius = 6371.0088

    let ofDegrees (longitude: float) (latitude: float) : Direction =
        let struct (sinLon, cosLon) = Double.SinCosPi(longitude / 180.0)
        let struct (sinLat, cosLat) = Double.SinCosPi(latitude / 180.0)
        { X = cosLat * cosLon; Y = cosLat * sinLon; Z = sinLat }

    let inline squaredChord (a: Direction) (b: Direction) : float =
        (a.X - b.X) * (a.X - b.X) + (a.Y - b.Y) * (a.Y - b.Y) + (a.Z - b.Z) * (a.Z - b.Z)

    let inline dot (a: Direction) (b: Direction) : float = a.X * b.X + a.Y * b.Y + a.Z * b.Z
    let inline minus (a: Direction) (b: Direction) : Direction = { X = a.X - b.X; Y = a.Y - b.Y; Z = a.Z - b.Z }

    let inline cross (a: Direction) (b: Direction) : Direction =
        { X = a.Y * b.Z - a.Z * b.Y; Y = a.Z * b.X - a.X * b.Z; Z = a.X * b.Y - a.Y * b.X }

/// The nodes round a place, as offsets from the first, and its fractions between them: S from the first to Right and
/// from Down to Far, and T from the one pair to the other. Node is −1 outside the mesh.
/// A neighbour without weight repeats another, so that its being missing does no harm.
[<Struct>]
type internal Stencil = { Node: int; Right: int; Down: int; Far: int; S: float; T: float }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Stencil =
    /// Coordinates are often stored in single precision, so a thousandth of a cell past the edge is on it.
    [<Literal>]
    let Slack = 1e-3

    let outside: Stencil = { Node = -1; Right = 0; Down = 0; Far = 0; S = 0.0; T = 0.0 }

    /// A triangle is a square with two corners in one. The weights are those of b and c.
    let ofTriangle (a: int) (b: int) (c: int) (ofB: float) (ofC: float) : Stencil =
        { Node = a; Right = b - a; Down = c - a; Far = c - a; S = ofB / (1.0 - ofC); T = ofC }

/// The nodes of a weather model's grid. A place is found in two steps, since the first can be interpolated.
[<AbstractClass>]
type internal Mesh() =
    /// Where each node lies.
    abstract Directions: Direction[]

    /// Whether the grid has axes of its own, which a wind's components may follow.
    abstract IsTurned: bool

    /// The mesh's own coordinates of a place, which vary smoothly and may be NaN far outside.
    abstract Locate: longitude: float * latitude: float -> struct (float * float)

    /// Sets the stencils of places from their own coordinates. There may be more stencils than places.
    abstract Place: xs: float[] * ys: float[] * stencils: Stencil[] -> unit

    /// Turns wind along the grid's axes into eastward and northward wind, in place.
    abstract TurnToNorth: u: float[] * v: float[] -> unit

/// Nodes that are stored row by row. Its coordinates are the fractional column and row.
[<AbstractClass>]
type internal RowMesh(width: int, rows: int) =
    inherit Mesh()

    /// Whether the first column follows the last.
    abstract Periodic: bool

    override this.Place(xs, ys, stencils) =
        let lastColumn, lastRow = float (if this.Periodic then width else width - 1), float (rows - 1)
        let slack = Stencil.Slack

        for index in 0 .. xs.Length - 1 do
            let x, y = xs[index], ys[index]

            if x >= -slack && x <= lastColumn + slack && y >= -slack && y <= lastRow + slack then
                let x, y = Math.Clamp(x, 0.0, lastColumn), Math.Clamp(y, 0.0, lastRow)
                let i, j = Double.ConvertToIntegerNative<int> x, Double.ConvertToIntegerNative<int> y
                let s, t = x - float i, y - float j
                let next = if i = width - 1 then -i else 1
                let right, down = (if s = 0.0 then 0 else next), (if t = 0.0 then 0 else width)
                let node = j * width + (if i = width then 0 else i)
                stencils[index] <- { Node = node; Right = right; Down = down; Far = down + right; S = s; T = t }
            else
                stencils[index] <- Stencil.outside

/// Columns along meridians and rows along parallels, in either order. Longitudes do not jump by 360°. The first of them
/// is stored as column `start`, which is not 0 where a cut from a global grid straddles its seam.
[<Sealed>]
type internal RectilinearMesh(longitudes: float[], latitudes: float[], start: int) =
    inherit RowMesh(longitudes.Length, latitudes.Length)

    let width = longitudes.Length
    let span = Array.last longitudes - longitudes[0]
    let step = abs span / float (longitudes.Length - 1)
    let periodic = abs (abs span + step - 360.0) < 0.1 * step

    let meridians =
        if periodic then
            Array.append longitudes [| longitudes[0] + Math.CopySign(360.0, span) |]
        else
            longitudes

    let middle = 0.5 * (meridians[0] + Array.last meridians)

    let directions =
        let stored = Array.init width (fun column -> longitudes[(column + width - start) % width])
        lazy (latitudes |> Array.collect (fun lat -> stored |> Array.map (fun lon -> Direction.ofDegrees lon lat)))

    static let position (axis: float[]) (value: float) : float =
        let ascending = axis[1] > axis[0]
        let mutable low = 0
        let mutable high = axis.Length - 1

        while high - low > 1 do
            let half = (low + high) / 2
            if (axis[half] <= value) = ascending then low <- half else high <- half

        float low + (value - axis[low]) / (axis[high] - axis[low])

    override _.Directions = directions.Value
    override _.IsTurned = false
    override _.Periodic = periodic || start > 0

    override _.Locate(longitude, latitude) =
        let nearest = longitude - 360.0 * Math.Round((longitude - middle) / 360.0)
        let column, last = position meridians nearest, float (meridians.Length - 1)

        let stored =
            if start = 0 then column
            elif column < -Stencil.Slack || column > last + Stencil.Slack then nan
            else (Math.Clamp(column, 0.0, last) + float start) % float width

        struct (stored, position latitudes latitude)

    override _.TurnToNorth(_, _) = ()

/// Any smooth grid, given by the longitude and latitude of every node. Nodes are unit vectors, so that neither a pole
/// nor the date line is special. The grid's x falls from column to column if `reversed`.
[<Sealed>]
type internal CurvilinearMesh(columns: int, longitudes: float[], latitudes: float[], reversed: bool) =
    inherit RowMesh(columns, longitudes.Length / columns)

    let rows = longitudes.Length / columns
    let each formula = Array.map2 formula longitudes latitudes
    let xs = each (fun lon lat -> Double.CosPi(lat / 180.0) * Double.CosPi(lon / 180.0))
    let ys = each (fun lon lat -> Double.CosPi(lat / 180.0) * Double.SinPi(lon / 180.0))
    let zs = each (fun _ lat -> Double.SinPi(lat / 180.0))

    /// A search starts from the nearest of these nodes, never from the last answer, so order does not matter.
    let seeds =
        Array.init 49 (fun seed -> (seed / 7 * (rows - 1) / 6) * columns + seed % 7 * (columns - 1) / 6)

    let nearestSeed (x: float) (y: float) (z: float) : int =
        let mutable best = 0
        let mutable closeness = -2.0

        for node in seeds do
            let cosine = x * xs[node] + y * ys[node] + z * zs[node]

            if cosine > closeness then
                best <- node
                closeness <- cosine

        best

    /// The derivative along a line of `count` nodes, at the one numbered `place`, up to a positive factor: second order,
    /// also at the ends.
    let along (stride: int) (count: int) (place: int) (node: int) (values: float[]) : float =
        let at (offset: int) = values[node + offset * stride]

        if count = 2 then at (1 - place) - at -place
        elif place = 0 then 4.0 * at 1 - 3.0 * at 0 - at 2
        elif place = count - 1 then 3.0 * at 0 - 4.0 * at -1 + at -2
        else at 1 - at -1

    /// The angle from east, anticlockwise, to a line of nodes.
    let heading (node: int) (slope: float[] -> float) : float =
        let x, y, z = xs[node], ys[node], zs[node]
        let dx, dy, dz = slope xs, slope ys, slope zs
        Math.Atan2((x * x + y * y) * dz - z * (x * dx + y * dy), x * dy - y * dx)

    /// The sine and cosine of the angle from east to the grid's x axis at each node. The rows and the columns each tell
    /// it, and on an ellipsoid their errors are opposite.
    let turning =
        lazy
            (Array.init xs.Length (fun node ->
                let ofRow = heading node (along 1 columns (node % columns) node)
                let ofColumn = heading node (along columns rows (node / columns) node)
                let skew = Math.IEEERemainder(ofColumn - ofRow - 0.5 * Math.PI, Math.PI)
                Math.SinCos(ofRow + 0.5 * skew + (if reversed then Math.PI else 0.0))))

    let directions = lazy (Array.init xs.Length (fun node -> { X = xs[node]; Y = ys[node]; Z = zs[node] }))

    override _.Directions = directions.Value
    override _.IsTurned = true
    override _.Periodic = false

    /// Newton's method on the piecewise bilinear surface through the nodes, for the point on it that lies neither east
    /// nor north of the place. A step may cross many cells, so a few are enough.
    override _.Locate(longitude, latitude) =
        let struct (sinLon, cosLon) = Double.SinCosPi(longitude / 180.0)
        let struct (sinLat, cosLat) = Double.SinCosPi(latitude / 180.0)
        let inline east node = cosLon * ys[node] - sinLon * xs[node]
        let inline outward node = cosLon * xs[node] + sinLon * ys[node]
        let inline north node = cosLat * zs[node] - sinLat * outward node
        let seed = nearestSeed (cosLat * cosLon) (cosLat * sinLon) sinLat
        let margin = 16.0
        let mutable column = float (seed % columns)
        let mutable row = float (seed / columns)
        let mutable tries = 40
        let mutable found = false

        while tries > 0 && not found do
            let i, j = Math.Clamp(int column, 0, columns - 2), Math.Clamp(int row, 0, rows - 2)
            let s, t, a = column - float i, row - float j, j * columns + i
            let e0, n0 = east a, north a
            let es, ns = east (a + 1) - e0, north (a + 1) - n0
            let et, nt = east (a + columns) - e0, north (a + columns) - n0
            let est, nst = east (a + columns + 1) - e0 - es - et, north (a + columns + 1) - n0 - ns - nt
            let eByS, eByT, nByS, nByT = es + est * t, et + est * s, ns + nst * t, nt + nst * s
            let e, n = e0 + es * s + eByT * t, n0 + ns * s + nByT * t
            let determinant = eByS * nByT - eByT * nByS
            let ds, dt = (n * eByT - e * nByT) / determinant, (e * nByS - n * eByS) / determinant
            let nextColumn, nextRow = column + ds, row + dt
            column <- Math.Clamp(nextColumn, -margin, float columns + margin)
            row <- Math.Clamp(nextRow, -margin, float rows + margin)
            // The antipode solves the same equations.
            found <- abs ds + abs dt < 1e-7 && cosLat * outward a + sinLat * zs[a] > 0.0
            tries <- tries - (if column = nextColumn && row = nextRow then 1 else 10)

        if found then struct (column, row) else struct (nan, nan)

    override _.TurnToNorth(u, v) =
        let angles = turning.Value

        for node in 0 .. angles.Length - 1 do
            let struct (sine, cosine) = angles[node]
            let x, y = u[node], v[node]
            u[node] <- cosine * x - sine * y
            v[node] <- sine * x + cosine * y

/// Makes meshes from coordinates in degrees.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Mesh =
    let requireDegrees (longitudes: float[]) (latitudes: float[]) : unit =
        let within (limit: float) = Array.forall (fun (degrees: float) -> abs degrees <= limit)

        if not (within 720.0 longitudes && within 90.001 latitudes) then
            refuse "some longitudes or latitudes are missing or are not degrees. Write the file again with all of them."

    let private requireNodes (columns: int) (rows: int) (longitudes: float[]) (latitudes: float[]) : unit =
        if columns < 2 || rows < 2 then
            refuse $"the grid has {columns} × {rows} points, and interpolation needs 2 × 2. Cut out a larger area."

        requireDegrees longitudes latitudes

    let private steps (axis: float[]) : float[] = Array.init (axis.Length - 1) (fun at -> axis[at + 1] - axis[at])

    let private isOrdered (axis: float[]) : bool =
        let follows (first: float, second: float) = second / first > 0.25 && second / first < 4.0
        axis[0] <> axis[1] && steps axis |> Array.pairwise |> Array.forall follows

    /// From one longitude a column and one latitude a row.
    let ofAxes (longitudes: float[]) (latitudes: float[]) : Mesh =
        requireNodes longitudes.Length latitudes.Length longitudes latitudes
        let follow (previous: float) (next: float) = next - 360.0 * Math.Round((next - previous) / 360.0)

        let from (start: int) =
            Array.scan follow longitudes[start] (Array.append longitudes[start + 1 ..] longitudes[.. start - 1])

        let disordered (name: string) =
            refuse $"the {name} are out of order or have a hole. Cut out one connected area."

        let afterJump = 1 + (steps longitudes |> Array.indexed |> Array.maxBy (snd >> abs) |> fst)

        match List.tryFind (from >> isOrdered) [ 0; afterJump ] with
        | None -> disordered "longitudes"
        | Some start when isOrdered latitudes -> RectilinearMesh(from start, latitudes, start)
        | Some _ -> disordered "latitudes"

    /// From the longitude and latitude of every node.
    let ofNodes (columns: int) (reversed: bool) (longitudes: float[]) (latitudes: float[]) : Mesh =
        let rows = longitudes.Length / max 1 columns
        requireNodes columns rows longitudes latitudes

        let aligned (node: int) =
            longitudes[node] = longitudes[node % columns] && latitudes[node] = latitudes[node - node % columns]

        if Seq.forall aligned (seq { 0 .. longitudes.Length - 1 }) then
            ofAxes longitudes[.. columns - 1] (Array.init rows (fun row -> latitudes[row * columns]))
        else
            CurvilinearMesh(columns, longitudes, latitudes, reversed)
