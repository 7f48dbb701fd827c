namespace SwaGp.Core

open System
open SwaGp.Compute

/// Seen from one district, the readings act through few directions of v = L⁻¹k: those of the near readings, and those of
/// the posterior means at the nearest, which carry what all the others say about the district. Random probes measure the
/// rest of ‖v‖² at each point, so the short cut is checked wherever it is taken.
[<RequireQualifiedAccess>]
module internal Districts =
    /// The most readings within a district.
    [<Literal>]
    let private Size = 8

    [<Literal>]
    let private Near = 96

    [<Literal>]
    let private Nearest = 36

    /// So many probes understate a tail tenfold with a probability of 5e-7.
    [<Literal>]
    let private Probes = 18

    /// Fewer readings gain nothing, and the districts of more would take much memory.
    let private suits (readings: int) : bool = readings >= 320 && readings <= 2048

    /// The means of groups of places, from halving them along their widest row.
    let rec private centres (places: float[][]) : float[] list =
        let rows = Array.transpose places

        if places.Length <= Size then
            [ Array.map Array.average rows ]
        else
            let widest = Array.maxBy (fun (row: float[]) -> Array.max row - Array.min row) rows
            let sorted = Array.zip widest places |> Array.sortBy fst |> Array.map snd
            Array.splitInto 2 sorted |> List.ofArray |> List.collect centres

    let private ofRows (rows: float[][]) : Matrix =
        { Rows = rows.Length; Columns = rows[0].Length; Values = Array.concat rows }

    /// A B, or A Bᵀ.
    let private times (transposed: bool) (a: Matrix) (b: Matrix) : Matrix =
        let c = Matrix.zero a.Rows (if transposed then b.Rows else b.Columns)

        Matrices.Multiply(
            c.Rows,
            c.Columns,
            a.Columns,
            ReadOnlySpan a.Values,
            false,
            b.Values,
            transposed,
            Span c.Values
        )

        c

    /// C⁻¹, for which C⁻¹ B has orthonormal rows.
    let private normaliser (b: Matrix) : Matrix option =
        let gram = times true b b

        Cholesky.tryCreate 1 gram (Array.create b.Rows (1e-11 * Array.max gram.Diagonal))
        |> Option.filter (fun factor -> factor.Jitter = 0.0)
        |> Option.map _.Inverse.Value

    /// The rows of B, less their parts along the orthonormal rows of Q.
    let private without (q: Matrix) (b: Matrix) : Matrix = Matrix.subtract b (times false (times true b q) q)

    let private district (a: Cholesky) (probes: Matrix) (order: int[]) : District option =
        let n, inverse, near = a.Lower.Rows, a.Inverse.Value, Array.take Near order
        let nearRows = ofRows [| for i in near -> Array.sub a.Lower.Values (i * n) n |]

        normaliser nearRows
        |> Option.bind (fun nearInverse ->
            let known = Matrix.lowerTimes nearInverse nearRows

            let means =
                without known (ofRows [| for j in Array.take Nearest order -> Array.init n (fun i -> inverse[i, j]) |])

            normaliser means
            |> Option.map (fun meanInverse ->
                let far = Matrix.lowerTimes meanInverse means
                let onCovariances (rows: Matrix) = (times false rows inverse).Values

                District(
                    near,
                    nearInverse.Values,
                    onCovariances far,
                    onCovariances (probes |> without known |> without far)
                )))

    /// The districts of some readings, or null if they would not pay.
    let create (a: Cholesky) (update: StationUpdate) : Districts =
        let n, rows = update.Count, update.Covariance.StationaryRows()

        if rows.Length = 0 || not (suits n) then
            null
        else
            let places = Array.init n (fun i -> rows |> Array.map (fun row -> update.Stations[row * n + i]))
            let all, scale = Array.ofList (centres places), 1.0 / sqrt (float Probes)

            let probes =
                { Rows = Probes
                  Columns = n
                  Values = Seed.normals (Probes * n) (Seed 0L) |> Array.map ((*) scale) }

            let make (index: int) =
                let distances =
                    places
                    |> Array.map (fun place -> Numerics.Tensors.TensorPrimitives.Distance<float>(place, all[index]))

                Array.init n id |> Array.sortBy (Array.get distances) |> district a probes |> Option.toObj

            Districts(rows, all, make)
