namespace SwaGp.Core

open System
open MathNet.Numerics.Distributions
open SwaGp.Compute

/// Random features ζ with E[ζ(x) ζ̄(x′)] = k(x, x′). A stationary factor gives exp(i ω·u), a linear one a·h with
/// E[aaᵀ] = I, a white one a sign keyed by the point. Products multiply their factors' features; sums stand side by side.
[<RequireQualifiedAccess>]
module internal Fourier =
    /// Makes the mean of aaᵀ exactly I, and with it the prior's variance.
    let private whiten (count: int) (vectors: float[][]) : float[][] =
        let width, flat = vectors.Length, Array.concat vectors
        let moments = Array.zeroCreate (width * width)
        Matrices.Multiply(width, width, count, ReadOnlySpan flat, false, ReadOnlySpan flat, true, Span moments)
        let factor = moments |> Array.map (fun sum -> sum / float count)

        // A few vectors may not span the space. Those stay as they are, right on average.
        if Matrices.Cholesky(width, Span factor, 1) < 0 && Seq.forall (fun i -> factor[i * width + i] > 1e-3) (seq { 0 .. width - 1 }) then
            Matrices.SolveLower(width, ReadOnlySpan factor, false, count, Span flat)

        Array.chunkBySize count flat

    /// Without a stationary factor a kernel has finitely many features: the products of its linear factors' entries.
    let private exactCount (term: Term) : int option =
        let count = term.Amplitudes |> List.fold (fun count rows -> count * float rows.Length) 1.0
        if term.Phases.IsEmpty && count <= 256.0 then Some(int count) else None

    let private basisVectors (count: int) (amplitudes: int[] list) : float[][] list =
        let vectors (stride: int) (rows: int[]) =
            let entry (row: int) (index: int) = if index / stride % rows.Length = row then 1.0 else 0.0
            Array.init rows.Length (fun row -> Array.init count (entry row)), stride * rows.Length

        List.mapFold vectors 1 amplitudes |> fst

    /// The frequencies and the amplitude vectors, one array a coordinate.
    let private randomVectors (count: int) (seed: Seed) (term: Term) : float[][] * float[][] list =
        let normals (dimension: int) = Sobol.coordinate count dimension seed |> Array.map (fun u -> Normal.InvCDF(0.0, 1.0, u))

        let frequencies (dimension: int) (spectrum: Spectrum, rows: int[]) =
            let scales = Spectrum.scales (Sobol.coordinate count dimension seed) spectrum
            let first = if spectrum.Mixture = Gaussian then dimension else dimension + 1
            Array.init rows.Length (fun row -> Array.map2 (*) scales (normals (first + row))), first + rows.Length

        // Signs give all frequencies a like amplitude. Normal entries would let a few stand out, as stripes in the field.
        let signs (dimension: int) =
            Array.init count (fun index -> if Seed.uniform index (Seed.child dimension seed) < 0.5 then -1.0 else 1.0)

        let amplitudes (dimension: int) (rows: int[]) =
            match rows.Length with
            | 1 -> [| Array.create count 1.0 |], dimension
            | width -> whiten count (Array.init width (fun row -> signs (dimension + row))), dimension + width

        let phases, used = List.mapFold frequencies 0 term.Phases
        Array.concat phases, fst (List.mapFold amplitudes used term.Amplitudes)

    let private wave (frequencies: int) (members: int) (seed: Seed) (term: Term) : WaveTerm =
        let count, (phases, amplitudes), scale =
            match exactCount term with
            | Some count when term.Keys.IsEmpty -> count, ([||], basisVectors count term.Amplitudes), 1.0
            | _ -> frequencies, randomVectors frequencies (Seed.child 0 seed) term, 1.0 / sqrt (float frequencies)

        let byFrequency (coordinates: float[][]) = Dense.ofColumns count coordinates.Length (Array.get coordinates)

        // Each member has a stream of its own, so it is the same among any number of others.
        let weights (part: int) =
            let drawn = Dense.ofColumns count members (fun index -> seed |> Seed.child part |> Seed.child index |> Seed.normals count)
            Elementwise.Binary(Op.Multiply, ReadOnlySpan drawn, ReadOnlySpan [| scale |], Span drawn)
            drawn

        WaveTerm(
            count,
            term.Phases |> List.map snd |> Array.concat,
            byFrequency phases,
            [| for rows, vectors in List.zip term.Amplitudes amplitudes -> Amplitude(rows, byFrequency vectors) |],
            [| for index, key in List.indexed term.Keys -> KeyedSign(key, Seed.bits (Seed.child (3 + index) seed)) |],
            weights 1,
            weights 2
        )

    /// Prior paths for each term. The terms that need random features share features / 2 frequencies equally.
    let waves (features: int) (members: int) (seed: Seed) (terms: Term list) : WaveTerm[] =
        let random = terms |> List.filter (fun term -> (exactCount term).IsNone || not term.Keys.IsEmpty)
        let frequencies = max 1 (features / 2 / max 1 random.Length)
        [| for index, term in List.indexed terms -> wave frequencies members (Seed.child index seed) term |]
