using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>Dense linear algebra on row-major matrices.</summary>
internal static unsafe class Matrices
{
    /// <summary>c (m×n) = op(a)·op(b). An entry's bits depend only on its own row of op(a) and column of op(b).</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Multiply(
        int m,
        int n,
        int k,
        ReadOnlySpan<double> a,
        bool transposeA,
        ReadOnlySpan<double> b,
        bool transposeB,
        Span<double> c
    )
    {
        Doubles.Require(a, (long)m * k);
        Doubles.Require(b, (long)k * n);
        Doubles.Require(c, (long)m * n);
        fixed (
            double* pa = a,
                pb = b,
                pc = c
        )
        {
            Multiply(m, n, k, transposeA ? new(pa, 1, m) : new(pa, k), transposeB ? new(pb, 1, k) : new(pb, n), new(pc, n));
        }
    }

    /// <summary>c (m×n) = a·bᵀ for rows of length k. Unlike those of Multiply, its bits depend on the registers' width.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void DotRows(int m, int n, int k, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> c)
    {
        Doubles.Require(a, (long)m * k);
        Doubles.Require(b, (long)n * k);
        Doubles.Require(c, (long)m * n);
        fixed (
            double* pa = a,
                pb = b,
                pc = c
        )
        {
            DotRows(m, n, k, new Strided(pa, k), new(pb, k), new(pc, n));
        }
    }

    /// <summary>The same for rows that lie apart.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void DotRows(int m, int n, int k, Strided a, Strided b, Strided c)
    {
        switch (Doubles.Width)
        {
            case 8:
                RowProducts<Doubles512>.Fill(m, n, k, a, b, c);
                break;
            case 4:
                RowProducts<Doubles256>.Fill(m, n, k, a, b, c);
                break;
            default:
                RowProducts<Doubles128>.Fill(m, n, k, a, b, c);
                break;
        }
    }

    /// <summary>
    /// Replaces the lower triangle by l, where l·lᵀ is the matrix, and the upper by zeros: the same bits for any number of threads.
    /// Gives −1, or the first pivot that is not positive; the whole matrix is then spoilt.
    /// </summary>
    public static int Cholesky(int n, Span<double> a, int threads)
    {
        Doubles.Require(a, (long)n * n);
        fixed (double* pa = a)
        {
            return Doubles.Width switch
            {
                8 => Triangular<Doubles512>.Cholesky(n, new(pa, n), threads),
                4 => Triangular<Doubles256>.Cholesky(n, new(pa, n), threads),
                _ => Triangular<Doubles128>.Cholesky(n, new(pa, n), threads),
            };
        }
    }

    /// <summary>Replaces a lower triangular matrix by its inverse.</summary>
    public static void InvertLower(int n, Span<double> l, int threads)
    {
        Doubles.Require(l, (long)n * n);
        fixed (double* pl = l)
        {
            switch (Doubles.Width)
            {
                case 8:
                    Triangular<Doubles512>.Invert(n, new(pl, n), threads);
                    break;
                case 4:
                    Triangular<Doubles256>.Invert(n, new(pl, n), threads);
                    break;
                default:
                    Triangular<Doubles128>.Invert(n, new(pl, n), threads);
                    break;
            }
        }
    }

    /// <summary>l·b or lᵀ·b, for l with zeros above its diagonal. A column's bits do not depend on the other columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void MultiplyLower(
        int n,
        ReadOnlySpan<double> l,
        bool transpose,
        int columns,
        ReadOnlySpan<double> b,
        Span<double> result
    )
    {
        Doubles.Require(l, (long)n * n);
        Doubles.Require(b, (long)n * columns);
        Doubles.Require(result, (long)n * columns);

        // Short bands waste less on the zeros, and tall ones read b less often.
        var band = n <= 256 ? 12 : 64;
        fixed (
            double* pl = l,
                pb = b,
                pr = result
        )
        {
            Strided left = transpose ? new(pl, 1, n) : new(pl, n),
                right = new(pb, columns),
                target = new(pr, columns);
            for (var i = 0; i < n; i += band)
            {
                var rows = Math.Min(band, n - i);
                var (from, to) = transpose ? (i, n) : (0, i + rows);
                Multiply(rows, columns, to - from, left.From(i, from), right.From(from, 0), target.From(i, 0));
            }
        }
    }

    /// <summary>Replaces b by l⁻¹·b or l⁻ᵀ·b. A column's bits do not depend on the other columns.</summary>
    public static void SolveLower(int n, ReadOnlySpan<double> l, bool transpose, int columns, Span<double> b)
    {
        Doubles.Require(l, (long)n * n);
        Doubles.Require(b, (long)n * columns);
        fixed (
            double* pl = l,
                pb = b
        )
        {
            Strided left = new(pl, n),
                right = new(pb, columns);
            if (transpose)
            {
                // Read from its last entry backwards, lᵀ is lower triangular too.
                left = new(left.At(n - 1, n - 1), -1, -n);
                right = new(right.At(n - 1, 0), -columns);
            }

            switch (Doubles.Width)
            {
                case 8:
                    Triangular<Doubles512>.Solve(n, left, columns, right);
                    break;
                case 4:
                    Triangular<Doubles256>.Solve(n, left, columns, right);
                    break;
                default:
                    Triangular<Doubles128>.Solve(n, left, columns, right);
                    break;
            }
        }
    }

    /// <summary>The sum of squares down each column.</summary>
    public static void ColumnSquares(int rows, int columns, ReadOnlySpan<double> a, Span<double> result)
    {
        Doubles.Require(a, (long)rows * columns);
        result[..columns].Clear();
        fixed (
            double* pa = a,
                pr = result
        )
        {
            switch (Doubles.Width)
            {
                case 8:
                    AddSquares<Doubles512>(rows, columns, pa, pr);
                    break;
                case 4:
                    AddSquares<Doubles256>(rows, columns, pa, pr);
                    break;
                default:
                    AddSquares<Doubles128>(rows, columns, pa, pr);
                    break;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Multiply(int m, int n, int k, Strided a, Strided b, Strided c)
    {
        switch (Doubles.Width)
        {
            case 8:
                MatrixProduct<Doubles512>.Blocked(m, n, k, a, b, c, Update.Set);
                break;
            case 4:
                MatrixProduct<Doubles256>.Blocked(m, n, k, a, b, c, Update.Set);
                break;
            default:
                MatrixProduct<Doubles128>.Blocked(m, n, k, a, b, c, Update.Set);
                break;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void AddSquares<T>(int rows, int columns, double* a, double* sums)
        where T : unmanaged, IDoubles<T>
    {
        for (var i = 0; i < rows; i++, a += columns)
        {
            var j = 0;
            for (; j <= columns - T.Count; j += T.Count)
            {
                var x = T.Load(a + j);
                T.Store(sums + j, T.MultiplyAdd(x, x, T.Load(sums + j)));
            }

            for (; j < columns; j++)
            {
                sums[j] = double.MultiplyAddEstimate(a[j], a[j], sums[j]);
            }
        }
    }
}
