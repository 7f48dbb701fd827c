namespace SwaGp.Core

open System.Collections.Generic
open SwaGp.Compute

/// Numbers that training may change. Two uses of one parameter stay tied.
[<ReferenceEquality>]
type internal Parameter =
    {
        Name: string
        Values: float[]
        Positive: bool
        Frozen: bool
        Trained: bool
        /// Above zero for a network's weights: they decay, and untrained ones are drawn afresh with this deviation.
        Deviation: float
    }

/// What the columns of a value stand for.
type internal Extent =
    | Once
    | EachPoint
    | EachPair
    /// The likelihood's adjoints by pair, noise and residual, then its loss.
    | Fused

/// An operation on whole arrays. Operations.fs gives each its value and its pullback.
[<RequireQualifiedAccess>]
type internal Node =
    | Column of name: string * scaled: bool
    /// A column that is held within its training range.
    | Clamped of name: string * scaled: bool
    /// The argument of a profile or a transform, until it is substituted.
    | Input
    /// The model's transform of a column, until the transform is known.
    | Transformed of column: string
    | Parameter of Parameter
    | Constant of float[]
    | Map of Op
    | Zip of Op
    | NormalCdf
    | Stack
    | Slice of start: int * count: int
    | Broadcast of rows: int * extent: Extent
    | SumRows
    | SumColumns
    /// Wᵀx for weights W stored by input, then output; or Wx when `back`.
    | Apply of back: bool
    | Outer
    | Key
    | Distances
    | DistancesPullback
    | Dots
    | DotsPullback
    /// Σ adjoint(i, j)·uⱼ over j ≤ i: one of the two halves of DotsPullback.
    | HalfDotsPullback
    | Same
    | Likelihood
    | Part of index: int

/// A matrix-valued function of the points: one row a feature, one column a point or a pair.
[<ReferenceEquality>]
type internal Expr = { Node: Node; Inputs: Expr[]; Rows: int; Extent: Extent; Depth: int }

/// Builds, walks and rewrites expressions.
[<RequireQualifiedAccess>]
module internal Expr =
    let private widest (inputs: Expr[]) : Extent = inputs |> Array.map _.Extent |> Array.max

    let private shape (node: Node) (inputs: Expr[]) : int * Extent =
        match node, inputs with
        | (Node.Column _ | Node.Clamped _ | Node.Transformed _), [||] -> 1, EachPoint
        | Node.Input, [||] -> 1, Once
        | Node.Parameter parameter, [||] -> parameter.Values.Length, Once
        | Node.Constant values, [||] -> values.Length, Once
        | (Node.Map _ | Node.NormalCdf), [| x |] -> x.Rows, x.Extent
        | Node.Zip _, [| a; b |] when a.Rows = b.Rows || a.Rows = 1 || b.Rows = 1 -> max a.Rows b.Rows, widest inputs
        | Node.Zip _, [| a; b |] ->
            refuse $"Features of widths {a.Rows} and {b.Rows} do not match: give equal widths, or 1."
        | Node.Stack, _ when inputs.Length > 0 -> inputs |> Array.sumBy _.Rows, widest inputs
        | Node.Slice(start, count), [| x |] when start >= 0 && count <= x.Rows - start -> count, x.Extent
        | Node.Slice(start, count), [| x |] -> refuse $"Cannot take {count} features from index {start} of {x.Rows}."
        | Node.Broadcast(rows, extent), [| x |] when x.Rows = 1 || x.Rows = rows -> rows, extent
        | (Node.SumRows | Node.Key), [| x |] -> 1, x.Extent
        | Node.SumColumns, [| x |] -> x.Rows, Once
        | Node.Apply _, [| w; x |] when w.Extent = Once && w.Rows % x.Rows = 0 -> w.Rows / x.Rows, x.Extent
        | Node.Outer, [| x; adjoint |] -> x.Rows * adjoint.Rows, Once
        | (Node.Distances | Node.Dots | Node.Same), [| _ |] -> 1, EachPair
        | (Node.DistancesPullback | Node.DotsPullback | Node.HalfDotsPullback), [| u; _ |] -> u.Rows, EachPoint
        | Node.Likelihood, [| _; _; _ |] -> 1, Fused
        | Node.Part index, [| _ |] -> 1, [| EachPair; EachPoint; EachPoint; Once |][index]
        | _ -> refuse $"""An operation cannot take inputs of widths {listed [ for x in inputs -> string x.Rows ]}."""

    let create (node: Node) (inputs: Expr seq) : Expr =
        let inputs = Array.ofSeq inputs
        let rows, extent = shape node inputs
        requireRange "The width of features" 1 Limits.Width rows

        { Node = node
          Inputs = inputs
          Rows = rows
          Extent = extent
          Depth = 1 + (inputs |> Array.fold (fun depth input -> max depth input.Depth) 0) }

    let input: Expr = create Node.Input []
    let constants (values: float[]) : Expr = create (Node.Constant values) []
    let constant (value: float) : Expr = constants [| value |]
    let scaled (name: string) : Expr = create (Node.Column(name, true)) []
    let raw (name: string) : Expr = create (Node.Column(name, false)) []
    let map (op: Op) (x: Expr) : Expr = create (Node.Map op) [ x ]
    let zip (op: Op) (a: Expr) (b: Expr) : Expr = create (Node.Zip op) [ a; b ]
    let slice (start: int) (count: int) (x: Expr) : Expr = create (Node.Slice(start, count)) [ x ]
    let sumRows (x: Expr) : Expr = if x.Rows = 1 then x else create Node.SumRows [ x ]
    let sumColumns (x: Expr) : Expr = if x.Extent = Once then x else create Node.SumColumns [ x ]

    let stack (parts: Expr list) : Expr =
        match parts with
        | [ only ] -> only
        | _ -> create Node.Stack parts

    let broadcast (rows: int) (extent: Extent) (x: Expr) : Expr =
        if x.Rows = rows && x.Extent = extent then
            x
        else
            create (Node.Broadcast(rows, extent)) [ x ]

    let eachPoint (x: Expr) : Expr = broadcast x.Rows EachPoint x

    /// Every expression beneath the roots, once, each after its inputs.
    let sorted (roots: Expr seq) : Expr[] =
        let seen, order = HashSet<Expr>(), ResizeArray()

        let rec visit (expr: Expr) =
            if seen.Add expr then
                Array.iter visit expr.Inputs
                order.Add expr

        Seq.iter visit roots
        order.ToArray()

    /// A function that replaces leaves. What was shared stays shared, across all its calls.
    let rewriter (replace: Node -> Expr option) : Expr -> Expr =
        let rewritten = Dictionary<Expr, Expr>()

        let rec rewrite (expr: Expr) =
            if not (rewritten.ContainsKey expr) then
                let inputs = Array.map rewrite expr.Inputs

                rewritten[expr] <-
                    if inputs.Length = 0 then defaultArg (replace expr.Node) expr
                    elif inputs = expr.Inputs then expr
                    else create expr.Node inputs

            rewritten[expr]

        rewrite

    /// The function's value at the argument.
    let substitute (argument: Expr) (func: Expr) : Expr =
        rewriter (fun node -> if node.IsInput then Some argument else None) func

    /// A function that changes parameters, and keeps tied ones tied.
    let mapParameters (change: Parameter -> Parameter) : Expr -> Expr =
        let changed = Dictionary<Parameter, Expr>()

        rewriter (function
            | Node.Parameter parameter ->
                if not (changed.ContainsKey parameter) then
                    changed[parameter] <- create (Node.Parameter(change parameter)) []

                Some changed[parameter]
            | _ -> None)

    let parameters (roots: Expr seq) : Parameter[] =
        [| for expr in sorted roots do
               match expr.Node with
               | Node.Parameter parameter -> parameter
               | _ -> () |]
        |> Array.distinct

    let columns (roots: Expr seq) : Set<string> =
        set
            [ for expr in sorted roots do
                  match expr.Node with
                  | Node.Column(name, _)
                  | Node.Clamped(name, _)
                  | Node.Transformed name -> name
                  | _ -> () ]

    /// The expressions beneath the roots that depend on one that passes the test.
    let dependents (isSource: Expr -> bool) (roots: Expr seq) : HashSet<Expr> =
        let found = HashSet<Expr>()

        for expr in sorted roots do
            if isSource expr || Array.exists found.Contains expr.Inputs then
                found.Add expr |> ignore

        found

/// Arithmetic on expressions, element by element.
[<AutoOpen>]
module internal ExprArithmetic =
    let (.+) (a: Expr) (b: Expr) : Expr = Expr.zip Op.Add a b
    let (.-) (a: Expr) (b: Expr) : Expr = Expr.zip Op.Subtract a b
    let (.*) (a: Expr) (b: Expr) : Expr = Expr.zip Op.Multiply a b
    let (./) (a: Expr) (b: Expr) : Expr = Expr.zip Op.Divide a b
    let number (value: float) : Expr = Expr.constant value
