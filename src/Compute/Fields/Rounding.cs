using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SwaGp.Compute;

/// <summary>From float64 rows to float32.</summary>
internal static class Rounding
{
    /// <summary>The part of a number that is kept.</summary>
    internal interface IPart
    {
        static abstract Vector<double> Of(Vector<double> x);
    }

    /// <summary>target = (source − centre) × scale, rounded to float32. Whatever the target has beyond the source becomes 0.</summary>
    public static void ToSingle(ReadOnlySpan<double> source, Span<float> target, double centre = 0, double scale = 1) =>
        Part<All>(source, target, centre, scale);

    /// <summary>The same of a part of each value.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Part<TPart>(ReadOnlySpan<double> source, Span<float> target, double centre, double scale)
        where TPart : struct, IPart
    {
        target[source.Length..].Clear();
        Vector<double> centres = new(centre),
            scales = new(scale);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(source);
        Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(target[..source.Length]);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = Vector.Narrow(TPart.Of((from[2 * i] - centres) * scales), TPart.Of((from[2 * i + 1] - centres) * scales));
        }

        for (int i = to.Length * Vector<float>.Count; i < source.Length; i++)
        {
            target[i] = (float)TPart.Of(new((source[i] - centre) * scale))[0];
        }
    }

    /// <summary>target = the scale times the product of some rows, which are a stride apart, rounded to float32.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Products(ReadOnlySpan<double> source, int stride, int[] rows, Span<float> target, double scale)
    {
        int i = 0;
        for (; i <= target.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector<double> lower = new(scale),
                upper = lower;
            foreach (int row in rows)
            {
                ReadOnlySpan<double> values = source.Slice(row * stride + i, Vector<float>.Count);
                lower *= new Vector<double>(values);
                upper *= new Vector<double>(values[Vector<double>.Count..]);
            }

            Vector.Narrow(lower, upper).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            double product = scale;
            foreach (int row in rows)
            {
                product *= source[row * stride + i];
            }

            target[i] = (float)product;
        }
    }

    /// <summary>The way back, for some values times a scale.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe void Widen<T>(float* source, float scale, int length, double* target)
        where T : struct, IFloatLanes<T>
    {
        int p = 0;
        for (; p <= length - T.Count; p += T.Count)
        {
            (T.Load(source + p) * scale).StoreWidened(target + p);
        }

        for (; p < length; p++)
        {
            target[p] = source[p] * scale;
        }
    }

    /// <summary>What rounding to float32 loses.</summary>
    internal readonly struct Remainder : IPart
    {
        public static Vector<double> Of(Vector<double> x) => x - Vector.WidenLower(Vector.Narrow(x, x));
    }

    internal readonly struct Whole : IPart
    {
        public static Vector<double> Of(Vector<double> x) => Vector.Round(x);
    }

    internal readonly struct Rest : IPart
    {
        public static Vector<double> Of(Vector<double> x) => x - Vector.Round(x);
    }

    private readonly struct All : IPart
    {
        public static Vector<double> Of(Vector<double> x) => x;
    }
}
