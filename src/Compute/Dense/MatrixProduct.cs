using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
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
internal static unsafe class MatrixProduct<T>
    where T : unmanaged, IDoubles<T>
{
    // A panel of b, PanelDepth × Columns, stays in the first cache while BlockRows rows of a pass by from the second.
    private const int PanelDepth = 128;
    private const int BlockRows = 256;

    [ThreadStatic]
    private static Workspace panels;

    /// <summary>The width of the widest tile. AVX2 has only sixteen registers.</summary>
    public static int Columns
    {
        [MethodImpl(AggressiveInlining)]
        get => T.Count * (T.Count == 4 ? 3 : 4);
    }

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
        if (k == 0 || (!pack && (k <= PanelDepth || (n == 1 && Math.Abs(a.Across) == 1))))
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

                    var right = pack ? panel : b.From(p, j);
                    Direct(rows, columns, depth, a.From(i, p), right, c.From(i, j), p == 0 ? update : update | Update.Add);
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
        where TRows : unmanaged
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

    /// <summary>Walks down a strip of c, holding a tile of it in registers. The sizes of TRows and TWide are the tile's shape.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Tiles<TRows, TWide>(int m, int n, int k, in Strided a, double* b, nint bDown, double* c, nint cDown, Update update)
        where TRows : unmanaged
        where TWide : unmanaged
    {
        var last = (sizeof(TWide) - 1) * T.Count;
        var lanes = n - last;
        T mask = T.First(lanes),
            sign = T.All((update & Update.SetNegated) != 0 ? -0.0 : 0.0);
        nint down = a.Down,
            across = a.Across;
        for (nint i = 0; i < m; i += sizeof(TRows), c += sizeof(TRows) * cDown)
        {
            TileRow<T, TWide> c0 = default,
                c1 = default,
                c2 = default,
                c3 = default,
                row = default;
            if ((update & Update.Add) != 0)
            {
                Resume(ref c0, c, mask, sign);
                if (sizeof(TRows) > 1)
                {
                    Resume(ref c1, c + cDown, mask, sign);
                    Resume(ref c2, c + (2 * cDown), mask, sign);
                    Resume(ref c3, c + (3 * cDown), mask, sign);
                }
            }

            // A product this deep is part of a large one, whose next tile is far from the cache.
            for (var j = 0; Sse.IsSupported && sizeof(TRows) > 1 && k == PanelDepth && j < n; j += 8)
            {
                Sse.Prefetch0(c + (4 * cDown) + j);
                Sse.Prefetch0(c + (5 * cDown) + j);
                Sse.Prefetch0(c + (6 * cDown) + j);
                Sse.Prefetch0(c + (7 * cDown) + j);
            }

            // One of these two loops runs: the first if the last register is full.
            double* left = a.Start + (i * down),
                right = b;
            var p = k;
            for (; p > 0 && lanes == T.Count; p--, left += across, right += bDown)
            {
                row.Load(right, T.Load(right + last));
                c0.Add(T.All(*left), row);
                if (sizeof(TRows) > 1)
                {
                    c1.Add(T.All(left[down]), row);
                    c2.Add(T.All(left[2 * down]), row);
                    c3.Add(T.All(left[3 * down]), row);
                }
            }

            for (; p > 0; p--, left += across, right += bDown)
            {
                row.Load(right, T.Load(right + last, mask));
                c0.Add(T.All(*left), row);
                if (sizeof(TRows) > 1)
                {
                    c1.Add(T.All(left[down]), row);
                    c2.Add(T.All(left[2 * down]), row);
                    c3.Add(T.All(left[3 * down]), row);
                }
            }

            c0.Flip(sign);
            c0.Store(c, lanes, mask);
            if (sizeof(TRows) > 1)
            {
                c1.Flip(sign);
                c2.Flip(sign);
                c3.Flip(sign);
                c1.Store(c + cDown, lanes, mask);
                c2.Store(c + (2 * cDown), lanes, mask);
                c3.Store(c + (3 * cDown), lanes, mask);
            }
        }
    }

    /// <summary>c − a·b is worked out as −(−c + a·b), which is exact and needs no second loop.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Resume<TWide>(ref TileRow<T, TWide> row, double* c, T mask, T sign)
        where TWide : unmanaged
    {
        row.Load(c, T.Load(c + ((sizeof(TWide) - 1) * T.Count), mask));
        row.Flip(sign);
    }
}
