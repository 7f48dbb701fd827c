using System.Numerics;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Reads a predictor in one pass.</summary>
internal static class Standardising
{
    /// <summary>target = (the source held between two ends − centre) × factor. A missing value stays missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(ReadOnlySpan<double> source, double least, double most, double centre, double factor, Span<double> target)
    {
        Vector<double> low = new(least),
            high = new(most),
            centres = new(centre),
            factors = new(factor);
        var i = 0;
        for (; i <= source.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var x = new Vector<double>(source[i..]);
            x = Vector.ConditionalSelect(Vector.LessThan(x, low), low, Vector.ConditionalSelect(Vector.LessThan(high, x), high, x));
            ((x - centres) * factors).CopyTo(target[i..]);
        }

        for (; i < source.Length; i++)
        {
            target[i] = (Math.Clamp(source[i], least, most) - centre) * factor;
        }
    }
}
