namespace SwaGp.Core

open SwaGp.Compute

/// The lasting errors of sites as readings, for any time, and the time that a posterior is for unless another is known.
[<ReferenceEquality>]
type internal Remembered = { At: float -> Observations; Time: float }

/// How a model is conditioned on readings.
[<RequireQualifiedAccess>]
type Conditioning =
    /// Exactly on up to 20,000 readings, and locally on more.
    | Auto
    /// Exactly, in n³ time and n² memory, on at most 20,000 readings.
    | Exact
    /// In overlapping patches, in time and memory that grow as n, on at most 1,000,000 readings.
    | Local

/// A model: z = T(y), z = f(x) + noise, f ~ GP(mean, kernel). Immutable, so one model serves many threads.
/// It prints as a formula.
[<ReferenceEquality; StructuredFormatDisplay("{Formula}")>]
type Gp =
    internal
        {
            Mean: Expr
            Kernel: KernelTree
            Transform: Transform
            Noise: Noise
            Scaling: Map<string, Scaling>
            /// Trained on the CRPS of its prior, and never conditioned.
            Pointwise: bool
            Notes: Map<string, string>
            Remembered: Remembered option
            /// What its training reported. Files do not keep this.
            Notices: string list
            Conditioning: Conditioning
            Threads: int
        }

    member internal gp.Formula: string =
        Notation.model gp.Scaling gp.Mean gp.Kernel gp.Transform gp.Noise
        + String.concat "" [ for notice in gp.Notices -> $"\nNotice: {notice}" ]

    /// The formula, with the parameters' values in the user's units, and any notices of its training.
    override gp.ToString() : string = gp.Formula

/// A model as expressions of the points.
type internal Formulas =
    {
        Predictors: string list
        Kernel: KernelTree
        Mean: Expr
        Variance: Expr
        Covariance: Expr
        /// T, T′ and the move into T's range, of the column of readings.
        Latent: Expr
        Derivative: Expr
        Moved: Expr
        /// The noise variance in z of a reading that has been made, and of one to come.
        Noise: Expr
        NewNoise: Expr
    }

/// What every algorithm needs to know of a model.
[<RequireQualifiedAccess>]
module internal Model =
    /// The column under which readings join their predictors.
    [<Literal>]
    let Reading = "(reading)"

    let private parts (gp: Gp) : (string * Expr list) list =
        [ "mean", [ gp.Mean ]
          "kernel", KernelTree.exprs gp.Kernel
          "transform", Transform.exprs gp.Transform
          "noise", [ gp.Noise.Deviation ] ]

    let exprs (gp: Gp) : Expr list = parts gp |> List.collect snd

    /// Every column that conditioning reads.
    let columns (gp: Gp) : Set<string> = Expr.columns (exprs gp)

    /// Each parameter once, under a name of its own: its part, its name, and a number where that repeats.
    let namedParameters (gp: Gp) : (string * Parameter) list =
        let all =
            [ for part, exprs in parts gp do
                  for parameter in Expr.parameters exprs -> $"{part}.{parameter.Name}", parameter ]
            |> List.distinctBy snd

        let number (seen: Map<string, int>) (name: string, parameter: Parameter) =
            let count = 1 + defaultArg (seen.TryFind name) 0
            ((if count = 1 then name else $"{name}.{count}"), parameter), seen.Add(name, count)

        List.mapFold number Map.empty all |> fst

    let parameters (gp: Gp) : Parameter[] = namedParameters gp |> List.map snd |> Array.ofList

    let mapExprs (rewrite: Expr -> Expr) (gp: Gp) : Gp =
        { gp with
            Mean = rewrite gp.Mean
            Kernel = KernelTree.mapExprs rewrite gp.Kernel
            Transform = Transform.mapExprs rewrite gp.Transform
            Noise = Noise(rewrite gp.Noise.Deviation, gp.Noise.Derivative) }

    let mapParameters (change: Parameter -> Parameter) (gp: Gp) : Gp = mapExprs (Expr.mapParameters change) gp

    let private derive (gp: Gp) : Formulas =
        let predictors =
            gp.Mean :: KernelTree.exprs gp.Kernel @ Transform.exprs gp.Transform |> Expr.columns |> List.ofSeq

        let resolve =
            Expr.rewriter (function
                | Node.Transformed column -> Some(Transform.latent (Expr.raw column) gp.Transform)
                | _ -> None)

        let kernel = gp.Kernel |> KernelTree.mapExprs resolve |> KernelTree.simplify predictors
        let mean, stated = Expr.eachPoint (resolve gp.Mean), resolve gp.Noise.Deviation
        let latent, derivative, moved = Transform.apply (Expr.raw Reading) gp.Transform

        let noise (derivative: Expr) =
            let deviation = if gp.Noise.Derivative = Latent then stated else stated .* derivative
            Expr.eachPoint (deviation .* deviation)

        let newNoise = noise (Transform.derivative (Transform.invert mean gp.Transform) gp.Transform)

        { Predictors = predictors
          Kernel = kernel
          Mean = mean
          Variance = KernelTree.variance kernel
          Covariance = KernelTree.covariance kernel
          Latent = latent
          Derivative = Expr.eachPoint derivative
          Moved = Expr.eachPoint moved
          Noise = if gp.Noise.Derivative = AtReading then noise derivative else newNoise
          NewNoise = newNoise }

    let formulas: Gp -> Formulas = Work.memoise derive

    /// A program of the model, compiled when first needed.
    let program (roots: Gp -> Formulas -> Expr list) : Gp -> Program =
        Work.memoise (fun gp -> Program.compile (roots gp (formulas gp)))

    /// The columns that predicting the process reads, and those of the noise if readings are predicted.
    let inputs (readings: bool) (gp: Gp) : string list =
        let noise = if readings then List.ofSeq (Expr.columns [ gp.Noise.Deviation ]) else []
        List.distinct ((formulas gp).Predictors @ noise)

    /// The points with the named columns alone.
    let select (names: string list) (points: Points) : Points =
        match names |> List.filter (fun name -> not (Points.has name points || Points.isImplied name)) with
        | missing when points.Count > 0 && not missing.IsEmpty ->
            refuse
                $"The model needs the predictors {listed missing}, but the points have only: {listed (Points.names points)}."
        | _ ->
            let column (name: string) =
                name, points.Columns.TryFind name |> Option.defaultWith (fun () -> Array.zeroCreate points.Count)

            Points(points.Count, Map(List.map column names), points.Stations)

    /// The same, refusing any value that is not a finite number.
    let selectFinite (names: string list) (points: Points) : Points =
        let selected = select names points

        for KeyValue(name, values) in selected.Columns do
            if values.Length > 0 && not (System.Numerics.Tensors.TensorPrimitives.IsFiniteAll<float> values) then
                let index = Array.findIndex (System.Double.IsFinite >> not) values

                refuse
                    $"'{name}' is %g{values[index]} at {Points.describe index points}. Give it a value, or leave the point out."

        selected

    /// The readings that are present, as a column beside the predictors, and the index of each among the observations.
    let present (gp: Gp) (observations: Observations) : Points * int[] =
        let indices =
            Array.init observations.Count id
            |> Array.filter (fun i -> not (System.Double.IsNaN observations.Values[i]))

        let kept = Observations.take indices observations
        kept.Points |> Points.withColumn Reading kept.Values |> selectFinite (Reading :: inputs true gp), indices

    let refuseResult (what: string) (index: int) (points: Points) : unit =
        refuse
            $"The model's {what} is not finite at {Points.describe index points}. Check its formulas and the predictors there."

    let requireFiniteResults (what: string) (points: Points) (values: float[]) : float[] =
        values
        |> Array.tryFindIndex (System.Double.IsFinite >> not)
        |> Option.iter (fun index -> refuseResult what index points)

        values

    /// −log N(z | m, K + Σ); with a learned transform, also its Jacobian −Σ log T′(y). The nugget joins Σ.
    let likelihoodLossWith (nugget: float) (gp: Gp) : Expr =
        let model = formulas gp
        let noise = if nugget = 0.0 then model.Noise else model.Noise .+ number nugget
        let fused = Expr.create Node.Likelihood [ model.Covariance; noise; model.Latent .- model.Mean ]
        let loss = Expr.create (Node.Part 3) [ fused ]

        if Array.isEmpty (Expr.parameters (Transform.exprs gp.Transform)) then
            loss
        else
            loss .- Expr.sumColumns (Expr.map Op.Log model.Derivative)

    let likelihoodLoss (gp: Gp) : Expr = likelihoodLossWith 0.0 gp

    /// Σ σ (t (2Φ(t) − 1) + 2φ(t) − 1/√π) with t = (z − m)/σ: the CRPS of the prior in z.
    let crpsLoss (gp: Gp) : Expr =
        let model = formulas gp
        let deviation = Expr.map Op.Sqrt (model.Variance .+ model.Noise)
        let t = (model.Latent .- model.Mean) ./ deviation
        let density = Expr.map Op.Exp (number -0.5 .* t .* t) .* number (sqrt (2.0 / System.Math.PI))
        let odd = t .* (number 2.0 .* Expr.create Node.NormalCdf [ t ] .- number 1.0)
        Expr.sumColumns (deviation .* (odd .+ density .- number (1.0 / sqrt System.Math.PI)))

    let loss (gp: Gp) : Expr = if gp.Pointwise then crpsLoss gp else likelihoodLoss gp
