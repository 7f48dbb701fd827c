namespace SwaGp.Core

open SwaGp.Compute

/// Finds a program's networks, so that each runs as one operation in float32: from its inputs through its layers Wᵀx + b.
[<RequireQualifiedAccess>]
module internal Networks =
    /// The steps, where each tanh of a layer, and each layer of such a tanh, reads all its parameters and then its inputs.
    let gather (steps: Fusion.Step[]) : Fusion.Step[] =
        let (|Layer|_|) (step: int) =
            match steps[step] with
            | { Node = Node.Zip Op.Add }, [| product; b |] ->
                match steps[product], fst steps[b] with
                | ({ Node = Node.Apply false; Extent = EachPoint } as applied, [| w; x |]), bias when
                    bias.Extent = Once && bias.Rows = applied.Rows
                    ->
                    Some([ w; b ], x)
                | _ -> None
            | _ -> None

        // The parameters of the hidden layers that lead to a step, and then the parts of their input.
        let rec behind (step: int) =
            match steps[step] with
            | { Node = Node.Map Op.Tanh }, [| Layer(own, x) |] ->
                let earlier, parts = behind x
                earlier @ own, parts
            | { Node = Node.Stack; Inputs = parts }, inputs when
                parts |> Array.forall (fun part -> part.Extent = EachPoint)
                ->
                [], List.ofArray inputs
            | _ -> [], [ step ]

        let fuse (step: int) =
            let last, x =
                match step with
                | Layer(own, x) -> own, x
                | _ -> [], step

            match behind x with
            | [], _ -> steps[step]
            | hidden, parts -> fst steps[step], Array.ofList (hidden @ last @ parts)

        Array.init steps.Length fuse

    /// How a step that `gather` has changed is run.
    let tryOperation (steps: Fusion.Step[]) (expr: Expr) (inputs: int[]) : (Bindings -> View[] -> View -> unit) option =
        if inputs.Length = expr.Inputs.Length then
            None
        else
            let parameters = inputs |> Array.findIndex (fun input -> (fst steps[input]).Extent <> Once)

            Some(fun _ views result ->
                let weights, parts = views |> Array.map _.Memory |> Array.splitAt parameters
                RoundedNetwork.Apply(weights, expr.Node.IsMap, parts, result.Columns, result.Span))
