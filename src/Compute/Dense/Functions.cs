using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>The elementary functions on registers: a reduction to a short interval, then a polynomial. Good to about 1e-15.</summary>
/// <remarks>Apart from those of exp and tanh, the polynomials are Taylor series.</remarks>
internal static class Functions<T>
    where T : unmanaged, IDoubles<T>
{
    // Adding 1.5·2⁵² rounds to a whole number, and leaves that number in the lowest bits.
    private const double Rounder = 6755399441055744;
    private const double Ln2High = 6.93147180369123816490e-01,
        Ln2Low = 1.90821492927058770002e-10;
    private const double Log2OfE = 1.4426950408889634;
    private const double PiLow = 1.2246467991473532e-16;

    /// <summary>2ᵏ·exp(r), where x = k·log 2 + r.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Exp(T x)
    {
        // The rounder carries the exponent's bias. 2ᵏ is built as 2·2ᵏ⁻¹, since k reaches 1024 just before the result overflows.
        var limited = T.AtMost(710, x);
        var rounded = T.MultiplyAdd(limited, T.All(Log2OfE), T.All(Rounder + 1022));
        var k = rounded - T.All(Rounder + 1022);
        var r = T.MultiplyAdd(k, T.All(-Ln2Low), T.MultiplyAdd(k, T.All(-Ln2High), limited));

        // (exp(r) − 1 − r)/r², interpolated at the ten Chebyshev nodes of |r| ≤ 0.3466, as two short chains.
        var square = r * r;
        var even = T.MultiplyAdd(T.All(2.7620085455018414e-07), square, T.All(2.4801521302241082e-05));
        even = T.MultiplyAdd(even, square, T.All(0.001388888891720967));
        even = T.MultiplyAdd(even, square, T.All(0.041666666666624136));
        even = T.MultiplyAdd(even, square, T.All(0.5000000000000001));
        var odd = T.MultiplyAdd(T.All(2.510038319586702e-08), square, T.All(2.7557268464831627e-06));
        odd = T.MultiplyAdd(odd, square, T.All(0.00019841269863050506));
        odd = T.MultiplyAdd(odd, square, T.All(0.008333333333330063));
        odd = T.MultiplyAdd(odd, square, T.All(0.16666666666666669));
        var fraction = T.MultiplyAdd(T.MultiplyAdd(odd, r, even), square, r);
        var result = T.MultiplyAdd(fraction, T.All(2), T.All(2)) * T.ShiftLeft(rounded, 52);
        return T.IfLess(x, T.All(Elementwise.LeastExponent), default, result);
    }

    /// <summary>
    /// With |x| = k·(log 2)/2 + r and tanh r = p/q, exp 2|x| is 2ᵏ(q + p)/(q − p), so that one division gives tanh |x|.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static T Tanh(T x)
    {
        var sign = x & T.All(-0.0);
        var size = T.AtMost(20, x ^ sign);
        var rounded = T.MultiplyAdd(size, T.All(2 * Log2OfE), T.All(Rounder + 1023));
        var r = T.MultiplyAdd(rounded - T.All(Rounder + 1023), T.All(-0.5 * (Ln2High + Ln2Low)), size);

        // Interpolated on |r| ≤ 0.1734, to 1e-17.
        var square = r * r;
        var p = r * T.MultiplyAdd(square + T.All(105.06465971071508), square, T.All(945.6790053919572));
        var q = T.MultiplyAdd(T.MultiplyAdd(T.All(15.00646422975017), square, T.All(420.2909948413631)), square, T.All(945.6790053919572));
        var lessOne = T.ShiftLeft(rounded, 52) - T.All(1);
        return (T.MultiplyAdd(lessOne, q + p, p + p) / T.MultiplyAdd(lessOne, q + p, q + q)) ^ sign;
    }

    /// <summary>With x = 2ᵏ·m and m in [√½, √2), log x = k·log 2 + 2·atanh((m − 1)/(m + 1)).</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Log(T x)
    {
        const long RootHalf = 0x3FE6A09E667F3BCD,
            One = 0x3FF0000000000000,
            TwoTo52 = 0x4330000000000000;
        const double LeastNormal = 2.2250738585072014e-308,
            Lift = 1L << 52;
        var shifted = T.AddBits(T.IfLess(x, T.All(LeastNormal), x * T.All(Lift), x), One - RootHalf);
        var bias = T.IfLess(x, T.All(LeastNormal), T.All(Lift + 1023 + 52), T.All(Lift + 1023));
        var k = T.AddBits(T.ShiftRight(shifted, 52), TwoTo52) - bias;
        var m = T.AddBits(T.ShiftRight(T.ShiftLeft(shifted, 12), 12), RootHalf);
        var s = (m - T.All(1)) / (m + T.All(1));
        var square = s * s;
        var p = T.MultiplyAdd(T.All(2.0 / 19), square, T.All(2.0 / 17));
        p = T.MultiplyAdd(p, square, T.All(2.0 / 15));
        p = T.MultiplyAdd(p, square, T.All(2.0 / 13));
        p = T.MultiplyAdd(p, square, T.All(2.0 / 11));
        p = T.MultiplyAdd(p, square, T.All(2.0 / 9));
        p = T.MultiplyAdd(p, square, T.All(2.0 / 7));
        p = T.MultiplyAdd(p, square, T.All(2.0 / 5));
        p = T.MultiplyAdd(p, square, T.All(2.0 / 3));
        var log = T.MultiplyAdd(k, T.All(Ln2High), T.MultiplyAdd(p * square, s, k * T.All(Ln2Low)) + (s + s));
        var notPositive = T.IfEqual(x, default, T.All(double.NegativeInfinity), T.All(double.NaN));
        return T.IfLess(default, x, T.IfLess(x, T.All(double.PositiveInfinity), log, x), notPositive);
    }

    [MethodImpl(AggressiveInlining)]
    public static T Sin(T x)
    {
        var r = LessHalfTurns(x, out var sign);
        var square = r * r;
        var p = T.MultiplyAdd(T.All(1 / 51090942171709440000.0), square, T.All(-1 / 121645100408832000.0));
        p = T.MultiplyAdd(p, square, T.All(1 / 355687428096000.0));
        p = T.MultiplyAdd(p, square, T.All(-1 / 1307674368000.0));
        p = T.MultiplyAdd(p, square, T.All(1 / 6227020800.0));
        p = T.MultiplyAdd(p, square, T.All(-1 / 39916800.0));
        p = T.MultiplyAdd(p, square, T.All(1 / 362880.0));
        p = T.MultiplyAdd(p, square, T.All(-1 / 5040.0));
        p = T.MultiplyAdd(p, square, T.All(1 / 120.0));
        p = T.MultiplyAdd(p, square, T.All(-1 / 6.0));
        return WithinOne(T.MultiplyAdd(p * square, r, r)) ^ sign;
    }

    [MethodImpl(AggressiveInlining)]
    public static T Cos(T x)
    {
        var r = LessHalfTurns(x, out var sign);
        var square = r * r;
        var p = T.MultiplyAdd(T.All(1 / 2432902008176640000.0), square, T.All(-1 / 6402373705728000.0));
        p = T.MultiplyAdd(p, square, T.All(1 / 20922789888000.0));
        p = T.MultiplyAdd(p, square, T.All(-1 / 87178291200.0));
        p = T.MultiplyAdd(p, square, T.All(1 / 479001600.0));
        p = T.MultiplyAdd(p, square, T.All(-1 / 3628800.0));
        p = T.MultiplyAdd(p, square, T.All(1 / 40320.0));
        p = T.MultiplyAdd(p, square, T.All(-1 / 720.0));
        p = T.MultiplyAdd(p, square, T.All(1 / 24.0));
        p = T.MultiplyAdd(p, square, T.All(-1 / 2.0));
        return WithinOne(T.MultiplyAdd(p, square, T.All(1))) ^ sign;
    }

    /// <summary>x − kπ in [−π/2, π/2], and the sign bit of (−1)ᵏ.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T LessHalfTurns(T x, out T sign)
    {
        var rounded = T.MultiplyAdd(x, T.All(1 / Math.PI), T.All(Rounder));
        var k = rounded - T.All(Rounder);
        sign = T.ShiftLeft(rounded, 63);
        return T.MultiplyAdd(k, T.All(-PiLow), T.MultiplyAdd(k, T.All(-Math.PI), x));
    }

    [MethodImpl(AggressiveInlining)]
    private static T WithinOne(T x) => T.IfLess(T.All(1), x, T.All(1), T.IfLess(x, T.All(-1), T.All(-1), x));
}
