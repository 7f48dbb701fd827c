namespace SwaGp.Core

open System
open MathNet.Numerics.Distributions
open MathNet.Numerics.Integration
open SwaGp.Compute

/// The distribution at each of some points: a normal in z, seen through the model's transform.
[<Sealed>]
type Prediction internal (gp: Gp, points: Points, centre: float[], variance: float[]) =
    /// The number of points.
    member _.Count: int = points.Count

    member internal _.Gp: Gp = gp
    member internal _.Points: Points = points
    member internal _.Centre: float[] = centre
    member internal _.Variance: float[] = variance

    /// The mean and the spread in the readings' units, once they are known.
    member val internal Moments: float[][] option = None with get, set

/// Summaries and scores of a prediction, one value a point, in the readings' units unless called latent.
[<RequireQualifiedAccess>]
module Prediction =
    let private centre: Expr = Expr.raw "(centre)"
    let private deviation: Expr = Expr.map Op.Sqrt (Expr.raw "(variance)")
    let private value: Expr = Expr.raw "(value)"
    let private threshold: Expr = Expr.raw "(threshold)"

    let private run (program: Gp -> Program) (arguments: (string * float[]) list) (prediction: Prediction) : float[][] =
        let all = ("(centre)", prediction.Centre) :: ("(variance)", prediction.Variance) :: arguments

        let columns =
            List.fold (fun columns (name, values) -> Map.add name values columns) prediction.Points.Columns all

        let gp = prediction.Gp
        Program.tabulate gp.Threads gp.Scaling (Points(prediction.Count, columns, None)) (program gp)

    let private same (what: string) (value: float) (prediction: Prediction) : float[] =
        requireFinite what value
        let values = GC.AllocateUninitializedArray<float> prediction.Count
        Span(values).Fill value
        values

    /// The value that lies t deviations from the latent mean.
    let private valueAt (gp: Gp) (t: Expr) : Expr = Transform.invert (centre .+ deviation .* t) gp.Transform

    /// How many deviations T(y) lies from the latent mean.
    let private standardised (gp: Gp) (y: Expr) : Expr =
        (Transform.unclamped y gp.Transform .- centre) ./ Expr.zip Op.Max deviation (number 1e-150)

    /// The trapezoid rule converges exponentially under a Gaussian weight.
    let internal nodes: float[] = [| -8.0 .. 0.25..8.0 |]
    let internal nodeWeights: float[] = nodes |> Array.map (fun t -> 0.25 * Normal.PDF(0.0, 1.0, t))

    let private moments: Gp -> Program =
        let weights = Expr.constants nodeWeights

        Model.program (fun gp _ ->
            let values = valueAt gp (Expr.constants nodes)
            let mean = Expr.sumRows (weights .* values)
            [ mean; Expr.map Op.Sqrt (Expr.sumRows (weights .* (values .- mean) .* (values .- mean))) ])

    let private quantiles: Gp -> Program = Model.program (fun gp _ -> [ valueAt gp value ])
    let private scores: Gp -> Program = Model.program (fun gp _ -> [ standardised gp value ])

    /// CRPS = 2 ∫ (1{y < q} − Φ)(q − y) φ dt over the quantiles q(t), by Gauss-Legendre between the kinks at the threshold
    /// and at the reading. Below the threshold q is constant, and the integral is Φ² (y − q).
    let private crpsOf (weighted: bool) (gp: Gp) : Expr =
        let rule = GaussLegendreRule(0.0, 1.0, 40)
        let floor (x: Expr) = if weighted then Expr.zip Op.Max x threshold else x

        let place (y: Expr) =
            Expr.zip Op.Min (number 7.0) (Expr.zip Op.Max (number -7.0) (standardised gp y))

        let cdf (t: Expr) = Expr.create Node.NormalCdf [ t ]
        let y = floor value
        let gap (t: Expr) = Expr.map Op.Abs (floor (valueAt gp t) .- y)

        let integral (side: float) (lower: Expr) (upper: Expr) =
            let t = lower .+ (upper .- lower) .* Expr.constants rule.Abscissas
            let density = Expr.map Op.Exp (number -0.5 .* t .* t) .* Expr.constants rule.Weights

            Expr.sumRows (cdf (number side .* t) .* density .* gap t)
            .* (upper .- lower)
            .* number (sqrt (2.0 / Math.PI))

        let start = if weighted then place threshold else number -7.0

        cdf start .* cdf start .* gap start
        .+ integral 1.0 start (place y)
        .+ integral -1.0 (place y) (number 7.0)

    let private plainCrps: Gp -> Program = Model.program (fun gp _ -> [ crpsOf false gp ])
    let private weightedCrps: Gp -> Program = Model.program (fun gp _ -> [ crpsOf true gp ])

    /// Scores each reading. A missing reading has a missing score.
    let private against (observed: float[]) (score: string * float[] -> float[]) (prediction: Prediction) : float[] =
        if observed.Length <> prediction.Count then
            refuse $"There are {observed.Length} readings for a prediction at {prediction.Count} points."

        let results = score ("(value)", observed |> Array.map (fun y -> if Double.IsNaN y then 0.0 else y))
        Array.map2 (fun y result -> if Double.IsNaN y then nan else result) observed results

    /// The mean of z.
    let latentMean (prediction: Prediction) : float[] = Array.copy prediction.Centre

    /// The variance of z.
    let latentVariance (prediction: Prediction) : float[] = Array.copy prediction.Variance

    let private moment (index: int) (prediction: Prediction) : float[] =
        let both = prediction.Moments |> Option.defaultWith (fun () -> run moments [] prediction)
        prediction.Moments <- Some both
        Array.copy both[index]

    /// E[y]
    let mean (prediction: Prediction) : float[] = moment 0 prediction

    /// The standard deviation of y.
    let spread (prediction: Prediction) : float[] = moment 1 prediction

    /// The value that is not exceeded with the given probability.
    let quantile (level: float) (prediction: Prediction) : float[] =
        if not (level > 0.0 && level < 1.0) then
            refuse $"A quantile's level must lie between 0 and 1, but is %g{level}."

        (run quantiles [ "(value)", same "A level" (Normal.InvCDF(0.0, 1.0, level)) prediction ] prediction)[0]

    /// T⁻¹ of the latent mean.
    let median (prediction: Prediction) : float[] = quantile 0.5 prediction

    let private scoresOf (threshold: float) (prediction: Prediction) : float[] =
        (run scores [ "(value)", same "A threshold" threshold prediction ] prediction)[0]

    /// P(y > threshold)
    let exceedance (threshold: float) (prediction: Prediction) : float[] =
        scoresOf threshold prediction |> Array.map (fun t -> Normal.CDF(0.0, 1.0, -t))

    /// The same in float32, for the many points of a field.
    let internal roundedExceedance (threshold: float) (prediction: Prediction) : float32[] =
        NormalTail.above (scoresOf threshold prediction)

    /// The probability integral transform F(y) of each reading.
    let pit (observed: float[]) (prediction: Prediction) : float[] =
        let cdf (t: float) = Normal.CDF(0.0, 1.0, t)
        against observed (fun values -> (run scores [ values ] prediction)[0] |> Array.map cdf) prediction

    /// (F(y) − F(t)) / (1 − F(t)) of each reading above the threshold t, and NaN for the others.
    let conditionalPit (threshold: float) (observed: float[]) (prediction: Prediction) : float[] =
        let conditional (y: float) (below: float) (above: float) =
            if not (y > threshold) then nan
            elif above > 0.0 then Math.Clamp(1.0 - (1.0 - below) / above, 0.0, 1.0)
            else 1.0

        Array.map3 conditional observed (pit observed prediction) (exceedance threshold prediction)

    /// The continuous ranked probability score of each reading.
    let crps (observed: float[]) (prediction: Prediction) : float[] =
        against observed (fun values -> (run plainCrps [ values ] prediction)[0]) prediction

    /// The threshold-weighted CRPS of each reading: the CRPS of max(·, threshold).
    let twCrps (threshold: float) (observed: float[]) (prediction: Prediction) : float[] =
        let thresholds = "(threshold)", same "A threshold" threshold prediction
        against observed (fun values -> (run weightedCrps [ values; thresholds ] prediction)[0]) prediction
