namespace SwaGp.Core

open SwaGp.Compute

/// The structure of a kernel. A constant, a variance and a local spread are all linear kernels of width 1.
[<RequireQualifiedAccess>]
type internal Shape =
    /// A profile of the squared distance between features.
    | Stationary of profile: Expr * spectrum: Spectrum * features: Expr
    | Linear of features: Expr
    /// 1 where the named columns agree; with no names, where all of the model's predictors do.
    | White of columns: string list
    | Sum of Shape list
    | Product of Shape list

/// The algebra of kernel structures, and their covariance as an expression.
[<RequireQualifiedAccess>]
module internal Shape =
    let rec leaves (shape: Shape) : Shape list =
        match shape with
        | Shape.Sum parts
        | Shape.Product parts -> List.collect leaves parts
        | leaf -> [ leaf ]

    let rec private mapLeaves (change: Shape -> Shape) (shape: Shape) : Shape =
        match shape with
        | Shape.Sum parts -> Shape.Sum(List.map (mapLeaves change) parts)
        | Shape.Product parts -> Shape.Product(List.map (mapLeaves change) parts)
        | leaf -> change leaf

    let mapExprs (change: Expr -> Expr) (shape: Shape) : Shape =
        shape
        |> mapLeaves (function
            | Shape.Stationary(profile, spectrum, features) ->
                Shape.Stationary(change profile, Spectrum(spectrum.Mixture, change spectrum.Argument), change features)
            | Shape.Linear features -> Shape.Linear(change features)
            | other -> other)

    /// A number that is equal for points whose named columns agree. Time stays in hours, to keep minutes apart.
    let key (columns: string list) : Expr =
        let read (name: string) = if name = Time.Column then Expr.raw name else Expr.scaled name
        Expr.create Node.Key [ Expr.eachPoint (Expr.stack (number 0.0 :: List.map read (List.sort columns))) ]

    let exprs (shape: Shape) : Expr list =
        leaves shape
        |> List.collect (function
            | Shape.Stationary(profile, spectrum, features) -> [ features; profile; spectrum.Argument ]
            | Shape.Linear features -> [ features ]
            | Shape.White columns -> [ key columns ]
            | _ -> [])

    let rec depth (shape: Shape) : int =
        match shape with
        | Shape.Sum parts
        | Shape.Product parts -> 1 + List.max (List.map depth parts)
        | _ -> 1

    /// The number of products once sums are multiplied out.
    let rec termCount (shape: Shape) : float =
        match shape with
        | Shape.Sum parts -> List.sumBy termCount parts
        | Shape.Product parts -> parts |> List.fold (fun count part -> count * termCount part) 1.0
        | _ -> 1.0

    /// The kernel as a sum of products of leaves.
    let rec terms (shape: Shape) : Shape list list =
        match shape with
        | Shape.Sum parts -> List.collect terms parts
        | Shape.Product parts ->
            parts
            |> List.fold (fun left part -> [ for a, b in List.allPairs left (terms part) -> a @ b ]) [ [] ]
        | leaf -> [ [ leaf ] ]

    let private join (combine: Shape list -> Shape) (parts: Shape list) : Shape =
        match parts with
        | [ only ] -> only
        | _ -> combine parts

    /// Puts the features of the parts that `features` accepts side by side, in one part.
    let private merge
        (features: Shape -> Expr option)
        (rebuild: Shape -> Expr -> Shape)
        (parts: Shape list)
        : Shape list =
        match List.partition (features >> Option.isSome) parts with
        | (first :: _ as alike), others -> rebuild first (Expr.stack (List.choose features alike)) :: others
        | [], others -> others

    /// The same kernel, cheaper: a sum of linear kernels is one linear kernel, and a product of RBFs is one RBF.
    /// White kernels that name no column are given the predictors.
    let rec simplify (predictors: string list) (shape: Shape) : Shape =
        let linear (part: Shape) =
            match part with
            | Shape.Linear features -> Some features
            | _ -> None

        let gaussian (part: Shape) =
            match part with
            | Shape.Stationary(_, spectrum, features) when spectrum.Mixture = Gaussian -> Some features
            | _ -> None

        let widen (part: Shape) (features: Expr) =
            match part with
            | Shape.Stationary(profile, spectrum, _) -> Shape.Stationary(profile, spectrum, features)
            | _ -> Shape.Linear features

        match shape with
        | Shape.Sum parts -> parts |> List.map (simplify predictors) |> merge linear widen |> join Shape.Sum
        | Shape.Product parts -> parts |> List.map (simplify predictors) |> merge gaussian widen |> join Shape.Product
        | Shape.White [] when predictors.IsEmpty ->
            refuse "A white kernel needs a predictor to tell points apart, and this model has none. Name its columns."
        | Shape.White [] -> Shape.White predictors
        | leaf -> leaf

    /// The kernel without the terms that have a white factor, if any is left.
    let rec withoutWhite (shape: Shape) : Shape option =
        match shape with
        | Shape.White _ -> None
        | Shape.Sum parts ->
            match List.choose withoutWhite parts with
            | [] -> None
            | kept -> Some(join Shape.Sum kept)
        | Shape.Product parts ->
            let kept = List.choose withoutWhite parts
            if kept.Length = parts.Length then Some(Shape.Product kept) else None
        | leaf -> Some leaf

    let rec private fold (leaf: Shape -> Expr) (shape: Shape) : Expr =
        // Constants first, so that they combine before they meet a whole matrix.
        let combine (op: Op) (parts: Shape list) =
            parts |> List.map (fold leaf) |> List.sortBy _.Extent |> List.reduce (Expr.zip op)

        match shape with
        | Shape.Sum parts -> combine Op.Add parts
        | Shape.Product parts -> combine Op.Multiply parts
        | _ -> leaf shape

    /// k(x, x) at each point.
    let variance (shape: Shape) : Expr =
        shape
        |> fold (function
            | Shape.Stationary(profile, _, _) -> Expr.substitute (number 0.0) profile
            | Shape.Linear features -> Expr.sumRows (features .* features)
            | _ -> number 1.0)
        |> Expr.eachPoint

    /// k(x, x′) for each pair.
    let covariance (shape: Shape) : Expr =
        shape
        |> fold (function
            | Shape.Stationary(profile, _, features) ->
                Expr.substitute (Expr.create Node.Distances [ Expr.eachPoint features ]) profile
            | Shape.Linear features when features.Extent = Once -> Expr.sumRows (features .* features)
            | Shape.Linear features -> Expr.create Node.Dots [ features ]
            | Shape.White columns -> Expr.create Node.Same [ key columns ]
            | _ -> number 1.0)
        |> Expr.spread 1 EachPair

    /// Runs a covariance program between the first points and the second, and hands over the first × second matrix.
    let between
        (scaling: Map<string, Scaling>)
        (first: Points)
        (second: Points)
        (program: Program)
        (consume: View -> 'Result)
        : 'Result =
        let scene =
            { Scene.whole scaling (Points.concat [ first; second ]) with
                Pairs = PairLayout.Block(first.Count, second.Count) }

        Program.run scene program (fun views -> consume views[0])
