namespace SwaGp.Core

open System

/// The training loop: the mean alone by least squares, then the whole model on its own loss.
[<RequireQualifiedAccess>]
module internal Descent =
    /// The least value of a positive parameter under `Positivity.Projection`.
    [<Literal>]
    let Delta = 1e-6

    /// A loss that grows by this factor is past what any unlucky batch explains.
    [<Literal>]
    let private Explosion = 1000.0

    let private areFinite (values: float[]) : bool =
        values.Length = 0 || Numerics.Tensors.TensorPrimitives.IsFiniteAll<float>(ReadOnlySpan values)

    /// Random tasks, each cut to the rows of a fresh random subset of its stations if it has too many.
    let private batch (options: TrainingOptions) (tasks: TrainingTask[]) (seed: Seed) : (unit -> Points * Selection)[] =
        let draw (index: int) (task: TrainingTask) () =
            if task.Stations.Length <= options.Stations then
                task.Points, Selection.Range(0, task.Points.Count)
            else
                let rows, stations = ResizeArray<int> options.Stations, Array.init task.Stations.Length id

                for station in Seed.child (index + 1) seed |> Seed.choose options.Stations stations do
                    for row in task.Stations[station] do
                        rows.Add row

                task.Points, Chosen(rows.ToArray())

        Seed.child 0 seed |> Seed.choose options.Tasks tasks |> Array.mapi draw

    let private inflated (options: TrainingOptions) (gp: Gp) : Gp =
        if options.Inflation = 1.0 then
            gp
        else
            { gp with
                Kernel = (Kernel.linear (Features.constant [ sqrt options.Inflation ]) * Kernel gp.Kernel).Tree }

    /// The mean CRPS of the held-out readings given their contexts; in pretraining, the error of the prior's median.
    let private validate (options: TrainingOptions) (pretraining: bool) (gp: Gp) : float =
        let serial = inflated options { gp with Threads = 1 }

        let score (context: Observations, targets: Observations) =
            let present = targets |> Observations.where (fun row -> not (Double.IsNaN targets.Values[row]))

            if pretraining then
                let medians = Gp.prior serial |> Posterior.predict present.Points |> Prediction.median
                Array.map2 (fun median y -> abs (median - y)) medians present.Values
            else
                Gp.condition context serial
                |> Posterior.predictReadings present.Points
                |> Prediction.crps present.Values

        try
            options.Validation |> Work.map gp.Threads score |> Array.concat |> Array.average
        with :? SwaGp.SwaGpException ->
            // The data were checked beforehand, so it is these parameters that fail.
            nan

    /// One AdaBelief step. Network weights also decay, and the rate falls along half a cosine to a twentieth.
    let private descend
        (options: TrainingOptions)
        (objective: Objective)
        (steps: int)
        (gradient: float[])
        (state: TrainingState)
        : TrainingState =
        let annealing = 0.05 + 0.475 * (1.0 + cos (Math.PI * float state.Step / float steps))
        let rate = options.LearningRate * (if options.Anneal then annealing else 1.0)
        let logarithmic = options.Positivity.IsLogarithm
        let gradients, values = Array.copy gradient, Array.copy state.Values

        for parameter, start in objective.Free do
            if parameter.Positive && logarithmic then
                for i in start .. start + parameter.Values.Length - 1 do
                    gradients[i] <- gradients[i] * values[i]

        let change, belief = AdaBelief.update rate (state.Step + 1) gradients state.Belief

        for parameter, start in objective.Free do
            let kept = if parameter.Deviation > 0.0 then exp (-rate * options.WeightDecay) else 1.0

            for i in start .. start + parameter.Values.Length - 1 do
                values[i] <-
                    if not parameter.Positive then kept * values[i] + change[i]
                    elif logarithmic then values[i] * exp change[i]
                    else max Delta (values[i] + change[i])

        { state with Step = state.Step + 1; Values = values; Belief = belief }

    /// Every so many steps, and at the last: validates, and adds to the history.
    let private review
        (options: TrainingOptions)
        (objective: Objective)
        (steps: int)
        (state: TrainingState)
        : TrainingState =
        let score =
            if options.Validation.Length = 0 then
                nan
            else
                validate options state.Pretraining (objective.Model state.Values)

        let loss = state.LossSum / float ((state.Step - 1) % options.ValidateEvery + 1)

        let entry =
            TrainingProgress(
                state.Pretraining,
                state.Step,
                steps,
                loss,
                (if Double.IsFinite score then Some score else None)
            )

        let state = { state with History = entry :: state.History; LossSum = 0.0 }

        if options.Validation.Length = 0 then
            state
        elif score < state.BestScore then
            { state with Best = state.Values; BestScore = score; Stale = 0 }
        else
            { state with Stale = state.Stale + 1 }

    /// Runs a stage to its end, and leaves its result in Best.
    let private runStage
        (options: TrainingOptions)
        (tasks: TrainingTask[])
        (save: TrainingState -> unit)
        (objective: Objective)
        (start: TrainingState)
        : TrainingState =
        let steps =
            if objective.Free.Length = 0 then 0
            elif start.Pretraining then options.PretrainingSteps
            else options.Steps

        let seed = Seed.child (if start.Pretraining then 1 else 2) options.Seed

        let usable (values: float[]) =
            areFinite values
            && objective.Free
               |> Array.forall (fun (p, at) -> not p.Positive || Array.min (Array.sub values at p.Values.Length) > 0.0)

        let rec go (state: TrainingState) =
            options.Cancellation.ThrowIfCancellationRequested()

            if state.Stale >= options.Patience then
                state
            else
                // After the last step this only confirms that its values are good.
                let result = objective.Evaluate(state.Values, batch options tasks (Seed.child state.Step seed))

                let loss, first =
                    result.LossPerReading, if state.Step = 0 then result.LossPerReading else state.FirstLoss

                let diverged (what: string) =
                    let advice = "Try a lower learning rate or more noise."
                    { state with Divergence = Some $"Training diverged: {what} after step {state.Step}. {advice}" }

                if not (Double.IsFinite loss && areFinite result.Gradient && usable state.Values) then
                    diverged "the loss or its gradient was not finite"
                elif loss > first + Explosion * (1.0 + abs first) then
                    diverged $"the loss had grown from %.3g{first} to %.3g{loss}"
                else
                    let isGood = not (Double.IsFinite state.BestScore) && (loss <= first || state.Step >= steps)
                    let next = { state with FirstLoss = first; Best = if isGood then state.Values else state.Best }
                    if state.Step >= steps then next else go (advance result next)

        and advance (result: BatchResult) (state: TrainingState) =
            let counted =
                { state with
                    LossSum = state.LossSum + result.LossPerReading
                    Jittered = state.Jittered + result.Jittered }

            let moved = descend options objective steps result.Gradient counted
            let due = moved.Step % options.ValidateEvery = 0 || moved.Step = steps
            let next = if due then review options objective steps moved else moved

            if next.Step % options.CheckpointEvery = 0 then
                save next

            let validation = if due then next.History.Head.Validation else None
            options.Progress(TrainingProgress(next.Pretraining, next.Step, steps, result.LossPerReading, validation))
            next

        if steps = 0 then start else go start

    let private fresh (pretraining: bool) (values: float[]) : TrainingState =
        { Pretraining = pretraining
          Step = 0
          Values = values
          Belief = AdaBelief.start values.Length
          Best = values
          BestScore = infinity
          Stale = 0
          FirstLoss = 0.0
          LossSum = 0.0
          History = []
          Jittered = 0
          Divergence = None }

    let run (options: TrainingOptions) (tasks: TrainingTask[]) (gp: Gp) : Gp * TrainingState =
        let model, ofMean = Model.formulas gp, Expr.parameters [ gp.Mean ]
        let inMean (parameter: Parameter) = Array.contains parameter ofMean
        let residual = model.Latent .- model.Mean
        let pretraining = Objective(gp, Expr.sumColumns (residual .* residual), inMean)
        let isFrozen (parameter: Parameter) = options.FreezeMean && not gp.Pointwise && inMean parameter

        let loss =
            if options.PriorWeight = 0.0 then
                Model.loss gp
            else
                Model.loss gp .+ number options.PriorWeight .* Model.crpsLoss gp

        let whole = Objective(gp, loss, isFrozen >> not)
        let fingerprint = lazy (Checkpoint.fingerprint options tasks gp)

        let stage =
            runStage options tasks (fun state -> options.SaveCheckpoint(Checkpoint.write fingerprint.Value state))

        let start =
            match options.Resume with
            | Some text -> Checkpoint.read options tasks gp text
            | None -> fresh true whole.Start

        let final =
            if start.Pretraining then
                match stage pretraining start with
                | diverged when diverged.Divergence.IsSome -> diverged
                | pretrained -> stage whole { fresh false pretrained.Best with History = pretrained.History }
            else
                stage whole start

        inflated options (whole.Model final.Best), final
