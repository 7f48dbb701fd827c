using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>
/// Products aᵀ·b of four columns of one panel and some registers of another. A panel is a few columns of a matrix, stored row
/// after row, so both operands stream through memory. The depth is a multiple of four.
/// </summary>
internal static unsafe class PanelTile<T>
    where T : unmanaged, IDoubles<T>
{
    /// <summary>The columns of a panel: a multiple of four, and of the register.</summary>
    public static int Width
    {
        [MethodImpl(AggressiveInlining)]
        get => sizeof(T) == 16 ? 8 : 3 * sizeof(T) / sizeof(double);
    }

    /// <summary>
    /// Writes l⁻¹(start − aᵀb) to the four rows of b that follow the product's.
    /// The corner l is given row by row, as −lᵢⱼ/lᵢᵢ and then 1/lᵢᵢ.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Eliminate(int columns, int depth, double* a, double* b, double* start, double* corner)
    {
        if (sizeof(T) == 16 && columns > 3 * T.Count)
        {
            Eliminate<Four>(depth, a, b, start, corner);
        }
        else if (columns > 2 * T.Count)
        {
            Eliminate<Three>(depth, a, b, start, corner);
        }
        else if (columns > T.Count)
        {
            Eliminate<Two>(depth, a, b, start, corner);
        }
        else
        {
            Eliminate<One>(depth, a, b, start, corner);
        }
    }

    /// <summary>Writes x·yᵀ + aᵀb, in whole registers.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Multiply(int columns, int depth, double* a, double* b, double* x, double* y, in Strided result)
    {
        if (sizeof(T) == 16 && columns > 3 * T.Count)
        {
            Multiply<Four>(depth, a, b, x, y, result);
        }
        else if (columns > 2 * T.Count)
        {
            Multiply<Three>(depth, a, b, x, y, result);
        }
        else if (columns > T.Count)
        {
            Multiply<Two>(depth, a, b, x, y, result);
        }
        else
        {
            Multiply<One>(depth, a, b, x, y, result);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Eliminate<TWide>(int depth, double* a, double* b, double* start, double* corner)
        where TWide : unmanaged
    {
        TileRow<T, TWide> c0 = default,
            c1 = default,
            c2 = default,
            c3 = default;
        for (; depth > 0; depth -= 2, a += 2 * Width, b += 2 * Width)
        {
            Add(a, b, ref c0, ref c1, ref c2, ref c3);
            Add(a + Width, b + Width, ref c0, ref c1, ref c2, ref c3);
        }

        c0.TakeFrom(start, T.All(corner[0]));
        c1.TakeFrom(start + Width, T.All(corner[2]));
        c2.TakeFrom(start + (2 * Width), T.All(corner[5]));
        c3.TakeFrom(start + (3 * Width), T.All(corner[9]));
        c1.Add(T.All(corner[1]), c0);
        c2.Add(T.All(corner[3]), c0);
        c3.Add(T.All(corner[6]), c0);
        c2.Add(T.All(corner[4]), c1);
        c3.Add(T.All(corner[7]), c1);
        c3.Add(T.All(corner[8]), c2);
        c0.Store(b);
        c1.Store(b + Width);
        c2.Store(b + (2 * Width));
        c3.Store(b + (3 * Width));
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Multiply<TWide>(int depth, double* a, double* b, double* x, double* y, in Strided result)
        where TWide : unmanaged
    {
        TileRow<T, TWide> c0 = default,
            c1 = default,
            c2 = default,
            c3 = default;
        Add(x, y, ref c0, ref c1, ref c2, ref c3);
        for (; depth > 0; depth -= 2, a += 2 * Width, b += 2 * Width)
        {
            Add(a, b, ref c0, ref c1, ref c2, ref c3);
            Add(a + Width, b + Width, ref c0, ref c1, ref c2, ref c3);
        }

        var to = result.Start;
        var down = result.Down;
        c0.Store(to);
        c1.Store(to + down);
        c2.Store(to + (2 * down));
        c3.Store(to + (3 * down));
    }

    [MethodImpl(AggressiveInlining)]
    private static void Add<TWide>(
        double* a,
        double* b,
        ref TileRow<T, TWide> c0,
        ref TileRow<T, TWide> c1,
        ref TileRow<T, TWide> c2,
        ref TileRow<T, TWide> c3
    )
        where TWide : unmanaged
    {
        TileRow<T, TWide> row = default;
        row.Load(b);
        c0.Add(T.All(a[0]), row);
        c1.Add(T.All(a[1]), row);
        c2.Add(T.All(a[2]), row);
        c3.Add(T.All(a[3]), row);
    }
}
