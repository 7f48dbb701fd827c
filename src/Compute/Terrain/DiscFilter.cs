using System.Numerics;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Means over a disc. Each of its rows is a difference of two prefix sums, so the cost grows with its diameter, not its area.</summary>
internal static class DiscFilter
{
    private const int Width = Surface.TileSize;

    /// <summary>Each value minus the mean of the others that exist within halfWidths[|a|] columns, a rows away.</summary>
    public static float[] AboveMean(Surface surface, int[] halfWidths, int threads)
    {
        int[] within = [.. halfWidths.Take(surface.Rows).Select(half => Math.Min(half, surface.Columns))];
        return surface.MapTiles(threads, (tile, layer) => Fill(surface, within, tile, layer));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(Surface surface, int[] halfWidths, SurfaceTile tile, float[] layer)
    {
        int reach = halfWidths.Length - 1,
            margin = halfWidths[0],
            stride = Width + 2 * margin + 1;
        int top = Math.Max(0, tile.Top - reach),
            bottom = Math.Min(surface.Rows, tile.Top + tile.Height + reach);
        using TileBuffer<double> totals = new((bottom - top) * stride),
            tallies = new((bottom - top) * stride);
        var isWhole = true;
        for (var row = top; row < bottom; row++)
        {
            var at = (row - top) * stride;
            isWhole &= Accumulate(surface.Row(row), tile.Left - margin, totals.Items.AsSpan(at, stride), tallies.Items.AsSpan(at, stride));
        }

        Span<double> sums = stackalloc double[Width],
            counts = stackalloc double[Width];
        var (starts, ends) = (new int[2 * reach + 1], new int[2 * reach + 1]);
        for (var row = tile.Top; row < tile.Top + tile.Height; row++)
        {
            int runs = 0,
                cells = 0;
            for (var other = Math.Max(top, row - reach); other < Math.Min(bottom, row + reach + 1); other++, runs++)
            {
                int half = halfWidths[Math.Abs(other - row)],
                    centre = (other - top) * stride + margin;
                (starts[runs], ends[runs]) = (centre - half, centre + half + 1);
                cells += 2 * half + 1;
            }

            SumRuns(totals.Items, starts, ends, runs, sums, tile.Width);
            if (isWhole)
            {
                counts.Fill(cells);
            }
            else
            {
                SumRuns(tallies.Items, starts, ends, runs, counts, tile.Width);
            }

            var result = layer.AsSpan(row * surface.Columns + tile.Left, tile.Width);
            Subtract(surface.Row(row).Slice(tile.Left, tile.Width), sums, counts, result);
        }
    }

    /// <summary>z − (sum − z) / (count − 1), which is NaN for a cell that is missing or has no neighbour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(ReadOnlySpan<float> heights, ReadOnlySpan<double> sums, ReadOnlySpan<double> counts, Span<float> result)
    {
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = counts[i] > 1 ? (float)(heights[i] - (sums[i] - heights[i]) / (counts[i] - 1)) : float.NaN;
        }
    }

    /// <summary>Prefix sums, from a first column on, of the values that exist and of their number. True if all exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Accumulate(ReadOnlySpan<float> values, int first, Span<double> totals, Span<double> tallies)
    {
        double total = 0,
            tally = 0;
        totals[0] = tallies[0] = 0;
        for (int i = 1, column = first; i < totals.Length; i++, column++)
        {
            if ((uint)column < (uint)values.Length && !float.IsNaN(values[column]))
            {
                total += values[column];
                tally++;
            }

            totals[i] = total;
            tallies[i] = tally;
        }

        return tally == totals.Length - 1;
    }

    /// <summary>sums[i] = Σ prefix[ends[run] + i] − prefix[starts[run] + i], four vectors at a time, which divide a tile's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumRuns(double[] prefix, int[] starts, int[] ends, int runs, Span<double> sums, int count)
    {
        var lanes = (nuint)Vector<double>.Count;
        for (var i = 0; i < count; i += 4 * Vector<double>.Count)
        {
            Vector<double> a = default,
                b = default,
                c = default,
                d = default;
            for (var run = 0; run < runs; run++)
            {
                ref double start = ref prefix[starts[run] + i],
                    end = ref prefix[ends[run] + i];
                a += Vector.LoadUnsafe(ref end) - Vector.LoadUnsafe(ref start);
                b += Vector.LoadUnsafe(ref end, lanes) - Vector.LoadUnsafe(ref start, lanes);
                c += Vector.LoadUnsafe(ref end, 2 * lanes) - Vector.LoadUnsafe(ref start, 2 * lanes);
                d += Vector.LoadUnsafe(ref end, 3 * lanes) - Vector.LoadUnsafe(ref start, 3 * lanes);
            }

            a.StoreUnsafe(ref sums[i]);
            b.StoreUnsafe(ref sums[i], lanes);
            c.StoreUnsafe(ref sums[i], 2 * lanes);
            d.StoreUnsafe(ref sums[i], 3 * lanes);
        }
    }
}
