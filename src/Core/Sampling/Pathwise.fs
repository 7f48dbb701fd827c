namespace SwaGp.Core

open System
open SwaGp.Compute

/// How paths are drawn. Start from `Paths.defaults`.
type PathOptions =
    internal
        { Features: int
          GaussianWeights: bool
          Device: Device
          White: bool
          Readings: bool
          Threads: int option
          CellSize: float option }

/// Pathwise conditioning: a prior path f becomes f(x) + k(x, X) A⁻¹ (z − f(X) − e), with e ~ N(0, Σ) and the exact kernel.
[<RequireQualifiedAccess>]
module internal Pathwise =
    let private pointKeys: Gp -> Program =
        Model.program (fun _ model -> [ KernelTree.key model.Predictors ])

    /// For each point, how many earlier ones have the same predictors.
    let replicates (gp: Gp) (points: Points) : int[] =
        let seen = Collections.Generic.Dictionary<float, int>()

        let rank (key: float) =
            seen[key] <- if seen.ContainsKey key then seen[key] + 1 else 0
            seen[key]

        Array.map rank (Program.tabulate 1 gp.Scaling points (pointKeys gp)).[0]

    /// Each reading's own stream, whatever the order of the rows. Readings at one point are told apart by their rank.
    let private readingKeys (points: float[]) (posterior: Posterior) : uint64[] =
        let keys = Array.zeroCreate points.Length

        for point, rows in Array.init points.Length id |> Array.groupBy (Array.get points) do
            for rank, row in
                rows |> Array.sortBy (fun row -> posterior.Latent[row], posterior.Noise[row]) |> Array.indexed do
                keys[row] <- Keyed.Mix(uint64 point, uint64 rank)

        keys

    /// The rows of the readings, and A⁻¹ (z − f(X) − e) for each member.
    let private solve
        (featureMap: FeatureMap)
        (prior: FieldPlan)
        (seed: Seed)
        (posterior: Posterior)
        : float[] * float[] =
        let gp, n, members = posterior.Gp, posterior.Context.Count, prior.Members
        let stations = (Program.tabulate gp.Threads gp.Scaling posterior.Context featureMap.Program)[0]
        let keys = readingKeys (Probes.identities posterior) posterior
        let misfit = Array.zeroCreate (n * members)
        use evaluator = new Float64Evaluator(prior)

        Work.blocks gp.Threads 256 n (fun start count ->
            let rows =
                Array.init featureMap.Rows (fun row -> Array.sub stations (row * n + start) count) |> Array.concat

            let paths = Array.zeroCreate<float>(members * count)
            evaluator.Evaluate(ReadOnlySpan rows, count, Span paths)

            for row in start .. start + count - 1 do
                let noise = Seed.normals members (Seed.split (int64 keys[row]) seed)
                let deviation = sqrt posterior.Noise[row]

                for index in 0 .. members - 1 do
                    misfit[row * members + index] <-
                        posterior.Latent[row] - paths[index * count + row - start] - deviation * noise[index])

        stations, Dense.solve n posterior.Factor members misfit

    /// Plain frequencies stay if they miss the posterior's spread by no more than this share.
    [<Literal>]
    let private Tolerance = 0.06

    /// The features that the members share, and the share by which they miss the posterior's spread. Where the readings
    /// leave little of the prior, what they leave lies in the spectrum's tail. If plain frequencies are then found wanting,
    /// and ones that reach into the tail do clearly better, those are taken.
    let bases (features: int) (featureMap: FeatureMap) (seed: Seed) (posterior: Posterior) : Basis[] * Lazy<float> =
        let probes = Probes.ofPosterior posterior

        let draw (depth: float option) =
            let bases = Fourier.bases depth features (Seed.child 0 seed) featureMap.Terms
            bases, lazy (Probes.error bases featureMap probes)

        let plain, plainError = draw None

        match Probes.depth probes with
        | Some depth when plainError.Value > Tolerance ->
            match draw (Some depth) with
            | deep, error when error.Value < 0.7 * plainError.Value -> deep, error
            | _ -> plain, plainError
        | _ -> plain, plainError

    let plan
        (options: PathOptions)
        (featureMap: FeatureMap)
        (bases: Basis[])
        (members: int)
        (seed: Seed)
        (posterior: Posterior)
        : FieldPlan =
        let white (seed: Seed) (key: int, deviation: int) = WhiteTerm(key, deviation, Seed.bits seed)
        let waves = Fourier.waves options.GaussianWeights members (Seed.child 0 seed) bases

        let whites =
            featureMap.Whites
            |> List.mapi (fun index -> white (seed |> Seed.child 1 |> Seed.child index))
            |> Array.ofList

        let noise = featureMap.Noise |> Option.map (white (Seed.child 2 seed)) |> Option.toArray

        let update =
            match (if options.White then Some featureMap.Covariance else featureMap.SmoothCovariance) with
            | Some covariance when posterior.Context.Count > 0 ->
                let latent = Formula [| Step(Op.Input, 0, 0, 0.0) |]
                let prior = FieldPlan(featureMap.Rows, members, featureMap.MeanRow, waves, whites, null, latent)
                let stations, weights = solve featureMap prior (Seed.child 3 seed) posterior
                let whole = StationUpdate(covariance, posterior.Context.Count, stations, weights)

                match options.CellSize with
                | Some size -> whole.Through(Zoning.create size featureMap whole posterior)
                | None -> whole
            | _ -> null

        let waves = waves |> Array.filter (fun wave -> options.White || wave.Signs.Length = 0)
        let whites = Array.append (if options.White then whites else [||]) noise
        FieldPlan(featureMap.Rows, members, featureMap.MeanRow, waves, whites, update, featureMap.Output)

    /// Whether rounding the update's terms to float32 could move z by 1e-3, or all rounding by a tenth of the posterior's
    /// spread. Nearly exact readings that lie close together have large weights that cancel. The first member stands for
    /// all, so the answer is the same for any number.
    let needsFloat64 (plan: FieldPlan) (posterior: Posterior) : bool =
        let n = posterior.Context.Count

        let variance (row: int) =
            ReadOnlySpan(posterior.Factor, row * n, row + 1).ToArray() |> Array.sumBy (fun l -> l * l)

        let term (row: int) = (variance row - posterior.Noise[row]) * plan.Update.Weights[row * plan.Members]

        let isTooCoarse (rounding: float) = rounding > 1e-3 || Probes.isSwamped rounding (Probes.ofPosterior posterior)

        not (isNull plan.Update)
        && isTooCoarse (1e-6 * sqrt (Seq.sum (Seq.init n (fun row -> pown (term row) 2))))
