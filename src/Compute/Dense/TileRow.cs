using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>One to four registers side by side: as many as TWide has bytes.</summary>
/// <remarks>
/// The compiler folds a sizeof before it inlines, and a static property only afterwards. With a property the dead branches
/// count against its limit on locals, and the tile ends up on the stack at a third of the speed.
/// </remarks>
internal unsafe struct TileRow<T, TWide>
    where T : unmanaged, IDoubles<T>
    where TWide : unmanaged
{
    private T first,
        second,
        third,
        last;

    /// <summary>Writes the sums of the first registers of four rows, then of the second, and so on up to three.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void StoreSums(
        double* to,
        nint down,
        in TileRow<T, TWide> a,
        in TileRow<T, TWide> b,
        in TileRow<T, TWide> c,
        in TileRow<T, TWide> d
    )
    {
        if (sizeof(TWide) > 1)
        {
            T.StoreSums(to, a.first, b.first, c.first, d.first);
        }
        if (sizeof(TWide) > 2)
        {
            T.StoreSums(to + down, a.second, b.second, c.second, d.second);
        }
        T.StoreSums(to + (down * (sizeof(TWide) - 1)), a.last, b.last, c.last, d.last);
    }

    /// <summary>The caller loads the last register, which may be partly filled.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Load(double* from, T end)
    {
        if (sizeof(TWide) > 1)
        {
            first = T.Load(from);
        }
        if (sizeof(TWide) > 2)
        {
            second = T.Load(from + T.Count);
        }
        if (sizeof(TWide) > 3)
        {
            third = T.Load(from + (2 * T.Count));
        }
        last = end;
    }

    [MethodImpl(AggressiveInlining)]
    public void Load(double* from) => Load(from, T.Load(from + ((sizeof(TWide) - 1) * T.Count)));

    /// <summary>Takes as many of the registers as it has.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Set(T a, T b, T c) =>
        (first, second, last) = (
            a,
            b,
            sizeof(TWide) > 2 ? c
            : sizeof(TWide) > 1 ? b
            : a
        );

    [MethodImpl(AggressiveInlining)]
    public void Add(T factor, in TileRow<T, TWide> row)
    {
        if (sizeof(TWide) > 1)
        {
            T.AddProduct(ref first, factor, row.first);
        }
        if (sizeof(TWide) > 2)
        {
            T.AddProduct(ref second, factor, row.second);
        }
        if (sizeof(TWide) > 3)
        {
            T.AddProduct(ref third, factor, row.third);
        }
        T.AddProduct(ref last, factor, row.last);
    }

    /// <summary>Becomes (from − this)·scale.</summary>
    [MethodImpl(AggressiveInlining)]
    public void TakeFrom(double* from, T scale)
    {
        if (sizeof(TWide) > 1)
        {
            first = (T.Load(from) - first) * scale;
        }
        if (sizeof(TWide) > 2)
        {
            second = (T.Load(from + T.Count) - second) * scale;
        }
        if (sizeof(TWide) > 3)
        {
            third = (T.Load(from + (2 * T.Count)) - third) * scale;
        }
        last = (T.Load(from + ((sizeof(TWide) - 1) * T.Count)) - last) * scale;
    }

    [MethodImpl(AggressiveInlining)]
    public void Flip(T sign)
    {
        if (sizeof(TWide) > 1)
        {
            first ^= sign;
        }
        if (sizeof(TWide) > 2)
        {
            second ^= sign;
        }
        if (sizeof(TWide) > 3)
        {
            third ^= sign;
        }
        last ^= sign;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(double* to) => Store(to, T.Count, default);

    /// <summary>Of the last register, only so many lanes are stored.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Store(double* to, int lanes, T mask)
    {
        if (sizeof(TWide) > 1)
        {
            T.Store(to, first);
        }
        if (sizeof(TWide) > 2)
        {
            T.Store(to + T.Count, second);
        }
        if (sizeof(TWide) > 3)
        {
            T.Store(to + (2 * T.Count), third);
        }
        to += (sizeof(TWide) - 1) * T.Count;
        if (lanes == T.Count)
        {
            T.Store(to, last);
        }
        else
        {
            T.Store(to, last, mask);
        }
    }
}

// Counts of registers or rows, as the sizes of types.
[StructLayout(LayoutKind.Sequential, Size = 1)]
internal struct One;

[StructLayout(LayoutKind.Sequential, Size = 2)]
internal struct Two;

[StructLayout(LayoutKind.Sequential, Size = 3)]
internal struct Three;

[StructLayout(LayoutKind.Sequential, Size = 4)]
internal struct Four;
