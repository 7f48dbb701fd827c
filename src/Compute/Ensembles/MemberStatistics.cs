using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SwaGp.Compute;

/// <summary>
/// Statistics over the members at each point, from equally long arrays indexed [member][point]. The lanes of a register are points.
/// A point at which any member is not finite gets NaN.
/// </summary>
internal static class MemberStatistics
{
    /// <summary>The points that are worked on at once: enough to stream from memory, and an odd number of cache lines.</summary>
    private const int Tile = 1040;

    /// <summary>The vectors that are sorted at once, a divisor of a row, so that all members' stay in the first-level cache.</summary>
    private const int Strip = 5;

    private static int Row => Tile / Vector<float>.Count;

    /// <summary>
    /// Indexed [statistic][point], from one pass over the members: the mean; the standard deviation, with the divisor m − 1 and 0 for
    /// one member; for each level the sorted members, interpolated at level·(m − 1); and for each threshold, rounded to float32 as the
    /// members were, the share of them above it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe float[][] Summarise(float[][] members, double[] levels, double[] thresholds)
    {
        var (points, statistics) = (members[0].Length, 2 + levels.Length + thresholds.Length);
        var answers = Enumerable.Range(0, statistics).Select(_ => GC.AllocateUninitializedArray<float>(points)).ToArray();
        var comparisons = levels.Length > 0 ? Comparisons(members.Length) : [];
        var rows = members.Length + statistics + 1;
        var memory = ArrayPool<Vector<float>>.Shared.Rent((rows + 1) * Row);
        fixed (Vector<float>* start = memory)
        {
            var aligned = new Span<Vector<float>>((void*)(((nint)start + 63) & ~63), rows * Row);
            aligned.Clear();
            var tile = aligned[..(members.Length * Row)];
            var results = aligned[tile.Length..^Row];
            var missing = aligned[^Row..];
            for (var first = 0; first < points; first += Tile)
            {
                var count = Math.Min(Tile, points - first);
                Gather(members, first, count, tile);
                Moments(tile, results, results[Row..], missing);
                for (var i = 0; i < thresholds.Length; i++)
                {
                    ShareAbove(tile, (float)thresholds[i], results[((2 + levels.Length + i) * Row)..]);
                }

                Sort(tile, CollectionsMarshal.AsSpan(comparisons));
                for (var i = 0; i < levels.Length; i++)
                {
                    Interpolate(tile, levels[i] * (members.Length - 1), results[((2 + i) * Row)..]);
                }

                for (var s = 0; s < statistics; s++)
                {
                    var result = results.Slice(s * Row, Row);
                    for (var j = 0; j < Row; j++)
                    {
                        result[j] += missing[j];
                    }

                    MemoryMarshal.Cast<Vector<float>, float>(result)[..count].CopyTo(answers[s].AsSpan(first));
                }
            }
        }

        ArrayPool<Vector<float>>.Shared.Return(memory);
        return answers;
    }

    /// <summary>Raises each maximum to the value at its place. NaN on either side stays NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void KeepMaximum(float[] maxima, float[] values)
    {
        var i = 0;
        for (; i <= maxima.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector.Max(new Vector<float>(maxima, i), new Vector<float>(values, i)).CopyTo(maxima, i);
        }

        for (; i < maxima.Length; i++)
        {
            maxima[i] = Math.Max(maxima[i], values[i]);
        }
    }

    private static void Gather(float[][] members, int first, int count, Span<Vector<float>> tile)
    {
        for (var m = 0; m < members.Length; m++)
        {
            members[m].AsSpan(first, count).CopyTo(MemoryMarshal.Cast<Vector<float>, float>(tile[(m * Row)..]));
        }
    }

    /// <summary>
    /// Sums run in float64 and about the first member, so that a small spread about a large mean keeps its digits. A mean is finite
    /// just if all members are, which marks each point with 0 or NaN.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Moments(Span<Vector<float>> tile, Span<Vector<float>> mean, Span<Vector<float>> spread, Span<Vector<float>> missing)
    {
        double m = tile.Length / Row;
        for (var j = 0; j < Row; j++)
        {
            Vector.Widen(tile[j], out var lowOrigin, out var highOrigin);
            Vector<double> lowSum = default,
                highSum = default,
                lowSquares = default,
                highSquares = default;
            for (var at = j + Row; at < tile.Length; at += Row)
            {
                Vector<double> low = Vector.WidenLower(tile[at]) - lowOrigin,
                    high = Vector.WidenUpper(tile[at]) - highOrigin;
                lowSum += low;
                highSum += high;
                lowSquares += low * low;
                highSquares += high * high;
            }

            mean[j] = Vector.Narrow(lowOrigin + (lowSum / m), highOrigin + (highSum / m));
            spread[j] = Vector.Narrow(Deviation(lowSum, lowSquares, m), Deviation(highSum, highSquares, m));
            missing[j] = mean[j] - mean[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Deviation(Vector<double> sum, Vector<double> squares, double m) =>
        Vector.SquareRoot((squares - (sum * sum / m)) / Math.Max(m - 1, 1));

    /// <summary>Batcher's merge exchange (Knuth, algorithm 5.2.2M): fixed pairs of members, so all points are sorted at once.</summary>
    private static List<int> Comparisons(int m)
    {
        var (half, pairs) = ((int)BitOperations.RoundUpToPowerOf2((uint)m) / 2, new List<int>());
        for (var p = half; p > 0; p /= 2)
        {
            for (int q = half, r = 0, distance = p; distance > 0; distance = q - p, q /= 2, r = p)
            {
                for (var i = 0; i < m - distance; i++)
                {
                    if ((i & p) == r)
                    {
                        pairs.Add(i);
                        pairs.Add(i + distance);
                    }
                }
            }
        }

        return pairs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(Span<Vector<float>> tile, ReadOnlySpan<int> pairs)
    {
        for (var j = 0; j < Row; j += Strip)
        {
            for (var i = 0; i + 1 < pairs.Length; i += 2)
            {
                ref Vector<float> lower = ref tile[pairs[i] * Row + j],
                    upper = ref tile[pairs[i + 1] * Row + j];
                Order(ref lower, ref upper, 0);
                Order(ref lower, ref upper, 1);
                Order(ref lower, ref upper, 2);
                Order(ref lower, ref upper, 3);
                Order(ref lower, ref upper, 4);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Order(ref Vector<float> lower, ref Vector<float> upper, int offset)
    {
        Vector<float> a = Unsafe.Add(ref lower, offset),
            b = Unsafe.Add(ref upper, offset);
        Unsafe.Add(ref lower, offset) = Vector.MinNative(a, b);
        Unsafe.Add(ref upper, offset) = Vector.MaxNative(a, b);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Interpolate(Span<Vector<float>> sorted, double position, Span<Vector<float>> result)
    {
        int below = (int)position,
            above = (int)Math.Ceiling(position);
        for (var j = 0; j < Row; j++)
        {
            Vector<float> low = sorted[(below * Row) + j],
                high = sorted[(above * Row) + j];

            // Rounding must not carry a quantile past the next member, or quantiles could cross.
            result[j] = Vector.MinNative(low + ((high - low) * (float)(position - below)), high);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ShareAbove(Span<Vector<float>> tile, float threshold, Span<Vector<float>> result)
    {
        var limit = new Vector<float>(threshold);
        for (var j = 0; j < Row; j++)
        {
            var count = Vector<int>.Zero;
            for (var at = j; at < tile.Length; at += Row)
            {
                count -= Vector.GreaterThan(tile[at], limit);
            }

            result[j] = Vector.ConvertToSingle(count) / (tile.Length / Row);
        }
    }
}
