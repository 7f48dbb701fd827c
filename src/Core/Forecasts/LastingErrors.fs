namespace SwaGp.Core

open System
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.Optimization

/// The process of the errors that last: a site's own part, and a regional one with its lengths across and upwards in metres.
type internal Lasting = { Site: float; Regional: float; Length: float; Height: float }

/// Lasting errors as a Gaussian process over sites, of which each site's mean error is a noisy reading.
[<RequireQualifiedAccess>]
module internal LastingErrors =
    /// The most sites that the process's four numbers are fitted to, spread evenly over all. All sites are conditioned on.
    [<Literal>]
    let private FittedSites = 500

    let private positionOf (columns: string list) : string list = List.except [ "elevation" ] columns

    /// `shared` is the deviation of the passing weather in a site's mean error, which is regional too.
    let kernel (columns: string list) (lasting: Lasting) (shared: Features) : Kernel =
        let deviation (variance: float) = Features.constant [ sqrt variance ]
        let regional = Kernel.linear (Features.concat [ deviation lasting.Regional; shared ])
        let lengths = [ for name in columns -> if name = "elevation" then lasting.Height else lasting.Length ]

        Kernel.linear (deviation lasting.Site)
        * Kernel.matern12 (Features.raw (positionOf columns) / 1000.0)
        + regional * Kernel.matern12 (Features.raw columns / Features.constant lengths)

    /// Whether a part of a kernel is a site's own: white, or of position alone with no length to learn.
    let private isLocal (columns: string list) (leaf: KernelTree) : bool =
        match leaf with
        | KernelTree.Stationary(_, _, features) ->
            Expr.columns [ features ] = set (positionOf columns) && Array.isEmpty (Expr.parameters [ features ])
        | KernelTree.White names -> not (List.contains Time.RunColumn names)
        | _ -> false

    /// The kernel with the variance of a site's own parts multiplied by a factor.
    let rec scaleLocal (columns: string list) (factor: float) (tree: KernelTree) : KernelTree =
        match tree with
        | KernelTree.Sum parts -> KernelTree.Sum(List.map (scaleLocal columns factor) parts)
        | KernelTree.Product parts -> KernelTree.Product(List.map (scaleLocal columns factor) parts)
        | leaf when isLocal columns leaf -> KernelTree.Product [ KernelTree.Linear(number (sqrt factor)); leaf ]
        | leaf -> leaf

    /// The model's mean variance at the remembered readings, and its local part.
    let variances (sites: SiteRecord[]) : float * float =
        let total (sum: SiteRecord -> float) = Array.sumBy sum sites / Array.sumBy _.Weight sites
        total _.Variances, total _.Locals

    /// The deviation of the weather that a site's mean error shares with its region, over that of its own noise.
    [<Literal>]
    let SharedRatio = 1.5

    /// The variance of a site's own noise in its mean error. Each day counts as one independent error, whose whole
    /// variance is that within the sites, with five days' worth of the model's own.
    let noise (sites: SiteRecord[]) : float[] =
        let freedom (site: SiteRecord) = max 0.0 (site.Days - 1.0)
        let within (site: SiteRecord) = max 0.0 (site.Squares / site.Weight - pown (SiteRecord.meanError site) 2)
        let sum = sites |> Array.sumBy (fun site -> if site.Days > 1.0 then site.Days * within site else 0.0)
        let pooled = (sum + 5.0 * fst (variances sites)) / (Array.sumBy freedom sites + 5.0)

        sites
        |> Array.map (fun site -> pooled * (1.0 / site.Days + 1e-3) / (1.0 + SharedRatio * SharedRatio))

    let points (columns: string list) (sites: SiteRecord[]) : Points = Points.ofRows columns (Seq.map _.Place sites)

    /// The most probable numbers under log-normal priors, which decide where the sites are few.
    let fit (columns: string list) (all: SiteRecord[]) : Lasting =
        let variance, local = variances all
        let sites, noise = Work.evenly FittedSites all, Work.evenly FittedSites (noise all)
        let prior = [| max (0.4 * local) (0.05 * variance); 0.05 * variance; 50e3; 500.0 |]

        let lastingAt (shifts: float seq) =
            let values =
                Seq.map2 (fun centre shift -> centre * exp (Math.Clamp(shift, -8.0, 8.0))) prior shifts
                |> Array.ofSeq

            { Site = values[0]; Regional = values[1]; Length = values[2]; Height = values[3] }

        let errors =
            points columns sites
            |> Points.withColumn "(noise)" (Array.map sqrt noise)
            |> Observations.create (Array.map SiteRecord.meanError sites)

        let loss (shifts: Vector<float>) =
            let gp =
                Gp.create Mean.zero (kernel columns (lastingAt shifts) (SharedRatio * Features.raw [ "(noise)" ]))
                |> Gp.withNoise (Noise.column "(noise)")

            fst (Gp.lossAndGradient errors gp) + (shifts |> Seq.sumBy (fun shift -> shift * shift / 4.5))

        let objective = ObjectiveFunction.Value(Func<Vector<float>, float> loss)
        let start, steps = CreateVector.Dense(4, 0.0), CreateVector.Dense(4, 1.0)

        try
            lastingAt (NelderMeadSimplex.Minimum(objective, start, steps, 1e-3, 400).MinimizingPoint)
        with :? MaximumIterationsException ->
            lastingAt objective.Point
