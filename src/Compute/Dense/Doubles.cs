using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SwaGp.Compute;

/// <summary>A register of doubles. Loops are written once against this, and compiled for each width.</summary>
internal unsafe interface IDoubles<T>
    where T : unmanaged, IDoubles<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator &(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T All(double x);
    static abstract T Load(double* from);
    static abstract void Store(double* to, T x);

    /// <summary>The mask of the first lanes: none for a count under 1, all for a count over the width.</summary>
    static abstract T First(int count);

    /// <summary>Zero outside the mask, where memory is not touched.</summary>
    static abstract T Load(double* from, T mask);
    static abstract void Store(double* to, T x, T mask);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>sum += a·b. Written so, a running sum stays in its register, where MultiplyAdd costs a move.</summary>
    static abstract void AddProduct(ref T sum, T a, T b);
    static abstract T Sqrt(T x);
    static abstract T Min(T a, T b);
    static abstract T Max(T a, T b);

    /// <summary>The minimum as one instruction. NaN stays NaN.</summary>
    static abstract T AtMost(double limit, T x);
    static abstract T IfLess(T a, T b, T then, T otherwise);
    static abstract T IfEqual(T a, T b, T then, T otherwise);

    // These three treat each lane as a 64-bit integer.
    static abstract T AddBits(T x, long bits);
    static abstract T ShiftLeft(T x, int bits);
    static abstract T ShiftRight(T x, int bits);

    static abstract double Sum(T x);

    /// <summary>Writes the sums of four registers side by side.</summary>
    static abstract void StoreSums(double* to, T a, T b, T c, T d);
}

/// <summary>The choice of width, and what the widths share.</summary>
internal static unsafe class Doubles
{
    private static readonly int Widest =
        Vector512.IsHardwareAccelerated ? 8
        : Avx2.IsSupported ? 4
        : 2;

    [ThreadStatic]
    private static int chosen;

    /// <summary>Lanes to a register for calls from this thread: 8, 4 or 2. Tests set it; 0 gives the processor's widest back.</summary>
    public static int Width
    {
        get => chosen == 0 ? Widest : chosen;
        set => chosen = value;
    }

    /// <summary>The loops use pointers, so every span's length is checked on the way in.</summary>
    public static void Require(ReadOnlySpan<double> span, long length) => ArgumentOutOfRangeException.ThrowIfLessThan(span.Length, length);

    /// <summary>Loads a register, or as much of it as is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LoadUpTo<T>(double* from, int left)
        where T : unmanaged, IDoubles<T> => left >= T.Count ? T.Load(from) : T.Load(from, T.First(left));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreUpTo<T>(double* to, T x, int left)
        where T : unmanaged, IDoubles<T>
    {
        if (left >= T.Count)
        {
            T.Store(to, x);
        }
        else
        {
            T.Store(to, x, T.First(left));
        }
    }

    public static T LoadByLane<T>(double* from, T mask)
        where T : unmanaged, IDoubles<T>
    {
        T x = default;
        for (var lane = 0; lane < T.Count && ((long*)&mask)[lane] != 0; lane++)
        {
            ((double*)&x)[lane] = from[lane];
        }

        return x;
    }

    public static void StoreByLane<T>(double* to, T x, T mask)
        where T : unmanaged, IDoubles<T>
    {
        for (var lane = 0; lane < T.Count && ((long*)&mask)[lane] != 0; lane++)
        {
            to[lane] = ((double*)&x)[lane];
        }
    }
}
