using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SwaGp.Compute;

/// <summary>
/// Smoothed slopes. Differencing comes before smoothing: away from edges and holes the order makes no difference, and beside
/// them the weighted mean of the slopes that exist gives a plane its true slope, which smoothed heights would not.
/// </summary>
internal static class SlopeFilter
{
    private static int Block => 4 * Vector<float>.Count;

    /// <summary>The slope from column to column, which are steps[row] apart.</summary>
    public static float[] AlongRows(Surface surface, double[] steps, float[] along, float[] across, int threads) =>
        Smooth(surface, steps, isAlongRows: true, along, across, threads);

    /// <summary>The slope from row to row, which are steps[row] apart.</summary>
    public static float[] AlongColumns(Surface surface, double[] steps, float[] along, float[] across, int threads) =>
        Smooth(surface, steps, isAlongRows: false, across, along, threads);

    private static float[] Smooth(Surface surface, double[] steps, bool isAlongRows, float[] horizontal, float[] vertical, int threads)
    {
        var within = Trim(horizontal, surface.Columns);
        return surface.MapTiles(threads, (tile, layer) => Fill(surface, steps, isAlongRows, within, vertical, tile, layer));
    }

    private static float[] Trim(float[] weights, int reach)
    {
        var excess = Math.Max(0, weights.Length / 2 - reach);
        return weights[excess..^excess];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(
        Surface surface,
        double[] steps,
        bool isAlongRows,
        float[] horizontal,
        float[] vertical,
        SurfaceTile tile,
        TileRows layer
    )
    {
        int reach = vertical.Length / 2,
            margin = horizontal.Length / 2,
            used = Surface.TileSize + 2 * margin;
        var stride = (used + Block - 1) / Block * Block;
        int top = Math.Max(0, tile.Top - reach),
            bottom = Math.Min(surface.Rows, tile.Top + tile.Height + reach);
        using TileBuffer<float> slopes = new((bottom - top) * stride),
            present = new((bottom - top) * stride),
            line = new(stride);
        var isWhole = true;
        for (var row = top; row < bottom; row++)
        {
            Span<float> slope = slopes.Items.AsSpan((row - top) * stride, stride),
                mask = present.Items.AsSpan((row - top) * stride, stride);
            Differentiate(surface, row, tile.Left - margin, isAlongRows, (float)(1 / steps[row]), slope, mask);
            isWhole &= !MemoryMarshal.Cast<float, int>(mask[..used]).Contains(0);
        }

        Span<float> sums = stackalloc float[Surface.TileSize],
            weights = stackalloc float[Surface.TileSize];
        for (var row = tile.Top; row < tile.Top + tile.Height; row++)
        {
            int first = Math.Max(top, row - reach),
                last = Math.Min(bottom - 1, row + reach);
            var taps = vertical.AsSpan(first - row + reach, last - first + 1);
            Convolve(slopes.Items.AsSpan((first - top) * stride), stride, taps, line.Items.AsSpan(0, stride));
            Convolve(line.Items, 1, horizontal, sums);
            if (isWhole && taps.Length == vertical.Length)
            {
                weights.Fill(1);
            }
            else
            {
                Convolve(present.Items.AsSpan((first - top) * stride), stride, taps, line.Items.AsSpan(0, stride));
                Convolve(line.Items, 1, horizontal, weights);
            }

            var heights = surface.Row(row).Slice(tile.Left, tile.Width);
            var result = layer[row - tile.Top];
            for (var i = 0; i < result.Length; i++)
            {
                result[i] = float.IsNaN(heights[i]) ? float.NaN : sums[i] / weights[i];
            }
        }
    }

    /// <summary>Central differences, one-sided beside a missing cell. Where there is none, slope and mask are 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Differentiate(
        Surface surface,
        int row,
        int first,
        bool isAlongRows,
        float perStep,
        Span<float> slopes,
        Span<float> mask
    )
    {
        var here = surface.Row(row);
        var before =
            isAlongRows ? here
            : row > 0 ? surface.Row(row - 1)
            : [];
        var after =
            isAlongRows ? here
            : row + 1 < surface.Rows ? surface.Row(row + 1)
            : [];
        var shift = isAlongRows ? 1 : 0;
        var (lanes, end) = (Vector<float>.Count, Math.Min(before.Length, after.Length) - shift);
        for (var i = 0; i < slopes.Length; i++)
        {
            var column = first + i;
            if (column >= shift && column + lanes <= end && i + lanes <= slopes.Length)
            {
                var rises = 0.5f * (new Vector<float>(after[(column + shift)..]) - new Vector<float>(before[(column - shift)..]));
                if (Vector.EqualsAll(Vector.IsNaN(rises), Vector<float>.Zero))
                {
                    (rises * perStep).CopyTo(slopes[i..]);
                    Vector<float>.One.CopyTo(mask[i..]);
                    i += lanes - 1;
                    continue;
                }
            }

            float low = At(before, column - shift),
                high = At(after, column + shift),
                rise = 0.5f * (high - low);
            if (float.IsNaN(rise))
            {
                rise = float.IsNaN(high) ? At(here, column) - low : high - At(here, column);
            }

            var exists = !float.IsNaN(rise);
            slopes[i] = exists ? rise * perStep : 0;
            mask[i] = exists ? 1 : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float At(ReadOnlySpan<float> values, int index) => (uint)index < (uint)values.Length ? values[index] : float.NaN;

    /// <summary>result[i] = Σ taps[k] source[i + k stride], for a whole number of blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convolve(ReadOnlySpan<float> source, int stride, ReadOnlySpan<float> taps, Span<float> result)
    {
        var lanes = (nuint)Vector<float>.Count;
        for (var i = 0; i < result.Length; i += Block)
        {
            Vector<float> a = default,
                b = default,
                c = default,
                d = default;
            for (int k = 0, at = i; k < taps.Length; k++, at += stride)
            {
                var tap = new Vector<float>(taps[k]);
                ref readonly var values = ref source[at];
                a = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(in values), a);
                b = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(in values, lanes), b);
                c = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(in values, 2 * lanes), c);
                d = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(in values, 3 * lanes), d);
            }

            a.StoreUnsafe(ref result[i]);
            b.StoreUnsafe(ref result[i], lanes);
            c.StoreUnsafe(ref result[i], 2 * lanes);
            d.StoreUnsafe(ref result[i], 3 * lanes);
        }
    }
}
