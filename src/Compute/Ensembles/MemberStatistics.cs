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

    /// <summary>From a tile, whose rows are the members and may be changed, writes one row for each statistic.</summary>
    private delegate void Reduction(Span<Vector<float>> tile, Span<Vector<float>> results);

    private static int Row => Tile / Vector<float>.Count;

    public static float[] Mean(float[][] members) => Reduce(members, 1, (tile, results) => Moment(tile, spread: false, results))[0];

    /// <summary>The standard deviation with the divisor m − 1, and 0 for one member.</summary>
    public static float[] Spread(float[][] members) => Reduce(members, 1, (tile, results) => Moment(tile, spread: true, results))[0];

    /// <summary>Indexed [level][point]: the sorted members, interpolated at level·(m − 1).</summary>
    public static float[][] Quantiles(float[][] members, double[] levels) => Reduce(members, levels.Length, (tile, results) =>
        {
            Sort(tile);
            for (var i = 0; i < levels.Length; i++)
            {
                Interpolate(tile, levels[i] * (members.Length - 1), results.Slice(i * Row, Row));
            }
        });

    /// <summary>Indexed [threshold][point]: the share of members above the threshold, rounded to float32 as they were.</summary>
    public static float[][] Exceedance(float[][] members, double[] thresholds) => Reduce(members, thresholds.Length, (tile, results) =>
        {
            for (var i = 0; i < thresholds.Length; i++)
            {
                ShareAbove(tile, (float)thresholds[i], results.Slice(i * Row, Row));
            }
        });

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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe float[][] Reduce(float[][] members, int statistics, Reduction reduce)
    {
        var points = members[0].Length;
        var answers = Enumerable.Range(0, statistics).Select(_ => GC.AllocateUninitializedArray<float>(points)).ToArray();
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
                Gather(members, first, count, tile, missing);
                reduce(tile, results);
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

    /// <summary>Fills the tile, and marks each point with 0, or NaN if a member is not finite there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(float[][] members, int first, int count, Span<Vector<float>> tile, Span<Vector<float>> missing)
    {
        missing.Clear();
        for (var m = 0; m < members.Length; m++)
        {
            var row = tile.Slice(m * Row, Row);
            members[m].AsSpan(first, count).CopyTo(MemoryMarshal.Cast<Vector<float>, float>(row));
            for (var j = 0; j < Row; j++)
            {
                missing[j] += row[j] - row[j];
            }
        }
    }

    /// <summary>Sums run in float64 and about the first member, so that a small spread about a large mean keeps its digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Moment(Span<Vector<float>> tile, bool spread, Span<Vector<float>> result)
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

            result[j] = spread
                ? Vector.Narrow(Deviation(lowSum, lowSquares, m), Deviation(highSum, highSquares, m))
                : Vector.Narrow(lowOrigin + (lowSum / m), highOrigin + (highSum / m));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Deviation(Vector<double> sum, Vector<double> squares, double m) =>
        Vector.SquareRoot((squares - (sum * sum / m)) / Math.Max(m - 1, 1));

    /// <summary>Batcher's merge exchange (Knuth, algorithm 5.2.2M): its comparisons are fixed, so all points are sorted at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(Span<Vector<float>> tile)
    {
        var m = tile.Length / Row;
        var half = (int)BitOperations.RoundUpToPowerOf2((uint)m) / 2;
        for (var p = half; p > 0; p /= 2)
        {
            for (int q = half, r = 0, distance = p; distance > 0; distance = q - p, q /= 2, r = p)
            {
                for (var i = 0; i < m - distance; i++)
                {
                    if ((i & p) == r)
                    {
                        Order(tile.Slice(i * Row, Row), tile.Slice((i + distance) * Row, Row));
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Order(Span<Vector<float>> lower, Span<Vector<float>> upper)
    {
        for (var j = 0; j < Row; j++)
        {
            Vector<float> a = lower[j],
                b = upper[j];
            lower[j] = Vector.MinNative(a, b);
            upper[j] = Vector.MaxNative(a, b);
        }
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
