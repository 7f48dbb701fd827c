using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>
/// Sine and cosine as a pair of minimax polynomials over half a turn, good to 7e-6. Their leading coefficients are left to the weights,
/// which spares the busy multipliers two steps.
/// </summary>
internal static unsafe class WaveShape<T>
    where T : struct, IFloatLanes<T>
{
    public const double CosFactor = -1.222121725,
        SinFactor = -0.5546344783;

    /// <summary>
    /// Cosines become amplitude × cos / <see cref="CosFactor"/>, and angles amplitude × sin / <see cref="SinFactor"/> in place.
    /// An angle is (word mod 2²⁴) / 2²³ − ½ half turns.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void Apply(float* amplitudes, float* cosines, float* angles, nint length)
    {
        T mantissa = Held(BitConverter.UInt32BitsToSingle(0x7FFFFF)),
            one = Held(1),
            sign = Held(-0f),
            middle = Held(1.5);
        T c2 = Held(4.041282193 / CosFactor),
            c1 = Held(-4.933937898 / CosFactor),
            c0 = Held(0.9999932943 / CosFactor);
        T s2 = Held(2.541898387 / SinFactor),
            s1 = Held(-5.16714273 / SinFactor),
            s0 = Held(3.141582021 / SinFactor);
        for (nint i = 0; i < length; i += T.Count)
        {
            // Bit 23 counts the odd half turn, which only changes the sign.
            T word = T.Load(angles + i),
                a = T.Load(amplitudes + i) ^ ((word << 8) & sign);
            T r = ((word & mantissa) | one) - middle,
                u = r * r;
            (a * T.MultiplyAdd(T.MultiplyAdd(u + c2, u, c1), u, c0)).Store(cosines + i);
            (a * r * T.MultiplyAdd(T.MultiplyAdd(u + s2, u, s1), u, s0)).Store(angles + i);
        }
    }

    /// <summary>The compiler would load a constant afresh at each use, and loads are what the loop is short of.</summary>
    [MethodImpl(Compile.Inline)]
    private static T Held(double constant)
    {
        float value = (float)constant;
        return Volatile.Read(ref value);
    }
}
