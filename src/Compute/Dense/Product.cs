using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>What a product a·b does to its destination. The lowest bit says that it adds, the next that it is negated.</summary>
[Flags]
internal enum Update
{
    Set = 0,
    Add = 1,
    SetNegated = 2,
    Subtract = Add | SetNegated,
}

/// <summary>
/// The matrix product beneath all dense algebra. Each entry is one chain of multiply-adds in the order of k,
/// so its bits do not depend on the tile, block or thread that it falls to.
/// </summary>
internal static unsafe class Product<T> where T : unmanaged, IDoubles<T>
{
    // A panel of b, PanelDepth × Columns, stays in the first cache while BlockRows rows of a pass by from the second.
    private const int PanelDepth = 128;
    private const int BlockRows = 256;

    [ThreadStatic]
    private static Workspace panels;

    private interface ISize
    {
        static abstract int Value { get; }
    }

    /// <summary>The width of the widest tile. AVX2 has only sixteen registers.</summary>
    public static int Columns => T.Count * (T.Count == 4 ? 3 : 4);

    /// <summary>Updates c (m×n, contiguous rows) by a (m×k) · b (k×n), in blocks that fit the caches.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Blocked(int m, int n, int k, Strided a, Strided b, Strided c, Update update)
    {
        if (c.Down < 0)
        {
            a = new(a.At(m - 1, 0), -a.Down, a.Across);
            c = new(c.At(m - 1, 0), -c.Down);
        }

        if (n == 1 && a.Down == 1 && c.Down == 1)
        {
            // One column fills no register, but its transpose does.
            (m, n, a, b) = (1, m, b.Transposed, a.Transposed);
        }

        var pack = b.Across != 1 || (m >= 16 && k * Math.Abs(b.Down) > PanelDepth * 32L && n > T.Count);
        if (k == 0 || (!pack && k <= PanelDepth))
        {
            Direct(m, n, k, a, b, c, update);
            return;
        }

        var panel = new Strided(panels.Take(PanelDepth * Columns), Columns);
        for (var i = 0; i < m; i += BlockRows)
        {
            for (var p = 0; p < k; p += PanelDepth)
            {
                var (rows, depth) = (Math.Min(BlockRows, m - i), Math.Min(PanelDepth, k - p));
                for (var j = 0; j < n; j += Columns)
                {
                    var columns = Math.Min(Columns, n - j);
                    if (pack)
                    {
                        b.From(p, j).CopyTo<T>(depth, columns, panel);
                    }

                    Direct(rows, columns, depth, a.From(i, p), pack ? panel : b.From(p, j), c.From(i, j), p == 0 ? update : update | Update.Add);
                }
            }
        }
    }

    /// <summary>The same for operands that are in the cache already. The rows of b are contiguous too.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Direct(int m, int n, int k, in Strided a, in Strided b, in Strided c, Update update)
    {
        var whole = m & ~3;
        for (int j = 0, width; j < n; j += width)
        {
            width = Math.Min(Columns, n - j);
            if (whole > 0)
            {
                Strip<Four>(whole, width, k, a, b.Start + j, b.Down, c.Start + j, c.Down, update);
            }

            if (whole < m)
            {
                Strip<One>(m - whole, width, k, a.From(whole, 0), b.Start + j, b.Down, c.At(whole, j), c.Down, update);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Strip<TRows>(int m, int n, int k, in Strided a, double* b, nint bDown, double* c, nint cDown, Update update)
        where TRows : struct, ISize
    {
        if (n > 3 * T.Count)
        {
            Tiles<TRows, Four>(m, n, k, a, b, bDown, c, cDown, update);
        }
        else if (n > 2 * T.Count)
        {
            Tiles<TRows, Three>(m, n, k, a, b, bDown, c, cDown, update);
        }
        else if (n > T.Count)
        {
            Tiles<TRows, Two>(m, n, k, a, b, bDown, c, cDown, update);
        }
        else
        {
            Tiles<TRows, One>(m, n, k, a, b, bDown, c, cDown, update);
        }
    }

    /// <summary>Walks down a strip of c, holding TRows × TWide registers of it at a time. The last of a row may be partly filled.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Tiles<TRows, TWide>(int m, int n, int k, in Strided a, double* b, nint bDown, double* c, nint cDown, Update update)
        where TRows : struct, ISize
        where TWide : struct, ISize
    {
        var lanes = n - ((TWide.Value - 1) * T.Count);
        nint down = a.Down, down3 = 3 * down, across = a.Across;
        for (nint i = 0; i < m; i += TRows.Value, c += TRows.Value * cDown)
        {
            Row<TWide> c0 = default, c1 = default, c2 = default, c3 = default;
            var sign = (update & Update.SetNegated) != 0 ? -0.0 : 0.0;
            if ((update & Update.Add) != 0)
            {
                c0.Load(c, lanes, sign);
                if (TRows.Value > 1)
                {
                    c1.Load(c + cDown, lanes, sign);
                    c2.Load(c + (2 * cDown), lanes, sign);
                    c3.Load(c + (3 * cDown), lanes, sign);
                }
            }

            double* left = a.Start + (i * down), right = b;
            for (var p = k; p > 0; p--, left += across, right += bDown)
            {
                Row<TWide> row = default;
                row.Load(right, lanes);
                c0.Add(*left, row);
                if (TRows.Value > 1)
                {
                    c1.Add(left[down], row);
                    c2.Add(left[2 * down], row);
                    c3.Add(left[down3], row);
                }
            }

            c0.Store(c, lanes, sign);
            if (TRows.Value > 1)
            {
                c1.Store(c + cDown, lanes, sign);
                c2.Store(c + (2 * cDown), lanes, sign);
                c3.Store(c + (3 * cDown), lanes, sign);
            }
        }
    }

    /// <summary>Up to four registers side by side. The compiler drops those beyond TWide.</summary>
    private struct Row<TWide> where TWide : struct, ISize
    {
        private T first, second, third, last;

        [MethodImpl(AggressiveInlining)]
        public void Load(double* from, int lanes)
        {
            first = TWide.Value > 1 ? T.Load(from) : default;
            second = TWide.Value > 2 ? T.Load(from + T.Count) : default;
            third = TWide.Value > 3 ? T.Load(from + (2 * T.Count)) : default;
            from += (TWide.Value - 1) * T.Count;
            last = lanes == T.Count ? T.Load(from) : T.Load(from, T.First(lanes));
        }

        [MethodImpl(AggressiveInlining)]
        public void Load(double* from, int lanes, double sign)
        {
            Load(from, lanes);
            Flip(T.All(sign));
        }

        [MethodImpl(AggressiveInlining)]
        public void Add(double factor, in Row<TWide> row)
        {
            var all = T.All(factor);
            first = T.MultiplyAdd(all, row.first, first);
            second = T.MultiplyAdd(all, row.second, second);
            third = T.MultiplyAdd(all, row.third, third);
            last = T.MultiplyAdd(all, row.last, last);
        }

        [MethodImpl(AggressiveInlining)]
        public void Store(double* to, int lanes, double sign)
        {
            Flip(T.All(sign));
            if (TWide.Value > 1)
            {
                T.Store(to, first);
            }

            if (TWide.Value > 2)
            {
                T.Store(to + T.Count, second);
            }

            if (TWide.Value > 3)
            {
                T.Store(to + (2 * T.Count), third);
            }

            to += (TWide.Value - 1) * T.Count;
            if (lanes == T.Count)
            {
                T.Store(to, last);
            }
            else
            {
                T.Store(to, last, T.First(lanes));
            }
        }

        [MethodImpl(AggressiveInlining)]
        private void Flip(T sign)
        {
            first ^= sign;
            second ^= sign;
            third ^= sign;
            last ^= sign;
        }
    }

    private struct One : ISize
    {
        public static int Value => 1;
    }

    private struct Two : ISize
    {
        public static int Value => 2;
    }

    private struct Three : ISize
    {
        public static int Value => 3;
    }

    private struct Four : ISize
    {
        public static int Value => 4;
    }
}
