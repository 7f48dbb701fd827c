using System.Numerics;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Means over a disc. Each of its rows is a difference of two prefix sums, so the cost grows with its diameter, not its area.</summary>
internal static class DiscFilter
{
    private const int Width = Surface.TileSize;

    /// <summary>The rows that are summed together, so that a row of prefix sums serves them all from the first-level cache.</summary>
    private const int Band = 8;

    /// <summary>Each value minus the mean of the others that exist within halfWidths[|a|] columns, a rows away.</summary>
    public static float[] AboveMean(Surface surface, int[] halfWidths, int threads)
    {
        int[] within = [.. halfWidths.Take(surface.Rows).Select(half => Math.Min(half, surface.Columns))];
        return surface.MapTiles(threads, (tile, layer) => Fill(surface, within, tile, layer));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(Surface surface, int[] halfWidths, SurfaceTile tile, TileRows layer)
    {
        int reach = halfWidths.Length - 1,
            margin = halfWidths[0],
            stride = Width + 2 * margin + 1;
        int top = Math.Max(0, tile.Top - reach),
            rows = Math.Min(surface.Rows, tile.Top + tile.Height + reach) - top;
        using TileBuffer<double> totals = new(rows * stride),
            sums = new(Band * Width);
        using TileBuffer<int> tallies = new(rows * stride),
            counts = new(Band * Width);
        var isWhole = true;
        for (var row = 0; row < rows; row++)
        {
            var (total, at) = (totals.Items, row * stride);
            isWhole &= Accumulate(surface.Row(top + row), tile.Left - margin, total.AsSpan(at, stride), tallies.Items.AsSpan(at, stride));
        }

        for (var first = 0; first < tile.Height; first += Band)
        {
            var (centre, height) = (tile.Top + first - top, Math.Min(Band, tile.Height - first));
            SumDiscs(totals.Items, stride, rows, halfWidths, centre, height, sums.Items);
            if (!isWhole)
            {
                SumDiscs(tallies.Items, stride, rows, halfWidths, centre, height, counts.Items);
            }

            for (var row = 0; row < height; row++)
            {
                var count = counts.Items.AsSpan(row * Width, Width);
                if (isWhole)
                {
                    count.Fill(Cells(halfWidths, centre + row, rows));
                }

                var heights = surface.Row(tile.Top + first + row).Slice(tile.Left, tile.Width);
                Subtract(heights, sums.Items.AsSpan(row * Width), count, layer[first + row]);
            }
        }
    }

    /// <summary>The cells of a disc about one of so many rows, where none is missing.</summary>
    private static int Cells(int[] halfWidths, int centre, int rows)
    {
        var cells = 0;
        for (var row = Math.Max(0, centre - halfWidths.Length + 1); row < Math.Min(rows, centre + halfWidths.Length); row++)
        {
            cells += 2 * halfWidths[Math.Abs(row - centre)] + 1;
        }

        return cells;
    }

    /// <summary>z − (sum − z) / (count − 1), which is NaN for a cell that is missing or has no neighbour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(ReadOnlySpan<float> heights, ReadOnlySpan<double> sums, ReadOnlySpan<int> counts, Span<float> result)
    {
        var i = 0;
        for (; i <= result.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            var others = new Vector<int>(counts[i..]) - Vector<int>.One;
            Vector.Widen(new Vector<float>(heights[i..]), out var low, out var high);
            Vector.Widen(others, out var lowOthers, out var highOthers);
            low -= (new Vector<double>(sums[i..]) - low) / Vector.ConvertToDouble(lowOthers);
            high -= (new Vector<double>(sums[(i + Vector<double>.Count)..]) - high) / Vector.ConvertToDouble(highOthers);
            var hasOthers = Vector.GreaterThan(others, Vector<int>.Zero);
            Vector.ConditionalSelect(hasOthers, Vector.Narrow(low, high), new(float.NaN)).CopyTo(result[i..]);
        }

        for (; i < result.Length; i++)
        {
            result[i] = counts[i] > 1 ? (float)(heights[i] - (sums[i] - heights[i]) / (counts[i] - 1)) : float.NaN;
        }
    }

    /// <summary>Prefix sums, from a first column on, of the values that exist and of their number. True if all exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Accumulate(ReadOnlySpan<float> values, int first, Span<double> totals, Span<int> tallies)
    {
        var (total, tally) = (0.0, 0);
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

    /// <summary>The sums over the discs about a band's rows, from four rows of the prefix sums p at a time, top to bottom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumDiscs<T>(T[] p, int stride, int rows, int[] halfWidths, int centre, int height, T[] sums)
    {
        sums.AsSpan(0, height * Width).Clear();
        var reach = halfWidths.Length - 1;
        for (var other = Math.Max(0, centre - reach); other < Math.Min(rows, centre + height + reach); other += 4)
        {
            for (var row = Math.Max(centre, other - reach); row < Math.Min(centre + height, other + 4 + reach); row++)
            {
                ref var sum = ref sums[(row - centre) * Width];
                var ((a, b), (c, d), (e, f), (g, h)) = (Run(other, row), Run(other + 1, row), Run(other + 2, row), Run(other + 3, row));
                AddRuns(ref sum, ref p[a], ref p[b], ref p[c], ref p[d], ref p[e], ref p[f], ref p[g], ref p[h]);
            }
        }

        // Where a disc starts and ends in another row. Beyond its reach the run is empty.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        (int Start, int End) Run(int other, int row) =>
            other < rows && Math.Abs(other - row) is var away && away <= reach && other * stride + halfWidths[0] is var middle
                ? (middle - halfWidths[away], middle + halfWidths[away] + 1)
                : (0, 0);
    }

    /// <summary>sum += (b − a) + (d − c) + (f − e) + (h − g) from the left, in whole vectors, which divide a tile's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRuns<T>(ref T sum, ref T a, ref T b, ref T c, ref T d, ref T e, ref T f, ref T g, ref T h)
    {
        for (nuint i = 0; i < Width; i += (nuint)Vector<T>.Count)
        {
            var total = Vector.LoadUnsafe(ref sum, i) + (Vector.LoadUnsafe(ref b, i) - Vector.LoadUnsafe(ref a, i));
            total += Vector.LoadUnsafe(ref d, i) - Vector.LoadUnsafe(ref c, i);
            total += Vector.LoadUnsafe(ref f, i) - Vector.LoadUnsafe(ref e, i);
            (total + (Vector.LoadUnsafe(ref h, i) - Vector.LoadUnsafe(ref g, i))).StoreUnsafe(ref sum, i);
        }
    }
}
