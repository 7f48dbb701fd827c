namespace SwaGp.Core

open System
open MathNet.Numerics.Distributions
open SwaGp.Compute

/// An operation's value and its pullback. The pullback is again an expression, so it can be differentiated in turn.
type internal Operation =
    {
        /// Fills the result from the inputs.
        Value: Bindings -> View[] -> View -> unit
        /// From the operation and the adjoint by its result, the adjoint by the input of the given index.
        Pullback: Expr -> Expr -> int -> Expr
    }

/// The table of operations.
module internal Operations =
    /// Undoes broadcasting: sums an adjoint down to the shape of its input.
    let private reduceTo (input: Expr) (adjoint: Expr) : Expr =
        let adjoint = if input.Extent = Once then Expr.sumColumns adjoint else adjoint
        if input.Rows = 1 then Expr.sumRows adjoint else adjoint

    let private flat (expr: Expr) (_: Expr) (index: int) : Expr =
        Expr.broadcast expr.Inputs[index].Rows expr.Inputs[index].Extent (number 0.0)

    let private terminal (value: Bindings -> View[] -> View -> unit) : Operation = { Value = value; Pullback = flat }

    let private fillRow (source: View) (sourceRow: int) (result: View) (row: int) : unit =
        if source.Columns = result.Columns then
            source.Row(sourceRow).CopyTo(result.Row row)
        else
            result.Row(row).Fill(source.Row(sourceRow)[0])

    let private map (op: Op) : Operation =
        { Value = fun _ inputs result -> Elementwise.Unary(op, inputs[0].Span, result.Span)
          Pullback =
            fun y adjoint _ ->
                let x = y.Inputs[0]

                match op with
                | Op.Exp -> adjoint .* y
                | Op.Log -> adjoint ./ x
                | Op.Sqrt -> adjoint .* (number 0.5 .* Expr.map Op.ReciprocalOrZero y)
                | Op.Tanh -> adjoint .* (number 1.0 .- y .* y)
                | Op.Sin -> adjoint .* Expr.map Op.Cos x
                | Op.Cos -> adjoint .* (number 0.0 .- Expr.map Op.Sin x)
                | Op.Abs -> adjoint .* Expr.map Op.Sign x
                | Op.ReciprocalOrZero -> adjoint .* (number 0.0 .- y .* y)
                | _ -> flat y adjoint 0 }

    /// Whether y = w⊙x goes into dots alone, with a fixed x. The gradient by w is then 2w·Σ adjoint(i, j)·xᵢxⱼ, at half the cost.
    let private weighsDots (y: Expr) (adjoint: Expr) (w: Expr) (x: Expr) : bool =
        adjoint.Node.IsDotsPullback
        && adjoint.Inputs[0] = y
        && w.Extent = Once
        && x.Rows = y.Rows
        && Array.isEmpty (Expr.parameters [ x ])

    let private zip (op: Op) : Operation =
        { Value =
            fun _ inputs result ->
                let a, b, size = inputs[0], inputs[1], result.Rows * result.Columns
                let fits (view: View) = view.Rows * view.Columns = size || view.Rows * view.Columns = 1

                if size > 0 && fits a && fits b then
                    Elementwise.Binary(op, a.Span, b.Span, result.Span)
                elif size > 0 then
                    for row in 0 .. result.Rows - 1 do
                        Elementwise.Binary(op, a.Row row, b.Row row, result.Row row)
          Pullback =
            fun y adjoint index ->
                let own, other = y.Inputs[index], y.Inputs[1 - index]
                let share (lead: Expr) = number 0.5 .* (number 1.0 .+ Expr.map Op.Sign lead)

                match op, index with
                | Op.Subtract, 1 -> number 0.0 .- reduceTo own adjoint
                | Op.Multiply, _ when weighsDots y adjoint own other ->
                    let half = Expr.create Node.HalfDotsPullback [ other; adjoint.Inputs[1] ]
                    number 2.0 .* own .* reduceTo own (half .* other)
                | Op.Multiply, _ -> reduceTo own (adjoint .* other)
                | Op.Divide, 0 -> reduceTo own (adjoint ./ other)
                | Op.Divide, _ -> (number 0.0 .- reduceTo own (adjoint .* y)) ./ own
                | Op.Max, _ -> reduceTo own (adjoint .* share (own .- other))
                | Op.Min, _ -> reduceTo own (adjoint .* share (other .- own))
                | _ -> reduceTo own adjoint }

    let private normalCdf: Operation =
        { Value =
            fun _ inputs result ->
                let x = inputs[0].Span
                let y = result.Span

                for index in 0 .. x.Length - 1 do
                    y[index] <- Normal.CDF(0.0, 1.0, x[index])
          Pullback =
            fun y adjoint _ ->
                adjoint .* Expr.map Op.Exp (number -0.5 .* y.Inputs[0] .* y.Inputs[0]) ./ number (sqrt Math.Tau) }

    let private stack: Operation =
        { Value =
            fun _ inputs result ->
                let mutable start = 0

                for input in inputs do
                    for row in 0 .. input.Rows - 1 do
                        fillRow input row result (start + row)

                    start <- start + input.Rows
          Pullback =
            fun y adjoint index ->
                let own, start = y.Inputs[index], y.Inputs |> Array.take index |> Array.sumBy _.Rows

                match adjoint.Node, adjoint.Inputs with
                | (Node.DistancesPullback | Node.DotsPullback), [| u; byPair |] when u = y && own.Extent = EachPoint ->
                    // These work feature by feature, so parts that need no gradient cost nothing.
                    Expr.create adjoint.Node [ own; byPair ]
                | _ -> adjoint |> Expr.slice start own.Rows |> reduceTo own }

    let private slice (start: int) (count: int) : Operation =
        { Value =
            fun _ inputs result -> inputs[0].Span.Slice(start * result.Columns, result.Span.Length).CopyTo result.Span
          Pullback =
            fun y adjoint _ ->
                let zeros (rows: int) = if rows = 0 then [] else [ Expr.constants (Array.zeroCreate rows) ]
                Expr.stack (zeros start @ [ adjoint ] @ zeros (y.Inputs[0].Rows - start - count)) }

    let private broadcast: Operation =
        { Value =
            fun _ inputs result ->
                for row in 0 .. result.Rows - 1 do
                    fillRow inputs[0] row result row
          Pullback = fun y adjoint _ -> reduceTo y.Inputs[0] adjoint }

    let private broadcastBack (y: Expr) (adjoint: Expr) (_: int) : Expr =
        Expr.broadcast y.Inputs[0].Rows y.Inputs[0].Extent adjoint

    let private sumRows: Operation =
        { Value =
            fun _ inputs result ->
                inputs[0].Row(0).CopyTo result.Span

                for row in 1 .. inputs[0].Rows - 1 do
                    Elementwise.Binary(Op.Add, result.Span, inputs[0].Row row, result.Span)
          Pullback = broadcastBack }

    let private sumColumns: Operation =
        { Value =
            fun _ inputs result ->
                for row in 0 .. result.Rows - 1 do
                    result.Span[row] <- Elementwise.Sum(inputs[0].Row row)
          Pullback = broadcastBack }

    let private apply (back: bool) : Operation =
        { Value =
            fun _ inputs result ->
                let w, x = inputs[0], inputs[1]
                Matrices.Multiply(result.Rows, result.Columns, x.Rows, w.Span, not back, x.Span, false, result.Span)
          Pullback =
            fun y adjoint index ->
                if index = 1 then Expr.create (Node.Apply(not back)) [ y.Inputs[0]; adjoint ]
                elif back then Expr.create Node.Outer [ adjoint; y.Inputs[1] ]
                else Expr.create Node.Outer [ y.Inputs[1]; adjoint ] }

    let private outer (_: Bindings) (inputs: View[]) (result: View) : unit =
        let x, adjoint = inputs[0], inputs[1]
        Matrices.DotRows(x.Rows, adjoint.Rows, x.Columns, x.Span, adjoint.Span, result.Span)

    /// A 52-bit hash of each column, equal where the features agree to about six decimals.
    let private key (_: Bindings) (inputs: View[]) (result: View) : unit =
        let x = inputs[0].Span
        let keys = result.Span

        for point in 0 .. keys.Length - 1 do
            let mutable hash = 0UL

            for row in 0 .. inputs[0].Rows - 1 do
                let rounded = Math.Round(x[row * keys.Length + point] * 1048576.0) + 0.0
                hash <- (hash ^^^ BitConverter.DoubleToUInt64Bits rounded) * 0x9E3779B97F4A7C15UL
                hash <- hash ^^^ (hash >>> 29)

            keys[point] <- float (int64 (Keyed.Mix(hash, 0UL) >>> 12))

    let private distances: Operation =
        { Value =
            fun bindings inputs result -> Pairs.Distances(bindings.Pairs, inputs[0].Rows, inputs[0].Span, result.Span)
          Pullback = fun y adjoint _ -> Expr.create Node.DistancesPullback [ y.Inputs[0]; adjoint ] }

    let private distancesPullback (bindings: Bindings) (inputs: View[]) (result: View) : unit =
        Pairs.DistancesPullback(bindings.Pairs, result.Rows, inputs[0].Span, inputs[1].Span, result.Span)

    let private dots: Operation =
        { Value = fun bindings inputs result -> Pairs.Dots(bindings.Pairs, inputs[0].Rows, inputs[0].Span, result.Span)
          Pullback = fun y adjoint _ -> Expr.create Node.DotsPullback [ y.Inputs[0]; adjoint ] }

    let private dotsPullback (bindings: Bindings) (inputs: View[]) (result: View) : unit =
        Pairs.DotsPullback(bindings.Pairs, result.Rows, inputs[0].Span, inputs[1].Span, result.Span)

    let private halfDotsPullback (_: Bindings) (inputs: View[]) (result: View) : unit =
        Pairs.HalfDotsPullback(result.Columns, result.Rows, inputs[0].Span, inputs[1].Span, result.Span)

    /// Only the loss, the last part, is ever differentiated: its adjoint passes through to the fused operation.
    let private part (index: int) : Operation =
        { Value =
            fun bindings inputs result ->
                inputs[0].Span.Slice(Likelihood.partStart bindings index, result.Columns).CopyTo result.Span
          Pullback = fun _ adjoint _ -> adjoint }

    let private likelihood: Operation =
        { Value = Likelihood.evaluate
          Pullback = fun y adjoint index -> adjoint .* Expr.create (Node.Part index) [ y ] }

    let ofNode (node: Node) : Operation =
        match node with
        | Node.Column(name, scaled) -> terminal (fun bindings _ -> Bindings.readColumn name scaled false bindings)
        | Node.Clamped(name, scaled) -> terminal (fun bindings _ -> Bindings.readColumn name scaled true bindings)
        | Node.Input -> refuse "The argument of a profile or a transform was used outside its function."
        | Node.Transformed name ->
            refuse $"T({name}) has a value only in a model's mean, kernel or noise, where the transform is known."
        | Node.Parameter parameter ->
            terminal (fun bindings _ result -> Span(bindings.Values parameter).CopyTo result.Span)
        | Node.Constant values -> terminal (fun _ _ result -> Span(values).CopyTo result.Span)
        | Node.Map op -> map op
        | Node.Zip op -> zip op
        | Node.NormalCdf -> normalCdf
        | Node.Stack -> stack
        | Node.Slice(start, count) -> slice start count
        | Node.Broadcast _ -> broadcast
        | Node.SumRows -> sumRows
        | Node.SumColumns -> sumColumns
        | Node.Apply back -> apply back
        | Node.Outer -> terminal outer
        | Node.Key -> terminal key
        | Node.Distances -> distances
        | Node.DistancesPullback -> terminal distancesPullback
        | Node.Dots -> dots
        | Node.DotsPullback -> terminal dotsPullback
        | Node.HalfDotsPullback -> terminal halfDotsPullback
        | Node.Same -> terminal (fun bindings inputs result -> Pairs.Same(bindings.Pairs, inputs[0].Span, result.Span))
        | Node.Likelihood -> likelihood
        | Node.Part index -> part index
