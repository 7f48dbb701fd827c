namespace SwaGp.Core

open System

/// One number that the search moves, on a scale of about 1: the logarithm of a positive parameter, or another in its unit.
type internal Coordinate =
    {
        Name: string
        /// Its place in the flat vector of all parameters.
        Place: int
        Positive: bool
        Unit: float
        Bounds: float * float
        /// The mean and deviation of a normal prior on this scale.
        Prior: (float * float) option
    }

    member c.Of(value: float) : float = if c.Positive then log (max 0.0 value) else value / c.Unit

    /// Rounding does not carry the value past its bounds.
    member c.Value(x: float) : float =
        Math.Clamp((if c.Positive then exp x else x * c.Unit), fst c.Bounds, snd c.Bounds)

/// Maximises the likelihood of all readings, times any priors, by L-BFGS from one start or several.
[<RequireQualifiedAccess>]
module internal Search =
    let defaults: SearchOptions =
        { Iterations = 500
          Restarts = 0
          MostReadings = 3000
          Bounds = Map.empty
          Priors = Map.empty
          IsGuess = false }

    /// The share of z's variance that joins the noise. Jitter that came and went would make the loss jump, and a share of
    /// the kernel's variance would reward exact readings' fit for shrinking it.
    [<Literal>]
    let private Nugget = 1e-10

    /// A positive parameter stays within this factor of its start, unless it has bounds.
    [<Literal>]
    let private Span = 1e40

    let private coordinatesOf (search: SearchOptions) (scale: float) (objective: Objective) (gp: Gp) : Coordinate[] =
        let names = dict [ for name, parameter in Model.namedParameters gp -> parameter, name ]

        let free, ofMean =
            [ for parameter, _ in objective.Free -> names[parameter] ], Expr.parameters [ gp.Mean ]

        for name in Seq.append search.Bounds.Keys search.Priors.Keys do
            if not (List.contains name free) then
                refuse $"The model has no free parameter '{name}' to bound or give a prior. It has: {listed free}."

        let coordinate (p: Parameter) (place: int) (index: int) =
            let name, start = names[p], p.Values[index]
            let widest = if p.Positive then start / Span, start * Span else -infinity, infinity
            let lowest, highest = defaultArg (search.Bounds.TryFind name) widest
            let unit = if Array.contains p ofMean && p.Deviation = 0.0 && scale > 0.0 then scale else 1.0

            let prior (median: float, deviation: float) =
                if p.Positive then
                    requirePositive $"The median of the prior of '{name}'" median

                if p.Positive then log median, deviation else median / unit, deviation / unit

            if p.Positive && highest <= 0.0 then
                refuse $"Parameter '{name}' is positive, but its upper bound is %g{highest}."

            { Name = name
              Place = place + index
              Positive = p.Positive
              Unit = unit
              Bounds = (if p.Positive && lowest <= 0.0 then min (fst widest) highest else lowest), highest
              Prior = search.Priors.TryFind name |> Option.map prior }

        objective.Free |> Array.collect (fun (p, place) -> Array.init p.Values.Length (coordinate p place))

    let private valuesAt (objective: Objective) (coordinates: Coordinate[]) (x: float[]) : float[] =
        let values = objective.Start
        coordinates |> Array.iteri (fun i c -> values[c.Place] <- c.Value x[i])
        values

    /// −log (likelihood · priors), but for a constant.
    let private lossAt (objective: Objective) (coordinates: Coordinate[]) (tasks: Points[]) (x: float[]) : Iterate =
        let values = valuesAt objective coordinates x

        let result =
            objective.Evaluate(values, [| for task in tasks -> fun () -> task, Selection.Range(0, task.Count) |])

        let penalty (c: Coordinate) (x: float) =
            match c.Prior with
            | Some(mean, deviation) -> 0.5 * pown ((x - mean) / deviation) 2, (x - mean) / pown deviation 2
            | None -> 0.0, 0.0

        let penalties, pulls = Array.map2 penalty coordinates x |> Array.unzip

        let derivative (c: Coordinate) (pull: float) =
            float tasks.Length * result.Gradient[c.Place] * (if c.Positive then values[c.Place] else c.Unit)
            + pull

        { X = x
          Value =
            result.LossPerReading * float (Array.sumBy (fun (task: Points) -> task.Count) tasks)
            + Array.sum penalties
          Gradient = Array.map2 derivative coordinates pulls }

    /// Up to so many readings, further searches cost little.
    [<Literal>]
    let private Few = 300

    let private boxOf (coordinates: Coordinate[]) : float[] * float[] =
        coordinates |> Array.map (fun c -> c.Of(fst c.Bounds), c.Of(snd c.Bounds)) |> Array.unzip

    /// The model's own start, those from the data, and the restarts, scattered about the best of them. With many readings,
    /// only the data's start that gets furthest in a few iterations is kept, and only if the own start is in doubt: it is
    /// a guess, or it explains the readings worse than plain noise does.
    let private startsOf
        (loss: float[] -> Iterate)
        (coordinates: Coordinate[])
        (search: SearchOptions, seed: Seed)
        (gp: Gp, fromData: Gp list)
        (readings: int, scale: float)
        : Iterate list =
        let lower, upper = boxOf coordinates
        let inside = Array.mapi (fun i (x: float) -> Math.Clamp(x, lower[i], upper[i]))

        let placeOf (model: Gp) =
            let values = Model.parameters model |> Array.collect _.Values
            coordinates |> Array.map (fun c -> c.Of values[c.Place]) |> inside

        let own = loss (placeOf gp)
        let ofPlainNoise = 0.5 * float readings * log (Math.Tau * Math.E * scale * scale)
        let isTrusted = readings > Few && not search.IsGuess && own.IsFinite && own.Value < ofPlainNoise
        let places = if isTrusted then [] else List.map placeOf fromData |> List.except [ own.X ]
        let others = places |> List.map loss |> List.filter _.IsFinite
        let scout (start: Iterate) = (fst (Lbfgs.minimise loss (lower, upper) 6 ignore start)).Value
        let first = own :: (if readings <= Few || others.IsEmpty then others else [ List.minBy scout others ])
        let centre = (first |> List.minBy (fun start -> if start.IsFinite then start.Value else infinity)).X

        let restart (index: int) =
            let shifts = Seed.normals coordinates.Length (Seed.child index seed)
            Array.map2 (fun x shift -> x + 1.5 * shift) centre shifts |> inside |> loss

        first @ List.init search.Restarts restart |> List.filter _.IsFinite

    let private notices
        (search: SearchOptions)
        (coordinates: Coordinate[])
        (best: Iterate)
        (converged: bool)
        (steps: int)
        : string list =
        let isAt (bound: float) (c: Coordinate) (x: float) = x = c.Of bound && fst c.Bounds < snd c.Bounds

        let held =
            Array.zip coordinates best.X
            |> Array.filter (fun (c, x) -> isAt (fst c.Bounds) c x || isAt (snd c.Bounds) c x)
            |> Array.map (fun (c, x) -> $"{c.Name} = %.4g{c.Value x}")

        [ if not converged then
              let steepest, _ = Array.zip coordinates best.Gradient |> Array.maxBy (snd >> abs)

              let cause =
                  if steps = search.Iterations then
                      "Allow more iterations."
                  else
                      "The covariance may be nearly singular: give the noise a lower bound."

              $"The fit did not converge in {steps} iterations: the likelihood still changes with {steepest.Name}. {cause}"
          if held.Length > 0 then
              $"The fit ended at a bound: {listed held}." ]

    let private subset (search: SearchOptions) (seed: Seed) (index: int) (task: TrainingTask) : Points =
        if task.Points.Count <= search.MostReadings then
            task.Points
        else
            let rows = Seed.child index seed |> Seed.choose search.MostReadings (Array.init task.Points.Count id)
            Points.take (Array.sort rows) task.Points

    let run (options: TrainingOptions) (search: SearchOptions) (tasks: TrainingTask[]) (gp: Gp) : Outcome =
        let fitted = tasks |> Array.mapi (subset search (Seed.child 3 options.Seed))
        let all, given = Points.concat fitted, tasks |> Array.sumBy _.Points.Count
        let scale, fromData = Starts.fromData all gp

        let objective =
            Objective(
                gp,
                (if gp.Pointwise then
                     Model.loss gp
                 else
                     Model.likelihoodLossWith (Nugget * scale * scale) gp),
                fun _ -> true
            )

        let coordinates = coordinatesOf search scale objective gp

        let loss (x: float[]) =
            options.Cancellation.ThrowIfCancellationRequested()
            lossAt objective coordinates fitted x

        let descend (start: Iterate) =
            let history = ResizeArray()

            let entry (at: Iterate) =
                TrainingProgress(false, history.Count, search.Iterations, at.Value / float all.Count, None)

            history.Add(entry start)

            let report (at: Iterate) =
                history.Add(entry at)
                options.Progress history[history.Count - 1]

            let best, converged = Lbfgs.minimise loss (boxOf coordinates) search.Iterations report start
            best, converged, List.ofSeq history

        let unfitted =
            { Model = gp
              History = []
              Divergence =
                Some "Training could not start: the loss or its gradient is not finite. Check the model's formulas."
              Converged = false
              Fitted = fitted
              Notices =
                [ if all.Count < given then
                      $"The parameters were fitted to a random {all.Count} of the {given} readings. Training.withMostReadings takes more." ] }

        let starts =
            startsOf loss coordinates (search, Seed.child 4 options.Seed) (gp, fromData) (all.Count, scale)

        match List.map descend starts with
        | [] -> unfitted
        | ends ->
            // Of results that are equal for all purposes, the earliest start's.
            let least = List.min [ for best, _, _ in ends -> best.Value ]
            let best, converged, history = ends |> List.find (fun (best, _, _) -> best.Value <= least + 1e-3)

            { unfitted with
                Model = objective.Model(valuesAt objective coordinates best.X)
                History = history
                Divergence = None
                Converged = converged
                Notices = unfitted.Notices @ notices search coordinates best converged (history.Length - 1) }
