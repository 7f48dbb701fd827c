namespace SwaGp.Core

open System
open System.Collections.Generic
open System.Threading
open SwaGp.Compute

/// The mean loss and gradient of a batch, and how many of its tasks needed jitter.
type internal BatchResult = { LossPerReading: float; Gradient: float[]; Jittered: int }

/// A loss as a function of one flat vector of all the model's parameters, differentiated by those that are free.
type internal Objective(gp: Gp, loss: Expr, isFree: Parameter -> bool) =
    let all = Model.parameters gp
    let starts = all |> Array.scan (fun start parameter -> start + parameter.Values.Length) 0

    let free =
        Array.init all.Length id |> Array.filter (fun index -> not all[index].Frozen && isFree all[index])

    let program =
        Program.compileFused [ loss; yield! Gradient.byParameters (Array.map (Array.get all) free) loss ]

    /// The gradient of each group of tasks until its turn comes, kept from step to step.
    let sums = Array.init 64 (fun _ -> lazy (Array.zeroCreate<float>(Array.last starts)))

    let split (flat: float[]) : IDictionary<Parameter, float[]> =
        all
        |> Array.mapi (fun index parameter -> parameter, Array.sub flat starts[index] parameter.Values.Length)
        |> dict

    /// Adds the gradients among a run's results to a flat vector, or sets it to them.
    let gather (results: View[]) (adds: bool) (flat: float[]) : unit =
        for index in 0 .. free.Length - 1 do
            let part = flat.AsSpan(starts[free[index]], all[free[index]].Values.Length)

            if adds then
                Elementwise.Binary(Op.Add, part, results[index + 1].Span, part)
            else
                results[index + 1].Span.CopyTo part

    member _.Start: float[] = all |> Array.collect _.Values

    /// Each free parameter, with its place in the flat vector.
    member val Free: (Parameter * int)[] = free |> Array.map (fun index -> all[index], starts[index])

    /// The model with the given values.
    member _.Model(flat: float[]) : Gp =
        let values = split flat

        gp
        |> Model.mapParameters (fun parameter -> { parameter with Values = values[parameter]; Trained = true })

    /// Tasks are summed in fixed groups and in order, so the result does not depend on the threads. One call at a time.
    member _.Evaluate(flat: float[], batch: (unit -> Points * Selection)[]) : BatchResult =
        let values, jittered = split flat, ref 0
        let groups = Array.splitInto sums.Length batch

        let total, isDone, added =
            Array.zeroCreate<float> flat.Length, Array.create (groups.Length + 1) false, ref 0

        let shared =
            { Bindings.whole gp.Scaling (Points.wrap []) with
                Values = fun parameter -> values[parameter]
                OnJitter = fun () -> Interlocked.Increment &jittered.contents |> ignore }

        // Whoever ends a group adds all whose turn has come, while the other threads work on.
        let finish (group: int) =
            lock total (fun () ->
                isDone[group] <- true

                while isDone[added.Value] do
                    Elementwise.Binary(Op.Add, ReadOnlySpan total, ReadOnlySpan sums[added.Value].Value, Span total)
                    added.Value <- added.Value + 1)

        let addTask (group: int) (place: int) (draw: unit -> Points * Selection) =
            let points, selection = draw ()

            let count =
                match selection with
                | Range(_, count) -> count
                | Chosen rows -> rows.Length

            let bindings = { shared with Points = points; Selection = selection; Pairs = PairLayout.Triangle count }

            Program.run bindings program (fun results ->
                if groups[group].Length = 1 && Volatile.Read &added.contents = group then
                    // It is this task's turn, and nobody else touches the total until that has passed.
                    gather results true total
                    lock total (fun () -> added.Value <- group + 1)
                else
                    gather results (place > 0) sums[group].Value

                results[0].Span[0], float count)

        let addGroup (group: int) =
            let losses = Array.mapi (addTask group) groups[group]
            finish group
            losses

        let losses, readings =
            Work.map gp.Threads addGroup (Array.init groups.Length id) |> Array.concat |> Array.unzip

        Elementwise.Binary(Op.Divide, ReadOnlySpan total, ReadOnlySpan [| float batch.Length |], Span total)

        { LossPerReading = Array.sum losses / Array.sum readings
          Gradient = total
          Jittered = jittered.Value }
