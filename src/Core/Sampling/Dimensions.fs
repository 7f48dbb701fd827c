namespace SwaGp.Core

open System.Numerics.Tensors
open SwaGp.Compute

/// One way in which the rows that a covariance reads can vary, measured so that the stations lie between −1 and 1.
type internal Dimension =
    {
        /// The rows that move together.
        Measures: Measure list
        /// The predictor of which they are multiples, but for a constant.
        Predictor: string option
        /// Whether the covariance is linear in all of them.
        IsLinear: bool
        Stations: float[]
    }

/// Finds the dimensions of an update. Several terms of a kernel read one predictor, each with a length of its own.
[<RequireQualifiedAccess>]
module internal Dimensions =
    /// The middle of some values, and how far they reach from it.
    let extent (values: float[]) : float * float =
        let low, high = TensorPrimitives.Min<float> values, TensorPrimitives.Max<float> values
        (low + high) / 2.0, (high - low) / 2.0

    /// So far from the stations, a predictor that is clamped or passes through a network gives itself away.
    [<Literal>]
    let private Stretch = 1000.0

    let private normalised (values: float[]) : float[] =
        let centre, reach = extent values
        values |> Array.map (fun value -> (value - centre) / reach)

    let private stretched (values: float[]) : float[] =
        let centre, _ = extent values
        values |> Array.map (fun value -> centre + Stretch * (value - centre))

    /// Those of the rows that the update's covariance reads.
    let find (featureMap: FeatureMap) (update: StationUpdate) (posterior: Posterior) : Dimension[] =
        let n, columns = update.Count, posterior.Context.Columns |> Seq.map (|KeyValue|) |> List.ofSeq
        let farPoints = Points.wrap [ for name, values in columns -> name, stretched values ]
        let far = (Program.tabulate 1 posterior.Gp.Scaling farPoints featureMap.Program)[0]
        let predictors = [ for name, values in columns -> name, normalised values ]
        let stationary = update.Covariance.StationaryRows()

        let describe (row: int) =
            let struct (centre, reach) = update.Extent row

            let follows (unit: float) (values: float[]) =
                let agrees (rows: float[]) (scale: float) (i: int) =
                    abs ((rows[row * n + i] - centre) / (scale * unit) - values[i]) < 1e-7

                Seq.forall (fun i -> agrees update.Stations 1.0 i && agrees far Stretch i) (seq { 0 .. n - 1 })

            match
                List.allPairs [ reach; -reach ] predictors
                |> List.tryFind (fun (unit, (_, values)) -> follows unit values)
            with
            | Some(unit, (name, _)) -> Choice1Of2 name, Measure(row, centre, unit)
            | None -> Choice2Of2 row, Measure(row, centre, max reach (1e-9 * (1.0 + abs centre)))

        let rows = Array.append stationary (update.Covariance.LinearRows()) |> Array.distinct

        [| for source, group in rows |> Array.map describe |> Array.groupBy fst ->
               let first = snd group[0]

               { Measures = [ for _, measure in group -> measure ]
                 Predictor =
                   match source with
                   | Choice1Of2 name -> Some name
                   | Choice2Of2 _ -> None
                 IsLinear = not (Array.contains first.Row stationary)
                 Stations = Array.init n (fun i -> (update.Stations[first.Row * n + i] - first.Centre) / first.Unit) } |]

    /// All the rows of some points, from each dimension's values there. Rows that the covariance does not read are 0.
    let toRows (rows: int) (dimensions: Dimension[]) (values: float[][]) : float[] =
        let count = values[0].Length
        let result = Array.zeroCreate (rows * count)

        for dimension, own in Array.zip dimensions values do
            for measure in dimension.Measures do
                for point in 0 .. count - 1 do
                    result[measure.Row * count + point] <- measure.Centre + measure.Unit * own[point]

        result
