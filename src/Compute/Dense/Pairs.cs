using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static SwaGp.Compute.PairTerms;

namespace SwaGp.Compute;

/// <summary>Measures between pairs of points, and their pullbacks. In u a row is a feature and a column is a point.</summary>
internal static unsafe class Pairs
{
    [ThreadStatic]
    private static Workspace sums;

    /// <summary>Squared distances, from direct differences, so that large coordinates lose nothing.</summary>
    public static void Distances(PairLayout layout, int dims, ReadOnlySpan<double> u, Span<double> result) =>
        Fill<Distance>(layout, dims, u, result);

    public static void Dots(PairLayout layout, int dims, ReadOnlySpan<double> u, Span<double> result) => Fill<Dot>(layout, dims, u, result);

    /// <summary>1 where the keys are equal, and 0 elsewhere.</summary>
    public static void Same(PairLayout layout, ReadOnlySpan<double> keys, Span<double> result) => Fill<Equal>(layout, 1, keys, result);

    /// <summary>The gradient by u of Σ slope·distance over a triangle, whose padding is zero.</summary>
    public static void DistancesPullback(
        PairLayout layout,
        int dims,
        ReadOnlySpan<double> u,
        ReadOnlySpan<double> slope,
        Span<double> result
    ) => Pull<Distance>(layout, dims, u, slope, result);

    /// <summary>The gradient by u of Σ slope·dot over a triangle, whose padding is zero.</summary>
    public static void DotsPullback(PairLayout layout, int dims, ReadOnlySpan<double> u, ReadOnlySpan<double> slope, Span<double> result) =>
        Pull<Dot>(layout, dims, u, slope, result);

    /// <summary>Σ slope(i, j)·uⱼ over j ≤ i, for each feature and each of n points. The triangle's padding is zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void HalfDotsPullback(int n, int dims, ReadOnlySpan<double> u, ReadOnlySpan<double> slope, Span<double> result)
    {
        Doubles.Require(u, (long)dims * n);
        Doubles.Require(slope, PairLayout.RowStart(n));
        Doubles.Require(result, (long)dims * n);
        fixed (
            double* pu = u,
                ps = slope,
                pr = result
        )
        {
            for (var i = 0; i < n; i += PairLayout.Padding)
            {
                var rows = Math.Min(PairLayout.Padding, n - i);
                Matrices.DotRows(dims, rows, i + rows, new Strided(pu, n), PairLayout.RowsFrom(ps, i), new(pr + i, n));
            }
        }
    }

    /// <summary>The full symmetric matrix of a triangle.</summary>
    public static void Unpack(int n, ReadOnlySpan<double> triangle, Span<double> full)
    {
        Doubles.Require(full, (long)n * n);
        for (var i = 0; i < n; i++)
        {
            triangle.Slice(PairLayout.RowStart(i), i + 1).CopyTo(full[(i * n)..]);
        }

        fixed (double* start = full)
        {
            Triangular<Doubles128>.Mirror(n, new(start, n));
        }
    }

    private static void Fill<TTerm>(PairLayout layout, int dims, ReadOnlySpan<double> u, Span<double> result)
        where TTerm : struct, ITerm
    {
        Doubles.Require(u, (long)dims * layout.Points);
        Doubles.Require(result, layout.Length);
        fixed (
            double* pu = u,
                pr = result
        )
        {
            switch (Doubles.Width)
            {
                case 8:
                    Fill<Doubles512, TTerm>(layout, dims, pu, pr);
                    break;
                case 4:
                    Fill<Doubles256, TTerm>(layout, dims, pu, pr);
                    break;
                default:
                    Fill<Doubles128, TTerm>(layout, dims, pu, pr);
                    break;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Fill<T, TTerm>(PairLayout layout, int dims, double* u, double* result)
        where T : unmanaged, IDoubles<T>
        where TTerm : struct, ITerm
    {
        var (n, rows) = (layout.Points, layout.Rows);
        if (layout.Shape == PairShape.Diagonal)
        {
            FillDiagonal<T, TTerm>(n, dims, u, result);
            return;
        }

        var triangle = layout.Shape == PairShape.Triangle;
        var others = triangle ? u : u + rows;
        for (var i = 0; i < rows; i += 4)
        {
            // Four rows share each load. Past the last row, that row is done again.
            nint second = Math.Min(1, rows - 1 - i),
                third = Math.Min(2, rows - 1 - i),
                fourth = Math.Min(3, rows - 1 - i);
            var length = triangle ? (i & -PairLayout.Padding) + PairLayout.Padding : n - rows;
            var known = triangle ? Math.Min(length, n) : length;
            var row = result + (triangle ? PairLayout.RowStart(i) : i * length);
            var tiled = fourth == 3 ? known & (-2 * T.Count) : 0;
            FillTiles<T, TTerm>(tiled, dims, n, u + i, others, row, length);
            for (var j = tiled; j < length; j += T.Count)
            {
                T s0 = default,
                    s1 = default,
                    s2 = default,
                    s3 = default;
                double* own = u + i,
                    other = others + j;
                for (var d = 0; d < dims; d++, own += n, other += n)
                {
                    var x = j + T.Count <= known ? T.Load(other) : T.Load(other, T.First(known - j));
                    TTerm.Add(T.All(*own), x, ref s0);
                    TTerm.Add(T.All(own[second]), x, ref s1);
                    TTerm.Add(T.All(own[third]), x, ref s2);
                    TTerm.Add(T.All(own[fourth]), x, ref s3);
                }

                Doubles.StoreUpTo(row + j, s0, length - j);
                Doubles.StoreUpTo(row + j + (second * length), s1, length - j);
                Doubles.StoreUpTo(row + j + (third * length), s2, length - j);
                Doubles.StoreUpTo(row + j + (fourth * length), s3, length - j);
            }

            for (var last = i; triangle && last <= i + fourth; last++, row += length)
            {
                for (var j = i & -T.Count; j < length; j += T.Count)
                {
                    T.Store(row + j, T.Load(row + j) & T.First(last + 1 - j));
                }
            }
        }
    }

    /// <summary>The same for whole tiles of four rows and two registers.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void FillTiles<T, TTerm>(int columns, int dims, nint n, double* firsts, double* seconds, double* row, nint down)
        where T : unmanaged, IDoubles<T>
        where TTerm : struct, ITerm
    {
        for (; columns > 0; columns -= 2 * T.Count, seconds += 2 * T.Count, row += 2 * T.Count)
        {
            T a0 = default,
                a1 = default,
                a2 = default,
                a3 = default,
                b0 = default,
                b1 = default,
                b2 = default,
                b3 = default;
            double* own = firsts,
                other = seconds;
            for (var d = dims; d > 0; d--, own += n, other += n)
            {
                T x = T.Load(other),
                    y = T.Load(other + T.Count);
                AddBoth<T, TTerm>(T.All(own[0]), x, y, ref a0, ref b0);
                AddBoth<T, TTerm>(T.All(own[1]), x, y, ref a1, ref b1);
                AddBoth<T, TTerm>(T.All(own[2]), x, y, ref a2, ref b2);
                AddBoth<T, TTerm>(T.All(own[3]), x, y, ref a3, ref b3);
            }

            StoreBoth(row, a0, b0);
            StoreBoth(row + down, a1, b1);
            StoreBoth(row + (2 * down), a2, b2);
            StoreBoth(row + (3 * down), a3, b3);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddBoth<T, TTerm>(T own, T x, T y, ref T withX, ref T withY)
        where T : unmanaged, IDoubles<T>
        where TTerm : struct, ITerm
    {
        TTerm.Add(own, x, ref withX);
        TTerm.Add(own, y, ref withY);
    }

    [MethodImpl(AggressiveInlining)]
    private static void StoreBoth<T>(double* to, T first, T second)
        where T : unmanaged, IDoubles<T>
    {
        T.Store(to, first);
        T.Store(to + T.Count, second);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void FillDiagonal<T, TTerm>(int n, int dims, double* u, double* result)
        where T : unmanaged, IDoubles<T>
        where TTerm : struct, ITerm
    {
        for (var j = 0; j < n; j += T.Count)
        {
            T sum = default,
                mask = T.First(n - j);
            for (nint d = 0; d < dims; d++)
            {
                var x = T.Load(u + (d * n) + j, mask);
                TTerm.Add(x, x, ref sum);
            }

            T.Store(result + j, sum, mask);
        }
    }

    private static void Pull<TTerm>(PairLayout layout, int dims, ReadOnlySpan<double> u, ReadOnlySpan<double> slope, Span<double> result)
        where TTerm : struct, ISmoothTerm
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(layout.Shape == PairShape.Triangle, true);
        var n = layout.Points;
        Doubles.Require(u, (long)dims * n);
        Doubles.Require(slope, layout.Length);
        Doubles.Require(result, (long)dims * n);
        fixed (
            double* pu = u,
                ps = slope,
                pr = result
        )
        {
            switch (Doubles.Width)
            {
                case 8:
                    Pull<Doubles512, TTerm>(n, dims, pu, ps, pr);
                    break;
                case 4:
                    Pull<Doubles256, TTerm>(n, dims, pu, ps, pr);
                    break;
                default:
                    Pull<Doubles128, TTerm>(n, dims, pu, ps, pr);
                    break;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Pull<T, TTerm>(int n, int dims, double* u, double* slope, double* result)
        where T : unmanaged, IDoubles<T>
        where TTerm : struct, ISmoothTerm
    {
        // Each feature has three padded rows: its values, its sums by column and its sums by row. Then come the last rows' slopes.
        nint stride = Workspace.Stride(n);
        var features = sums.Take(((3L * dims) + 4) * stride);
        var ragged = features + (3 * dims * stride);
        for (nint d = 0; d < dims; d++)
        {
            var values = features + (3 * d * stride);
            for (var j = 0; j < stride; j += T.Count)
            {
                T.Store(values + j, Doubles.LoadUpTo<T>(u + (d * n) + j, n - j));
                T.Store(values + stride + j, default);
            }
        }

        for (var i = 0; i < n; i += 4)
        {
            var length = (i & -PairLayout.Padding) + PairLayout.Padding;
            var rows = slope + PairLayout.RowStart(i);
            if (i + 4 > n)
            {
                new Span<double>(ragged, 4 * length).Clear();
                new Span<double>(rows, (n - i) * length).CopyTo(new(ragged, 4 * length));
                rows = ragged;
            }

            PullRows<T, TTerm>(i, dims, rows, length, features, stride);
        }

        for (nint d = 0; d < dims; d++)
        {
            var byColumn = features + (((3 * d) + 1) * stride);
            for (var j = 0; j < n; j += T.Count)
            {
                Doubles.StoreUpTo(result + (d * n) + j, TTerm.Gradient(T.Load(byColumn + stride + j), T.Load(byColumn + j)), n - j);
            }
        }
    }

    /// <summary>Each pair adds to the sum of its row and of its column. Four rows of slopes stay in the cache for all features.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void PullRows<T, TTerm>(nint i, int dims, double* row0, nint down, double* u, nint stride)
        where T : unmanaged, IDoubles<T>
        where TTerm : struct, ISmoothTerm
    {
        double* row1 = row0 + down,
            row2 = row1 + down,
            row3 = row2 + down;
        for (; dims > 0; dims--, u += 3 * stride)
        {
            T u0 = T.All(u[i]),
                u1 = T.All(u[i + 1]),
                u2 = T.All(u[i + 2]),
                u3 = T.All(u[i + 3]),
                s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            var byColumn = u + stride;
            for (nint j = 0; j < i + 4; j += T.Count)
            {
                T other = T.Load(u + j),
                    column = T.Load(byColumn + j);
                TTerm.Pull(T.Load(row0 + j), u0, other, ref s0, ref column);
                TTerm.Pull(T.Load(row1 + j), u1, other, ref s1, ref column);
                TTerm.Pull(T.Load(row2 + j), u2, other, ref s2, ref column);
                TTerm.Pull(T.Load(row3 + j), u3, other, ref s3, ref column);
                T.Store(byColumn + j, column);
            }

            T.StoreSums(byColumn + stride + i, s0, s1, s2, s3);
        }
    }
}
