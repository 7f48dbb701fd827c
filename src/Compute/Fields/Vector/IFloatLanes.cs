using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SwaGp.Compute;

/// <summary>
/// One vector register, so that a loop is written once for every width. Its lanes are float32, but a member named Words reads them as
/// 32-bit integers, as do the bitwise operators, and one named Doubles as half as many float64. No lane's result depends on another's.
/// </summary>
internal unsafe interface IFloatLanes<T>
    where T : struct, IFloatLanes<T>
{
    static abstract int Count { get; }

    /// <summary>The points of a tile: four registers.</summary>
    static abstract int Width { get; }

    /// <summary>Whether there are 32 registers rather than 16.</summary>
    static abstract bool HasManyRegisters { get; }

    /// <summary>The words 0, 1, 2 and so on.</summary>
    static abstract T IndexWords { get; }

    static abstract implicit operator T(float value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T operator <<(T a, int bits);

    static abstract T operator >>>(T a, int bits);

    static abstract T Load(void* source);

    /// <summary>a × b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>a − b × c, fused where the processor can.</summary>
    static abstract T LessProduct(T a, T b, T c);

    /// <summary>Each value less the nearest whole number.</summary>
    static abstract T Fraction(T a);

    static abstract T Min(T a, T b);
    static abstract T Max(T a, T b);
    static abstract T Sqrt(T a);
    static abstract T Log(T a);
    static abstract T IfLess(T a, T b, T then, T otherwise);

    /// <summary>The processor's own minimum. NaN in the value stays.</summary>
    static abstract T AtMost(T a, T limit);

    static abstract bool AllLess(T a, T b);

    /// <summary>A bit for each lane in which a is less than b.</summary>
    static abstract uint WhereLess(T a, T b);

    static abstract T Words(uint value);
    static abstract T AddWords(T a, T b);
    static abstract T MultiplyWords(T a, T b);
    static abstract T IfZeroWords(T a, T then, T otherwise);

    static abstract T Doubles(double value);

    /// <summary>Each value less the nearest whole number.</summary>
    static abstract T FractionDoubles(T a);

    /// <summary>The one's doubles and then the other's, rounded to float32.</summary>
    static abstract T Narrow(T lower, T upper);

    /// <summary>Adds a × b. In place, so that the runtime keeps a sum in its register rather than move it at each step.</summary>
    void AddProduct(T a, T b);

    void AddProductOfDoubles(T a, T b);

    void Store(float* target);

    /// <summary>Stores every lane as a float64.</summary>
    void StoreWidened(double* target);
}

/// <summary>What this processor offers.</summary>
internal static class FloatLanes
{
    // The runtime calls 512 bits unaccelerated on processors that slow their clock for them, but a loop of multiply-adds still gains.
    public static int WidestBits =>
        Avx512DQ.IsSupported ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : 128;

    public static string WidestName =>
        WidestBits switch
        {
            512 => "AVX-512",
            256 => "AVX2",
            _ => AdvSimd.IsSupported ? "Neon"
            : Vector128.IsHardwareAccelerated ? "128-bit vectors"
            : "no vector instructions",
        };
}

/// <summary>How the runtime is asked to compile the field loops.</summary>
internal static class Compile
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised from the first call, and with all the registers to itself.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
