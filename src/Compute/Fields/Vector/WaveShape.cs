using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>
/// Cosine and sine from minimax polynomials, good to 1e-5: with s = √2 sin πx and c = √2 cos πx, cos 2πx = 1 − s² and
/// sin 2πx = s c. The leading coefficient of c is left to the weights, and the last product to the caller, who may fuse it.
/// </summary>
internal readonly unsafe struct WaveShape<T>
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
    public readonly T Cos0,
        Cos1,
        Left0,
        Left1,
        Right0,
        Right1;

    /// <summary>Of two vectors of angles in turns, a step apart. They go in lockstep, which keeps more units busy.</summary>
    [MethodImpl(Compile.Inline)]
    public WaveShape(float* amplitudes, float* angles, int step)
    {
        T x = T.Fraction(T.Load(angles)),
            y = T.Fraction(T.Load(angles + step));
        T u = x * x,
            v = y * y;
        T s = T.MultiplyAdd(u, S3, S2),
            t = T.MultiplyAdd(v, S3, S2),
            c = u + C2,
            d = v + C2;
        s = T.MultiplyAdd(s, u, S1);
        t = T.MultiplyAdd(t, v, S1);
        c = T.MultiplyAdd(c, u, C1);
        d = T.MultiplyAdd(d, v, C1);
        s = T.MultiplyAdd(s, u, S0);
        t = T.MultiplyAdd(t, v, S0);
        Right0 = T.MultiplyAdd(c, u, C0);
        Right1 = T.MultiplyAdd(d, v, C0);
        s *= x;
        t *= y;
        T a = T.Load(amplitudes),
            b = T.Load(amplitudes + step);
        Left0 = a * s;
        Left1 = b * t;
        Cos0 = T.LessProduct(a, Left0, s);
        Cos1 = T.LessProduct(b, Left1, t);
    }

    /// <summary>The sines take the angles' place.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Apply(float* amplitudes, float* cosines, float* angles, nint length)
    {
        for (nint i = 0; i < length; i += 2 * T.Count)
        {
            var shape = new WaveShape<T>(amplitudes + i, angles + i, T.Count);
            shape.Cos0.Store(cosines + i);
            shape.Cos1.Store(cosines + i + T.Count);
            (shape.Left0 * shape.Right0).Store(angles + i);
            (shape.Left1 * shape.Right1).Store(angles + i + T.Count);
        }
    }
}
