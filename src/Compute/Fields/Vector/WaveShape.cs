using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>
/// Cosine and sine from minimax polynomials, good to 1e-5: with s = √2 sin πx and c = √2 cos πx, cos 2πx = 1 − s² and
/// sin 2πx = s c. The leading coefficient of c is left to the weights, and the last product to the caller, who may fuse it.
/// </summary>
internal unsafe struct WaveShape<T>
    where T : struct, IFloatLanes<T>
{
    public const double SinFactor = -1.715494584;

    private const float C2 = (float)(5.709623281 / SinFactor),
        C1 = (float)(-6.976944172 / SinFactor),
        C0 = (float)(1.414182768 / SinFactor);

    private const float S3 = -0.78071909f,
        S2 = 3.593019363f,
        S1 = -7.307184335f,
        S0 = 4.442857056f;

    /// <summary>amplitude × cos, and the two factors of amplitude × sin / <see cref="SinFactor"/>.</summary>
    public MemberRow<T, IShape.Four> Cos,
        Left,
        Right;

    /// <summary>
    /// Of four vectors of angles within half a turn of 0, a step apart. They go in lockstep, which keeps more units busy, and in an
    /// order that needs twelve registers.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public WaveShape(float* amplitudes, float* angles, int step)
    {
        MemberRow<T, IShape.Four> u = new(angles, step);
        u.Multiply(u);
        MemberRow<T, IShape.Four> s = new((T)S3);
        s.TimesPlus(u, S2);
        s.TimesPlus(u, S1);
        s.TimesPlus(u, S0);
        s.Multiply(angles, step);
        Right = u;
        Right.Add((T)C2);
        Right.TimesPlus(u, C1);
        Right.TimesPlus(u, C0);
        Left = s;
        Left.Multiply(amplitudes, step);
        Cos.V0 = T.LessProduct(T.Load(amplitudes), Left.V0, s.V0);
        Cos.V1 = T.LessProduct(T.Load(amplitudes + step), Left.V1, s.V1);
        Cos.V2 = T.LessProduct(T.Load(amplitudes + 2 * step), Left.V2, s.V2);
        Cos.V3 = T.LessProduct(T.Load(amplitudes + 3 * step), Left.V3, s.V3);
    }

    /// <summary>The sines take the angles' place.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Apply(float* amplitudes, float* cosines, float* angles, nint length)
    {
        for (nint i = 0; i < length; i += T.Width)
        {
            var shape = new WaveShape<T>(amplitudes + i, angles + i, T.Count);
            shape.Cos.Store(cosines + i);
            shape.Left.Multiply(shape.Right);
            shape.Left.Store(angles + i);
        }
    }
}
