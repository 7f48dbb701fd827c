using System.Runtime.CompilerServices;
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
    public void Add(T factor, in TileRow<T, TWide> row)
    {
        if (sizeof(TWide) > 1)
        {
            first = T.MultiplyAdd(factor, row.first, first);
        }
        if (sizeof(TWide) > 2)
        {
            second = T.MultiplyAdd(factor, row.second, second);
        }
        if (sizeof(TWide) > 3)
        {
            third = T.MultiplyAdd(factor, row.third, third);
        }
        last = T.MultiplyAdd(factor, row.last, last);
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
