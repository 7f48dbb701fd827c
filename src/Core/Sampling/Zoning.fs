namespace SwaGp.Core

open System
open SwaGp.Compute

/// Seen from one zone of a grid, the far stations act through few functions. So a skeleton of the stations, with weights
/// that carry the others', stands for the update there. It is chosen and tried within a box of all that the kernel reads,
/// and serves the points within that box. Nothing depends on which points are asked for, or on the members.
[<RequireQualifiedAccess>]
module internal Zoning =
    /// The most deviation in z that a skeleton may leave at its trial, and the most as a share of a reading's own.
    let private tolerance (deviation: float) : float = min 2e-4 (1e-3 * deviation)

    /// A zone has so many cells for each reading. Making it then costs a tenth of what its cells would.
    [<Literal>]
    let private CellsForEachReading = 150.0

    /// Fewer readings or zones gain nothing, and more would take much memory.
    let private suits (readings: int) (zones: float) : bool = readings >= 256 && readings <= 2048 && zones >= 12.0

    [<Literal>]
    let private MostZones = 400.0

    /// A zone's sides against a square's. It is long where a grid's rows run, since a tile on a border takes both skeletons.
    let private shape (position: string list) : float list =
        if position = Globe.columns then [ 1.0; 1.0; 1.0 ] else [ sqrt 3.0; 1.0 / sqrt 3.0 ]

    /// The box reaches so much further than all the stations, and than the nearest, of which it takes at least so many.
    [<Literal>]
    let private BeyondAll = 1.4

    [<Literal>]
    let private BeyondNearest = 1.5

    [<Literal>]
    let private Nearest = 16

    /// The most stations in a skeleton, beyond which it would not pay. It is chosen on a fifth fewer random points.
    let private largest (readings: int) : int = min (2 * readings / 3) 640

    /// Random points to try it on. Both sets also get the box's nearest points to so many stations, where the kernel's
    /// peaks make the functions roughest.
    [<Literal>]
    let private Trial = 96

    [<Literal>]
    let private Approaches = 128

    /// What all zones share. A station's scale is the root mean square of its weight over all possible members.
    type private Shared =
        { Dimensions: Dimension[]
          Rows: int
          Covariances: StationCovariances
          Scales: float[]
          ScaledWeights: Matrix
          Tolerance: float
          Variances: float[] }

    /// Hands over the scaled covariances of some points.
    let private covariances (shared: Shared) (points: float[][]) (consume: int * float[] -> 'Result) : 'Result =
        let count = points[0].Length

        Interpolative.borrow (shared.Scales.Length * count) (fun values ->
            let rows = Dimensions.toRows shared.Rows shared.Dimensions points
            shared.Covariances.Evaluate(ReadOnlySpan rows, count, shared.Scales, values)
            consume (count, values))

    /// The covariance of each station with a point of its own.
    let private withOwn (shared: Shared) (points: float[][]) : float[] =
        covariances shared points (fun (n, values) -> Array.init n (fun i -> values[i * n + i]))

    let private share
        (featureMap: FeatureMap)
        (update: StationUpdate)
        (posterior: Posterior)
        (dimensions: Dimension[])
        : Shared =
        let precisions, members =
            Cholesky.inverseDiagonal posterior.Cholesky, update.Weights.Length / update.Count

        let scales =
            Array.map2 (fun alpha precision -> sqrt (alpha * alpha + precision)) posterior.Alpha precisions

        let shared =
            { Dimensions = dimensions
              Rows = featureMap.Rows
              Covariances = StationCovariances.Create update
              Scales = scales
              ScaledWeights =
                { Rows = update.Count
                  Columns = members
                  Values = update.Weights |> Array.mapi (fun index weight -> weight / scales[index / members]) }
              Tolerance = tolerance (1.0 / sqrt (Array.sort precisions).[update.Count / 2])
              Variances = [||] }

        { shared with Variances = withOwn shared (dimensions |> Array.map _.Stations) }

    /// Places between −1 and 1 that crowd towards the ends, as Chebyshev's do.
    let private places (count: int) (seed: Seed) : float[] =
        Array.init count (fun index -> cos (Math.PI * Seed.uniform index seed))

    let private compress (shared: Shared) (random: float[][][]) (box: (float * float)[]) : Skeleton =
        let n = shared.Scales.Length

        let approaches =
            (shared.Dimensions, box)
            ||> Array.map2 (fun dimension (low, high) ->
                dimension.Stations |> Array.map (fun u -> Math.Clamp(u, low, high)))

        let closeness =
            Array.map2 (fun k variance -> -abs(k / variance)) (withOwn shared approaches) shared.Variances

        let closest = [| 0 .. n - 1 |]
        Array.Sort(closeness, closest)

        let points (places: float[][]) =
            (box, places, approaches)
            |||> Array.map3 (fun (low, high) own near ->
                Array.init (own.Length + Approaches) (fun point ->
                    if point < own.Length then
                        (low + high + (high - low) * own[point]) / 2.0
                    else
                        near[closest[point - own.Length]]))

        covariances shared (points random[0]) (fun design ->
            covariances shared (points random[1]) (fun trial ->
                Interpolative.compress shared.Tolerance (largest n) design trial shared.ScaledWeights))
        |> Option.map (fun (stations, weights) ->
            let scaled (index: int) (weight: float) = weight * shared.Scales[stations[index / weights.Columns]]
            Skeleton(stations, Array.mapi scaled weights.Values))
        |> Option.toObj

    /// The side of a zone's box in a dimension that is no axis. The nearest stations tell where a smooth predictor lies.
    let private side (nearest: int[]) (dimension: Dimension) : float * float =
        if dimension.IsLinear then
            -BeyondAll, BeyondAll
        else
            let centre, reach = Dimensions.extent (Array.map (Array.get dimension.Stations) nearest)
            let margin = max (BeyondNearest * reach) 0.01
            max -BeyondAll (centre - margin), min BeyondAll (centre + margin)

    /// The zones along some axes, each with a zone's length in its measure. The other dimensions follow them.
    let private lattice (shared: Shared) (lengths: float[]) : Zones =
        let axes, others = Array.splitAt lengths.Length shared.Dimensions

        let random =
            [| for set, count in List.indexed [ 4 * largest shared.Scales.Length / 5; Trial ] ->
                   Array.init shared.Dimensions.Length (fun d -> places count (Seed(int64 set) |> Seed.child d)) |]

        let make (index: int[]) =
            let distances = Array.zeroCreate shared.Scales.Length

            for axis in 0 .. axes.Length - 1 do
                for i in 0 .. distances.Length - 1 do
                    distances[i] <- distances[i] + pown (axes[axis].Stations[i] / lengths[axis] - float index[axis]) 2

            let order = [| 0 .. distances.Length - 1 |]
            Array.Sort(distances, order)
            let near = distances |> Array.filter (fun squared -> squared < 1.0)
            let sides = others |> Array.map (side (Array.take (max Nearest near.Length) order))
            let own = Array.map2 (fun i length -> (float i - 0.5) * length, (float i + 0.5) * length) index lengths
            Zone(Array.map fst sides, Array.map snd sides, fun () -> compress shared random (Array.append own sides))

        // If none of three zones has a skeleton, the kernel reads too much that is rough, and the others are not tried.
        let hasSkeleton (place: float) =
            not (isNull ((make (lengths |> Array.map (fun length -> int (place / length)))).Compress.Invoke()))

        let pays = lazy (List.exists hasSkeleton [ 0.0; -0.5; 0.5 ])

        let isAmongStations =
            Array.forall2 (fun (length: float) (i: int) -> abs (float i) <= 1.0 / length + 1.5) lengths

        Zones(
            (axes, lengths)
            ||> Array.map2 (fun axis length ->
                let own = axis.Measures.Head in Measure(own.Row, own.Centre, own.Unit * length)),
            others |> Array.map _.Measures.Head,
            fun index -> if isAmongStations index && pays.Value then make index else null
        )

    /// The zones for a grid of cells of a size in metres, or null if they would not pay or the kernel does not read position.
    let create (cellSize: float) (featureMap: FeatureMap) (update: StationUpdate) (posterior: Posterior) : Zones =
        let position =
            [ [ "easting"; "northing" ]; Globe.columns ]
            |> List.tryFind (List.forall (fun name -> Points.has name posterior.Context))
            |> Option.defaultValue []

        let reaches =
            position |> List.map (fun name -> snd (Dimensions.extent (Points.view name posterior.Context)))

        let area =
            reaches
            |> List.sortDescending
            |> List.truncate 2
            |> List.fold (fun area reach -> area * 2.0 * reach) 1.0

        let length = max (cellSize * sqrt (CellsForEachReading * float update.Count)) (sqrt (area / MostZones))

        if
            position.IsEmpty
            || update.Covariance.ReadsKeys()
            || not (suits update.Count (area / (length * length)))
        then
            null
        else
            let all = Dimensions.find featureMap update posterior

            let axes =
                position |> List.choose (fun name -> all |> Array.tryFind (fun each -> each.Predictor = Some name))

            if axes.Length < position.Length then
                null
            else
                let others =
                    all
                    |> Array.filter (fun each ->
                        not (Option.exists (fun name -> List.contains name position) each.Predictor))

                let shared = share featureMap update posterior (Array.append (Array.ofList axes) others)
                lattice shared [| for reach, side in List.zip reaches (shape position) -> side * length / reach |]
