using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Elementary functions without branches, so that a lane's bits never depend on its neighbours. Polynomials are minimax fits.</summary>
internal static class FloatMath<T>
    where T : struct, IFloatLanes<T>
{
    public const float Log2OfE = 1.442695041f;

    /// <summary>1.5 × 2²³: adding it rounds to a whole number, which then stands in the low bits.</summary>
    public const float Rounder = 12582912;

    private const uint SignBit = 0x80000000;

    [MethodImpl(Compile.Inline)]
    public static T Abs(T x) => x & T.Words(~SignBit);

    [MethodImpl(Compile.Inline)]
    public static T FlipWhereTopBit(T x, T words) => x ^ (words & T.Words(SignBit));

    /// <summary>2^x, and 0 where x is below the lowest power, which is −126 at least.</summary>
    [MethodImpl(Compile.Inline)]
    public static T Exp2(T x, T lowestPower)
    {
        T whole = x + Rounder,
            power = Power(x - (whole - Rounder), whole);
        return T.IfLess(x, lowestPower, 0, T.IfLess(127.99999f, x, float.PositiveInfinity, power));
    }

    [MethodImpl(Compile.Inline)]
    public static T Tanh(T x)
    {
        T u = x * x,
            series = T.MultiplyAdd(x * u, T.MultiplyAdd(T.MultiplyAdd(u, -17f / 315, 2f / 15), u, -1f / 3), x);
        return T.IfLess(u, 0.03f, series, 1 - 2 / (Exp2(x * (2 * Log2OfE), -126) + 1));
    }

    /// <summary>With x = 2ᵏ m and m in [√½, √2), log x = k log 2 + 2 atanh((m − 1)/(m + 1)).</summary>
    [MethodImpl(Compile.Inline)]
    public static T Log(T x)
    {
        const uint RootHalf = 0x3F3504F3;

        // Zeros, denormals, negative numbers and what is not finite are rare. They get the library's value, and the others keep their own.
        T shifted = T.AddWords(x, T.Words(0x3F800000 - RootHalf));
        T k = ((shifted >>> 23) | 8388608f) - (8388608f + 127),
            m = T.AddWords(shifted & T.Words(0x7FFFFF), T.Words(RootHalf));
        T s = (m - 1) / (m + 1),
            u = s * s;
        T series = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(u, 2f / 7, 2f / 5), u, 2f / 3), u, 2);
        T log = T.MultiplyAdd(k, 0.6931471806f, s * series);
        return T.AllLess(1e-37f, x) && T.AllLess(x, 1e38f) ? log : OrLibrary(x, log);
    }

    [MethodImpl(Compile.Hot)]
    private static T OrLibrary(T x, T log) => T.IfLess(1e-37f, x, T.IfLess(x, 1e38f, log, T.Log(x)), T.Log(x));

    /// <summary>sin(x + π shift): the sine at shift 0 and the cosine at ½.</summary>
    [MethodImpl(Compile.Inline)]
    public static T Sin(T x, float shift)
    {
        T whole = T.MultiplyAdd(x, 1 / MathF.PI, shift) + Rounder,
            n = whole - Rounder - shift;

        // π in three parts, whose products with n are exact.
        T radians = T.MultiplyAdd(n, -1.509957991e-7f, T.MultiplyAdd(n, -9.675025940e-4f, T.MultiplyAdd(n, -3.140625f, x)));
        return SinPi(radians * (1 / MathF.PI)) ^ (whole << 31);
    }

    /// <summary>sin πr for |r| ≤ ½, to float32 rounding.</summary>
    [MethodImpl(Compile.Inline)]
    public static T SinPi(T r)
    {
        T u = r * r,
            p = T.MultiplyAdd(T.MultiplyAdd(u, 0.07765927385f, -0.5982921017f), u, 2.550077652f);
        return r * T.MultiplyAdd(T.MultiplyAdd(p, u, -5.16771009f), u, 3.14159264f);
    }

    /// <summary>2^(f + n) for |f| ≤ ½, and n in the low bits of a rounded sum.</summary>
    [MethodImpl(Compile.Inline)]
    private static T Power(T f, T whole)
    {
        T square = f * f,
            high = T.MultiplyAdd(T.MultiplyAdd(f, 0.001326474252f, 0.009671517999f), square, T.MultiplyAdd(f, 0.05550733756f, 0.24022242f));
        return T.AddWords(T.MultiplyAdd(high, square, T.MultiplyAdd(f, 0.6931469776f, 1)), whole << 23);
    }
}
