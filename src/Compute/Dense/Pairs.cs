using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>Measures between pairs of points, and their pullbacks. In u a row is a feature and a column is a point.</summary>
internal static unsafe class Pairs
{
    [ThreadStatic]
    private static Workspace sums;

    /// <summary>A measure as a sum of terms, one a feature.</summary>
    private interface ITerm
    {
        static abstract T Add<T>(T a, T b, T sum)
            where T : unmanaged, IDoubles<T>;
    }

    /// <summary>A term with a slope, gathered as one sum for the first point of each pair and one for the second.</summary>
    private interface ISmoothTerm : ITerm
    {
        static abstract void Pull<T>(T slope, T a, T b, ref T byA, ref T byB)
            where T : unmanaged, IDoubles<T>;

        static abstract T Gradient<T>(T byA, T byB)
            where T : unmanaged, IDoubles<T>;
    }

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
            for (var j = 0; j < length; j += T.Count)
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
                    s0 = TTerm.Add(T.All(*own), x, s0);
                    s1 = TTerm.Add(T.All(own[second]), x, s1);
                    s2 = TTerm.Add(T.All(own[third]), x, s2);
                    s3 = TTerm.Add(T.All(own[fourth]), x, s3);
                }

                if (triangle && j + T.Count > i)
                {
                    s0 &= T.First(i + 1 - j);
                    s1 &= T.First(i + 1 - j + (int)second);
                    s2 &= T.First(i + 1 - j + (int)third);
                    s3 &= T.First(i + 1 - j + (int)fourth);
                }

                Doubles.StoreUpTo(row + j, s0, length - j);
                Doubles.StoreUpTo(row + j + (second * length), s1, length - j);
                Doubles.StoreUpTo(row + j + (third * length), s2, length - j);
                Doubles.StoreUpTo(row + j + (fourth * length), s3, length - j);
            }
        }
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
                sum = TTerm.Add(x, x, sum);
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
            for (var at = 0; at < dims * n; at += n)
            {
                switch (Doubles.Width)
                {
                    case 8:
                        PullFeature<Doubles512, TTerm>(n, pu + at, ps, pr + at);
                        break;
                    case 4:
                        PullFeature<Doubles256, TTerm>(n, pu + at, ps, pr + at);
                        break;
                    default:
                        PullFeature<Doubles128, TTerm>(n, pu + at, ps, pr + at);
                        break;
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void PullFeature<T, TTerm>(int n, double* u, double* slope, double* result)
        where T : unmanaged, IDoubles<T>
        where TTerm : struct, ISmoothTerm
    {
        // Each pair adds to the sum of its row and of its column. Four rows share each load; past the last, they are zeros.
        var stride = Workspace.Stride(n);
        var byRow = sums.Take(3 * stride);
        double* byColumn = byRow + stride,
            zeros = byColumn + stride;
        new Span<double>(byColumn, 2 * stride).Clear();
        for (var i = 0; i < n; i += 4)
        {
            var length = (i & -PairLayout.Padding) + PairLayout.Padding;
            var row0 = slope + PairLayout.RowStart(i);
            var row1 = i + 1 < n ? row0 + length : zeros;
            var row2 = i + 2 < n ? row1 + length : zeros;
            var row3 = i + 3 < n ? row2 + length : zeros;
            T u0 = T.All(u[i]),
                u1 = T.All(u[Math.Min(i + 1, n - 1)]),
                u2 = T.All(u[Math.Min(i + 2, n - 1)]);
            T u3 = T.All(u[Math.Min(i + 3, n - 1)]),
                s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (var j = 0; j < i + 4; j += T.Count)
            {
                T other = Doubles.LoadUpTo<T>(u + j, n - j),
                    column = T.Load(byColumn + j);
                TTerm.Pull(T.Load(row0 + j), u0, other, ref s0, ref column);
                TTerm.Pull(T.Load(row1 + j), u1, other, ref s1, ref column);
                TTerm.Pull(T.Load(row2 + j), u2, other, ref s2, ref column);
                TTerm.Pull(T.Load(row3 + j), u3, other, ref s3, ref column);
                T.Store(byColumn + j, column);
            }

            byRow[i] = T.Sum(s0);
            byRow[i + 1] = T.Sum(s1);
            byRow[i + 2] = T.Sum(s2);
            byRow[i + 3] = T.Sum(s3);
        }

        for (var j = 0; j < n; j += T.Count)
        {
            Doubles.StoreUpTo(result + j, TTerm.Gradient(T.Load(byRow + j), T.Load(byColumn + j)), n - j);
        }
    }

    private struct Distance : ISmoothTerm
    {
        [MethodImpl(AggressiveInlining)]
        public static T Add<T>(T a, T b, T sum)
            where T : unmanaged, IDoubles<T> => T.MultiplyAdd(a - b, a - b, sum);

        [MethodImpl(AggressiveInlining)]
        public static void Pull<T>(T slope, T a, T b, ref T byA, ref T byB)
            where T : unmanaged, IDoubles<T>
        {
            byA = T.MultiplyAdd(slope, a - b, byA);
            byB = T.MultiplyAdd(slope, a - b, byB);
        }

        [MethodImpl(AggressiveInlining)]
        public static T Gradient<T>(T byA, T byB)
            where T : unmanaged, IDoubles<T> => (byA - byB) * T.All(2);
    }

    private struct Dot : ISmoothTerm
    {
        [MethodImpl(AggressiveInlining)]
        public static T Add<T>(T a, T b, T sum)
            where T : unmanaged, IDoubles<T> => T.MultiplyAdd(a, b, sum);

        [MethodImpl(AggressiveInlining)]
        public static void Pull<T>(T slope, T a, T b, ref T byA, ref T byB)
            where T : unmanaged, IDoubles<T>
        {
            byA = T.MultiplyAdd(slope, b, byA);
            byB = T.MultiplyAdd(slope, a, byB);
        }

        [MethodImpl(AggressiveInlining)]
        public static T Gradient<T>(T byA, T byB)
            where T : unmanaged, IDoubles<T> => byA + byB;
    }

    private struct Equal : ITerm
    {
        [MethodImpl(AggressiveInlining)]
        public static T Add<T>(T a, T b, T sum)
            where T : unmanaged, IDoubles<T> => T.IfEqual(a, b, T.All(1), sum);
    }
}
