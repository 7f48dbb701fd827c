using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Elementary functions without branches, so that a lane's bits never depend on its neighbours. Polynomials are minimax fits.</summary>
internal static class FloatMath<T>
    where T : struct, IFloatLanes<T>
{
    public const float Log2OfE = 1.442695041f;

    /// <summary>1.5 × 2²³: adding it rounds to a whole number, which then stands in the low bits.</summary>
    private const float Rounder = 12582912;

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
            f = x - (whole - Rounder);
        T p = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(f, 0.001326474252f, 0.009671517999f), f, 0.05550733756f), f, 0.24022242f);
        p = T.AddWords(T.MultiplyAdd(T.MultiplyAdd(p, f, 0.6931469776f), f, 1), whole << 23);
        return T.IfLess(x, lowestPower, 0, T.IfLess(127.99999f, x, float.PositiveInfinity, p));
    }

    [MethodImpl(Compile.Inline)]
    public static T Tanh(T x)
    {
        T u = x * x,
            series = T.MultiplyAdd(x * u, T.MultiplyAdd(T.MultiplyAdd(u, -17f / 315, 2f / 15), u, -1f / 3), x);
        return T.IfLess(u, 0.03f, series, 1 - 2 / (Exp2(x * (2 * Log2OfE), -126) + 1));
    }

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
}
