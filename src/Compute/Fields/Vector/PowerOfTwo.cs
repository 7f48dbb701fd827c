using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Powers of two by a minimax polynomial, to float32 rounding. Its leading coefficient is left to the caller.</summary>
internal static class PowerOfTwo
{
    public const double Leading = 0.001326474252;

    private const float P4 = (float)(0.009671517999 / Leading),
        P3 = (float)(0.05550733756 / Leading),
        P2 = (float)(0.24022242 / Leading),
        P1 = (float)(0.6931469776 / Leading),
        P0 = (float)(1 / Leading);

    /// <summary>x becomes 2^−x / <see cref="Leading"/>, for |x| up to 116. Four vectors in lockstep keep more units busy.</summary>
    [MethodImpl(Compile.Inline)]
    public static void OfNegated<T>(ref MemberRow<T, IShape.Four> x)
        where T : struct, IFloatLanes<T>
    {
        T rounder = FloatMath<T>.Rounder;
        T m0 = rounder - x.V0,
            m1 = rounder - x.V1,
            m2 = rounder - x.V2,
            m3 = rounder - x.V3;
        MemberRow<T, IShape.Four> f = default;
        (f.V0, f.V1, f.V2, f.V3) = (rounder - m0 - x.V0, rounder - m1 - x.V1, rounder - m2 - x.V2, rounder - m3 - x.V3);
        x = f;
        x.Add((T)P4);
        x.TimesPlus(f, P3);
        x.TimesPlus(f, P2);
        x.TimesPlus(f, P1);
        x.TimesPlus(f, P0);
        x.V0 = T.AddWords(x.V0, m0 << 23);
        x.V1 = T.AddWords(x.V1, m1 << 23);
        x.V2 = T.AddWords(x.V2, m2 << 23);
        x.V3 = T.AddWords(x.V3, m3 << 23);
    }
}
