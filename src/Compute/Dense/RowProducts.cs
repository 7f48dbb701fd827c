using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>The dot product of each row of a with each row of b. Registers run along the rows, so nothing is transposed.</summary>
internal static unsafe class RowProducts<T>
    where T : unmanaged, IDoubles<T>
{
    [SkipLocalsInit]
    [MethodImpl(AggressiveOptimization)]
    public static void Fill(int m, int n, int k, Strided a, Strided b, Strided c)
    {
        if (n < 4 && m > n)
        {
            Fill(n, m, k, b, a, c.Transposed);
            return;
        }

        // A tile takes four rows of b. The last is moved back until it fits; of fewer than four, each is taken four times over.
        var sums = stackalloc double[12];
        var (columns, down) = n < 4 ? (1, 0) : (4, b.Down);
        var direct = n >= 4 && c.Across == 1;
        for (int i = 0, rows; i < m; i += rows)
        {
            rows = m - i == 4 ? 2 : Math.Min(3, m - i);
            for (var next = 0; next < n; next += columns)
            {
                var j = Math.Min(next, n - columns);
                double* own = a.At(i, 0),
                    other = b.At(j, 0),
                    to = direct ? c.At(i, j) : sums;
                var toDown = direct ? c.Down : 4;
                if (rows == 3)
                {
                    Tile<Three>(k, own, a.Down, other, down, to, toDown);
                }
                else if (rows == 2)
                {
                    Tile<Two>(k, own, a.Down, other, down, to, toDown);
                }
                else
                {
                    Tile<One>(k, own, a.Down, other, down, to, toDown);
                }

                for (var row = 0; !direct && row < rows; row++)
                {
                    for (var column = 0; column < columns; column++)
                    {
                        *c.At(i + row, j + column) = sums[(4 * row) + column];
                    }
                }
            }
        }
    }

    /// <summary>As many rows of a as TRows has bytes, with four of b.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Tile<TRows>(nint k, double* a0, nint aDown, double* b0, nint bDown, double* c, nint cDown)
        where TRows : unmanaged
    {
        double* a1 = a0 + aDown,
            a2 = a1 + aDown,
            b1 = b0 + bDown,
            b2 = b1 + bDown,
            b3 = b2 + bDown;
        TileRow<T, TRows> c0 = default,
            c1 = default,
            c2 = default,
            c3 = default,
            own = default;
        var whole = k & -T.Count;
        if (whole < k)
        {
            var mask = T.First((int)(k - whole));
            own.Set(
                T.Load(a0 + whole, mask),
                sizeof(TRows) > 1 ? T.Load(a1 + whole, mask) : default,
                sizeof(TRows) > 2 ? T.Load(a2 + whole, mask) : default
            );
            c0.Add(T.Load(b0 + whole, mask), own);
            c1.Add(T.Load(b1 + whole, mask), own);
            c2.Add(T.Load(b2 + whole, mask), own);
            c3.Add(T.Load(b3 + whole, mask), own);
        }

        for (nint p = 0; p < whole; p += T.Count)
        {
            own.Set(T.Load(a0 + p), sizeof(TRows) > 1 ? T.Load(a1 + p) : default, sizeof(TRows) > 2 ? T.Load(a2 + p) : default);
            c0.Add(T.Load(b0 + p), own);
            c1.Add(T.Load(b1 + p), own);
            c2.Add(T.Load(b2 + p), own);
            c3.Add(T.Load(b3 + p), own);
        }

        TileRow<T, TRows>.StoreSums(c, cDown, c0, c1, c2, c3);
    }
}
