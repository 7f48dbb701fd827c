using System.Runtime.CompilerServices;
using ILGPU;

namespace SwaGp.Compute;

/// <summary>Eight numbers in a GPU thread's registers. An array would live in memory.</summary>
internal readonly record struct Octet(float A, float B, float C, float D, float E, float F, float G, float H)
{
    public const int Count = 8;

    [MethodImpl(Compile.Inline)]
    public static Octet operator +(Octet x, Octet y) =>
        new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D, x.E + y.E, x.F + y.F, x.G + y.G, x.H + y.H);

    [MethodImpl(Compile.Inline)]
    public static Octet operator -(Octet x, Octet y) =>
        new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D, x.E - y.E, x.F - y.F, x.G - y.G, x.H - y.H);

    [MethodImpl(Compile.Inline)]
    public static Octet operator *(Octet x, Octet y) =>
        new(x.A * y.A, x.B * y.B, x.C * y.C, x.D * y.D, x.E * y.E, x.F * y.F, x.G * y.G, x.H * y.H);

    [MethodImpl(Compile.Inline)]
    public static Octet All(float x) => new(x, x, x, x, x, x, x, x);

    [MethodImpl(Compile.Inline)]
    public static Octet Load(ArrayView<float> source, int first, int step = 1) =>
        new(
            source[first],
            source[first + step],
            source[first + 2 * step],
            source[first + 3 * step],
            source[first + 4 * step],
            source[first + 5 * step],
            source[first + 6 * step],
            source[first + 7 * step]
        );

    [MethodImpl(Compile.Inline)]
    public void Store(ArrayView<float> target, int first, int step = 1)
    {
        target[first] = A;
        target[first + step] = B;
        target[first + 2 * step] = C;
        target[first + 3 * step] = D;
        target[first + 4 * step] = E;
        target[first + 5 * step] = F;
        target[first + 6 * step] = G;
        target[first + 7 * step] = H;
    }
}
