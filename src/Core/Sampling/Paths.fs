namespace SwaGp.Core

open System
open System.Numerics.Tensors
open SwaGp.Compute

/// Members drawn from a posterior. Each is a function, with the same value at a point whatever else is asked with it.
[<ReferenceEquality>]
type Ensemble =
    internal
        {
            Gp: Gp
            Inputs: string list
            FeatureMap: FeatureMap
            Plan: FieldPlan
            /// What gives the evaluator its rows.
            Rows: Lazy<Program>
            Evaluator: Lazy<IFieldEvaluator>
            Threads: int
            Device: string
            Notices: Lazy<string list>
            /// Of a local posterior: its patches, and the members of each. They share one prior path, and differ in its update.
            Local: (Patches * (int -> Ensemble)) option
        }

/// Draws ensembles with Fourier features and pathwise conditioning, at a cost that is linear in the number of points.
[<RequireQualifiedAccess>]
module Paths =
    /// 2048 features, on the best device, of the process with its white terms and without the readings' noise.
    let defaults: PathOptions =
        { Features = 2048
          GaussianWeights = false
          Device = Device.Auto
          White = true
          Readings = false
          Threads = None
          CellSize = None }

    /// Sets the number of features: the sines and cosines of half as many frequencies, shared between the kernel's terms.
    let withFeatures (features: int) (options: PathOptions) : PathOptions =
        requireRange "The number of features" 2 Limits.Features features
        { options with Features = features }

    /// Gives every feature a normal weight, as in the paper. By default terms of 256 features or more have weights of ±1,
    /// which give the same mean and covariance in half the time.
    let withGaussianWeights (options: PathOptions) : PathOptions = { options with GaussianWeights = true }

    /// Sets the device.
    let withDevice (device: Device) (options: PathOptions) : PathOptions = { options with Device = device }

    /// Sets the threads that evaluate the members (default: the model's). 1 suits a caller who shares out the chunks.
    let withThreads (threads: int) (options: PathOptions) : PathOptions =
        Work.requireThreads threads
        { options with Threads = Some threads }

    /// Says that the points will be a grid's cells of this size in metres, with neighbours side by side. Given 256 to 2,048
    /// readings, each zone of a fine grid then needs only some of them, and members stay within 1e-3 in z. A value still
    /// depends on no other point, but scattered points become much slower. Position must be easting and northing, or earth-centred.
    let withCellSize (metres: float) (options: PathOptions) : PathOptions =
        requirePositive "The size of a cell" metres
        { options with CellSize = Some metres }

    /// Leaves out the kernel's white terms: smoother maps, with too little spread for a point.
    let withoutWhite (options: PathOptions) : PathOptions = { options with White = false }

    /// Draws new readings, noise included, rather than the process itself. Where a point comes twice in one call, each
    /// of its readings has noise of its own.
    let ofReadings (options: PathOptions) : PathOptions = { options with Readings = true }

    /// What a user should know before drawing a model's members with these options.
    let notices (options: PathOptions) (gp: Gp) : string list =
        [ if not options.White && (KernelTree.withoutWhite gp.Kernel).IsNone then
              "All of this model's spread is white, as nnpp's is. Without the white terms every member is the median, "
              + "with no spread, and every probability is 0 or 1." ]

    let private spectrumNotices: Gp -> string list =
        Work.memoise (fun gp ->
            [ for profile, spectrum in KernelTree.profiles gp.Kernel do
                  for fault in Spectrum.mismatch profile spectrum |> Option.toList ->
                      $"A kernel's spectrum does not belong to its profile, so the members' covariance is wrong: {fault}." ])

    let private spreadNotices (features: int) (error: float) : string list =
        [ if error > 0.12 then
              $"Between the readings, the members' spread is off by a factor of about %.2f{exp error}, either way: "
              + $"{features} features are too few for this posterior. Use more, or its exact distribution." ]

    let private ofExact
        (options: PathOptions)
        (featureMap: FeatureMap, bases: Basis[], error: Lazy<float>)
        (members: int)
        (seed: Seed)
        (posterior: Posterior)
        : Ensemble =
        let struct (kind, name) = Device.resolve options.Device
        let gp, context = posterior.Gp, posterior.Context
        let plan = Pathwise.plan options featureMap bases members seed posterior
        let precise = Pathwise.needsFloat64 plan posterior

        { Gp = gp
          Inputs = Model.inputs options.Readings gp
          FeatureMap = featureMap
          Plan = plan
          Rows =
            lazy
                (if precise then
                     featureMap.Program
                 else
                     RoundedRows.choose featureMap plan.Waves plan.Update gp context)
          Notices =
            lazy (notices options gp @ List.distinct (spectrumNotices gp) @ spreadNotices options.Features error.Value)
          Threads = defaultArg options.Threads gp.Threads
          Evaluator =
            lazy
                (if precise then
                     new Float64Evaluator(plan) :> IFieldEvaluator
                 else
                     Devices.Create(plan, kind))
          Device = if precise then "CPU, in float64, since the readings are too exact for float32" else name
          Local = None }

    /// Draws members with the given options.
    let drawWith (options: PathOptions) (members: int) (seed: Seed) (posterior: Posterior) : Ensemble =
        requireRange "The number of members" 1 Limits.Members members

        let sets, readings =
            match posterior.Local with
            | Some local -> min local.Patches.Count (Patches.kept local.Patches), Patches.Size
            | None -> 1, posterior.Context.Count

        let weights = float sets * float members * float (options.Features + 2 * readings)
        requireMemory "The members' weights" (16.0 * weights) "Use fewer members or features."

        if weights > 1e9 then
            refuse
                $"{members} members of {options.Features} features are more than a billion weights. Use fewer of either."

        let gp = posterior.Gp
        let featureMap = if options.Readings then FeatureMap.ofReadings gp else FeatureMap.ofProcess gp

        let drawLike (options: PathOptions) (typical: Posterior) =
            let bases, error = Pathwise.bases options.Features featureMap seed typical
            ofExact options (featureMap, bases, error) members seed

        match posterior.Local with
        | None -> drawLike options posterior posterior
        | Some local ->
            // The model may have been exchanged for one of the same process.
            let serial = { gp with Threads = 1 }
            let typical = { local.Typical with Gp = serial }
            let draw = drawLike { options with CellSize = None } typical
            let ofPatch (patch: int) = { draw { local.Solve patch with Gp = serial } with Threads = 1 }

            { draw typical with
                Threads = defaultArg options.Threads gp.Threads
                Local = Some(local.Patches, Patches.recent local.Patches ofPatch) }

    /// Draws members. Member i is the same for any number of members.
    let draw (members: int) (seed: Seed) (posterior: Posterior) : Ensemble = drawWith defaults members seed posterior

    /// The number of members.
    let members (ensemble: Ensemble) : int = ensemble.Plan.Members

    /// What evaluates the members, such as "CPU, AVX-512".
    let device (ensemble: Ensemble) : string = ensemble.Device

    /// What a user should know of these members: `notices`, a spectrum that does not belong to its profile, and a spread
    /// that differs from the exact posterior's by more than 12% at points between the readings.
    let noticesOf (ensemble: Ensemble) : string list = ensemble.Notices.Value

    /// Sets to zero the rows of the points that have a value that is not finite, and returns those points.
    let private blank (rows: View) : int[] =
        if TensorPrimitives.IsFiniteAll<float>(rows.Span) then
            [||]
        else
            let broken (point: int) =
                seq { 0 .. rows.Rows - 1 } |> Seq.exists (fun row -> not (Double.IsFinite(rows.Row(row)[point])))

            let points = Array.init rows.Columns id |> Array.filter broken

            for row in 0 .. rows.Rows - 1 do
                for point in points do
                    rows.Row(row)[point] <- 0.0

            points

    /// Evaluates block by block. A point with a missing predictor is marked as missing; any other failure is refused.
    let private evaluate
        (program: Program)
        (block: int)
        (points: Points)
        (ensemble: Ensemble)
        (fill: View -> int -> unit)
        (mark: int -> unit)
        : unit =
        let gp, targets = ensemble.Gp, Model.select ensemble.Inputs points
        let columns = Array.ofSeq targets.Columns.Values

        let replicates =
            ensemble.FeatureMap.Noise |> Option.map (fun (row, _) -> row, Pathwise.replicates gp targets)

        let separate (rows: View) (start: int) (row: int, ranks: int[]) =
            let keys = rows.Row row

            for point in 0 .. keys.Length - 1 do
                keys[point] <- keys[point] + float ranks[start + point]

        Work.blocks ensemble.Threads block points.Count (fun start count ->
            Program.run (Bindings.range gp.Scaling start count targets) program (fun results ->
                let broken = blank results[0]
                replicates |> Option.iter (separate results[0] start)
                fill results[0] start

                for point in broken do
                    if not (columns |> Array.exists (fun values -> Double.IsNaN values[start + point])) then
                        Model.refuseResult "value" (start + point) points

                    mark (start + point)))

    let private allocate (size: float) (points: Points) (ensemble: Ensemble) : 'Value[][] =
        let bytes = size * float points.Count * float (members ensemble)

        if bytes > 1e7 then
            requireMemory $"{members ensemble} members at {points.Count} points" bytes "Evaluate the points in chunks."

        Array.init (members ensemble) (fun _ -> GC.AllocateUninitializedArray points.Count)

    /// Writes the weighted mean of the patches' members.
    let inline private blend
        (ofWeight: float -> ^Value)
        (valuesAt: Points -> Ensemble -> ^Value[][])
        (fields: ^Value[][])
        (points: Points)
        (ensemble: Ensemble)
        : unit =
        let patches, ofPatch = ensemble.Local.Value
        let targets = Model.select ensemble.Inputs points
        fields |> Array.iter (fun field -> Array.Clear(field, 0, points.Count))

        for share, parts in
            Patches.map ensemble.Threads (fun patch some -> valuesAt some (ofPatch patch)) targets patches do
            for field, part in Array.zip fields parts do
                for index in 0 .. part.Length - 1 do
                    field[share.Places[index]] <-
                        field[share.Places[index]] + ofWeight share.Weights[index] * part[index]

    /// Writes member m at point p to `fields[m][p]`, in float32 and the readings' units. The arrays may be longer than
    /// needed, so that one set serves every chunk of a large grid. A point with a missing predictor gets NaN.
    let rec fill (fields: float32[][]) (points: Points) (ensemble: Ensemble) : unit =
        if
            fields.Length <> members ensemble
            || fields |> Array.exists (fun field -> field.Length < points.Count)
        then
            refuse $"The ensemble needs {members ensemble} arrays of at least {points.Count} values."

        if ensemble.Local.IsSome then
            blend float32 at fields points ensemble
        else
            let evaluator = ensemble.Evaluator.Value
            let write (rows: View) (start: int) = evaluator.Evaluate(rows.Span, rows.Columns, fields, start)

            evaluate ensemble.Rows.Value evaluator.Block points ensemble write (fun point ->
                fields |> Array.iter (fun field -> field[point] <- nanf))

    /// The members at the points, as `[member][point]`. See `fill`.
    and at (points: Points) (ensemble: Ensemble) : float32[][] =
        let fields = allocate 4.0 points ensemble
        fill fields points ensemble
        fields

    /// The same members in float64, on the CPU: slower, and the reference for `at`.
    let rec atFloat64 (points: Points) (ensemble: Ensemble) : float[][] =
        let fields = allocate 8.0 points ensemble
        use evaluator = new Float64Evaluator(ensemble.Plan)

        let write (rows: View) (start: int) =
            let block = Array.zeroCreate<float>(fields.Length * rows.Columns)
            evaluator.Evaluate(rows.Span, rows.Columns, Span block)

            fields
            |> Array.iteri (fun index field -> Array.blit block (index * rows.Columns) field start rows.Columns)

        if ensemble.Local.IsSome then
            blend id atFloat64 fields points ensemble
        else
            evaluate ensemble.FeatureMap.Program 256 points ensemble write (fun point ->
                fields |> Array.iter (fun field -> field[point] <- nan))

        fields
