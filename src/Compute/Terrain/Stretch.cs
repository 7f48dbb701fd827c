using System.Numerics;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Loops over a stretch of a predictor's column. A value has the same bits in a vector as in the remainder.</summary>
internal static class Stretch
{
    /// <summary>Between four corners: s of the way from a to b and from c to d, and t of the way from the one to the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Bilinear(double a, double b, double c, double d, ReadOnlySpan<double> s, ReadOnlySpan<double> t, Span<double> result)
    {
        var i = 0;
        for (; i <= result.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var across = new Vector<double>(s[i..]);
            var upper = new Vector<double>(a) + across * (b - a);
            (upper + new Vector<double>(t[i..]) * (new Vector<double>(c) + across * (d - c) - upper)).CopyTo(result[i..]);
        }

        for (; i < result.Length; i++)
        {
            var upper = a + s[i] * (b - a);
            result[i] = upper + t[i] * (c + s[i] * (d - c) - upper);
        }
    }

    /// <summary>Whether any value lies below the one bound or above the other. NaN does neither.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Leaves(ReadOnlySpan<double> values, double lower, double upper)
    {
        var (i, outside) = (0, Vector<long>.Zero);
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var some = new Vector<double>(values[i..]);
            outside |= Vector.LessThan(some, new Vector<double>(lower)) | Vector.GreaterThan(some, new Vector<double>(upper));
        }

        var leaves = outside != Vector<long>.Zero;
        for (; i < values.Length; i++)
        {
            leaves |= values[i] < lower || values[i] > upper;
        }

        return leaves;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen(ReadOnlySpan<float> values, Span<double> result)
    {
        var i = 0;
        for (; i <= values.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(values[i..]), out var low, out var high);
            low.CopyTo(result[i..]);
            high.CopyTo(result[(i + Vector<double>.Count)..]);
        }

        for (; i < values.Length; i++)
        {
            result[i] = values[i];
        }
    }
}
