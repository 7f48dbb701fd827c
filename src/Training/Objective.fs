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
        Program.compile [ loss; yield! Gradient.byParameters (Array.map (Array.get all) free) loss ]

    let split (flat: float[]) : IDictionary<Parameter, float[]> =
        all
        |> Array.mapi (fun index parameter -> parameter, Array.sub flat starts[index] parameter.Values.Length)
        |> dict

    member _.Start: float[] = all |> Array.collect _.Values

    /// Each free parameter, with its place in the flat vector.
    member val Free: (Parameter * int)[] = free |> Array.map (fun index -> all[index], starts[index])

    /// The model with the given values.
    member _.Model(flat: float[]) : Gp =
        let values = split flat

        gp
        |> Model.mapParameters (fun parameter -> { parameter with Values = values[parameter]; Trained = true })

    /// Tasks are summed in order, so the result does not depend on the threads.
    member _.Evaluate(flat: float[], batch: (unit -> Points * int[])[]) : BatchResult =
        let values, jittered = split flat, ref 0
        let size = flat.Length

        let evaluate (draw: unit -> Points * int[]) =
            let points, rows = draw ()

            let scene =
                { Points = points
                  Selection = Chosen rows
                  Pairs = PairLayout.Triangle rows.Length
                  Scaling = gp.Scaling
                  Values = fun parameter -> values[parameter]
                  OnJitter = fun () -> Interlocked.Increment &jittered.contents |> ignore }

            Program.run scene program (fun results ->
                let gradient = Array.zeroCreate<float> size

                for index in 0 .. free.Length - 1 do
                    results[index + 1].Span.CopyTo(gradient.AsSpan starts[free[index]])

                results[0].Span[0], rows.Length, gradient)

        let results = Work.map gp.Threads evaluate batch
        let total = Array.zeroCreate<float> size

        for _, _, gradient in results do
            Elementwise.Binary(Op.Add, ReadOnlySpan total, ReadOnlySpan gradient, Span total)

        { LossPerReading =
            Array.sumBy (fun (loss, _, _) -> loss) results
            / Array.sumBy (fun (_, rows, _) -> float rows) results
          Gradient = total |> Array.map (fun sum -> sum / float batch.Length)
          Jittered = jittered.Value }
