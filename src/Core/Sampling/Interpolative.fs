namespace SwaGp.Core

open System
open System.Buffers
open System.Numerics.Tensors
open SwaGp.Compute

/// An interpolative decomposition (Cheng, Gimbutas, Martinsson and Rokhlin, 2005): of n functions, a few whose combinations
/// give all the others. They are the pivots of a Cholesky factorisation G = L Lᵀ of the functions' products over a design.
[<RequireQualifiedAccess>]
module internal Interpolative =
    /// Pivots are taken this many at a time between two looks at the trial.
    [<Literal>]
    let private Round = 8

    /// The lower triangle of A Aᵀ, in bands of rows. Entry (i, j) stands at the start of i's band, plus its place there.
    [<Literal>]
    let private Band = 64

    /// Lends an array of at least this length, with any contents.
    let borrow (length: int) (job: float[] -> 'Result) : 'Result =
        let values = ArrayPool<float>.Shared.Rent length
        let result = job values
        ArrayPool<float>.Shared.Return values
        result

    let private products (n: int) (width: int) (design: float[]) (target: float[]) : unit =
        for first in 0..Band .. n - 1 do
            let last = min n (first + Band)
            let band = ReadOnlySpan(design, first * width, (last - first) * width)
            Matrices.Multiply(last - first, last, width, band, false, design, true, target.AsSpan(first * n))

    let inline private product (n: int) (gram: float[]) (i: int) (j: int) : float =
        let row, column = max i j, min i j
        let first = row / Band * Band
        gram[first * n + (row - first) * min n (first + Band) + column]

    /// Adds a row to R = Lᵀ, and takes its squares off what is left of the diagonal.
    let private eliminate (gram: float[]) (left: float[]) (r: float[]) (row: int) (pivot: int) : unit =
        let n, scale = left.Length, 1.0 / sqrt left[pivot]
        let own = Array.init row (fun k -> r[k * n + pivot])
        Matrices.Multiply(1, n, row, ReadOnlySpan own, false, ReadOnlySpan(r, 0, row * n), false, Span(r, row * n, n))

        for i in 0 .. n - 1 do
            let entry = if left[i] > -infinity then scale * (product n gram i pivot - r[row * n + i]) else 0.0
            r[row * n + i] <- entry
            left[i] <- left[i] - entry * entry

        left[pivot] <- -infinity

    /// L_P, of some pivots P over their own columns from the first on.
    let private corner (n: int) (r: float[]) (pivots: int[]) (first: int) : float[] =
        let count = pivots.Length
        let lower = Array.zeroCreate (count * count)

        for column in 0 .. count - 1 do
            for row in column .. count - 1 do
                lower[row * count + column] <- r[(first + column) * n + pivots[row]]

        lower

    /// Takes off the trial's residuals E what the last pivots P give of them: E − L L_P⁻¹ E_P, over their columns of L.
    let private reduce (n: int) (r: float[]) (pivots: int[]) (first: int) (width: int, trial: float[]) : unit =
        borrow (pivots.Length * width) (fun own ->
            pivots
            |> Array.iteri (fun index pivot -> Array.blit trial (pivot * width) own (index * width) width)

            Matrices.SolveLower(pivots.Length, ReadOnlySpan(corner n r pivots first), false, width, Span own)

            borrow (n * width) (fun given ->
                let rows = ReadOnlySpan(r, first * n, pivots.Length * n)
                Matrices.Multiply(n, width, pivots.Length, rows, true, own, false, Span given)

                Elementwise.Binary(
                    Op.Subtract,
                    ReadOnlySpan(trial, 0, n * width),
                    ReadOnlySpan(given, 0, n * width),
                    Span(trial, 0, n * width)
                )))

    let private largestResidual (n: int) (width: int, trial: float[]) : float =
        let squares = Array.zeroCreate width
        Matrices.ColumnSquares(n, width, ReadOnlySpan trial, Span squares)
        sqrt (TensorPrimitives.Max(ReadOnlySpan squares))

    /// L_P⁻ᵀ Lᵀ W: weights of the pivots that give what W gives of all the functions.
    let private fold (r: float[]) (pivots: int[]) (weights: Matrix) : Matrix =
        let folded, n = Matrix.zero pivots.Length weights.Columns, weights.Rows

        Matrices.Multiply(
            folded.Rows,
            folded.Columns,
            n,
            ReadOnlySpan r,
            false,
            weights.Values,
            false,
            Span folded.Values
        )

        Matrices.SolveLower(folded.Rows, ReadOnlySpan(corner n r pivots 0), true, folded.Columns, Span folded.Values)
        folded

    /// The fewest functions, if no more than `most`, that leave residuals whose root sum of squares is within the tolerance at
    /// every point of the trial; and their weights. Design and trial are a number of points and a row of values for each
    /// function. The trial is overwritten.
    let compress
        (tolerance: float)
        (most: int)
        (width: int, design: float[])
        (trial: int * float[])
        (weights: Matrix)
        : (int[] * Matrix) option =
        let n = weights.Rows

        let choose (gram: float[]) (r: float[]) =
            products n width design gram
            let left, pivots = Array.init n (fun i -> product n gram i i), ResizeArray()

            let take () =
                let pivot = TensorPrimitives.IndexOfMax(ReadOnlySpan left)
                let isSound = pivots.Count < most && left[pivot] > 1e-15 * product n gram pivot pivot

                if isSound then
                    eliminate gram left r pivots.Count pivot
                    pivots.Add pivot

                isSound

            // The trial is not worth a look while the design's mean residual is above a fifth of the tolerance.
            let isPromising () = 25.0 * Array.sumBy (max 0.0) left <= float width * tolerance * tolerance

            let rec proceed (tried: int) =
                let isLast = not (Seq.forall (fun _ -> take ()) (seq { 1..Round }))

                if isLast || isPromising () then
                    reduce n r (pivots.GetRange(tried, pivots.Count - tried).ToArray()) tried trial

                    if largestResidual n trial <= tolerance then
                        Some(pivots.ToArray(), fold r (pivots.ToArray()) weights)
                    elif isLast then
                        None
                    else
                        proceed pivots.Count
                else
                    proceed tried

            proceed 0

        borrow (n * n) (fun gram -> borrow (n * most) (choose gram))
