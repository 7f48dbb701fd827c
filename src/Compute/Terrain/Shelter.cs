using System.Numerics;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>The cells that are searched upwind, as offsets with the reciprocal of their distance, and the height of the eye.</summary>
internal sealed record Fan(int[] Rows, int[] Columns, float[] Nearness, float EyeHeight)
{
    public int Left { get; } = Columns.Append(0).Min();

    public int Right { get; } = Columns.Append(0).Max();

    /// <summary>The angle over level ground, which is steepest to the furthest cell.</summary>
    public float Level { get; } = float.RadiansToDegrees(MathF.Atan(-EyeHeight * Nearness.DefaultIfEmpty().Min()));
}

/// <summary>Sx = max atan((z[cell] − z − eye height) / distance) over a fan. Vectors and single cells give the same bits.</summary>
internal static class Shelter
{
    private const int LongestRun = 512;

    /// <summary>Sx at every cell, given each row's fan. NaN where none of the fan's cells exists.</summary>
    public static float[] Layer(Surface surface, Func<int, Fan> fanOfRow, int threads) =>
        surface.MapTiles(threads, (tile, layer) =>
        {
            for (var row = tile.Top; row < tile.Top + tile.Height; row++)
            {
                Run(surface, fanOfRow(row), row, tile.Left, float.NaN, layer[row - tile.Top]);
            }
        });

    /// <summary>Sx at points, each in its own sector (−1 for none). Ground that is unknown all the way upwind counts as level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void At(
        Surface surface,
        CellLocator locator,
        Func<int, int, Fan> fanOf,
        ReadOnlySpan<double> xs,
        ReadOnlySpan<double> ys,
        ReadOnlySpan<sbyte> sectors,
        Span<double> result
    )
    {
        var recent = new (Fan? Fan, int Sector, int Row)[2];
        Span<float> values = stackalloc float[LongestRun];
        for (int i = 0, sectorEnd = 0, length; i < result.Length; i += length)
        {
            length = 1;
            var sector = sectors[i];
            if (sectorEnd <= i)
            {
                sectorEnd = sectors[i..].IndexOfAnyExcept(sector) is var other and > 0 ? i + other : sectors.Length;
            }

            if (sector < 0 || !locator.TryLocate(xs[i], ys[i], out var place))
            {
                result[i] = double.NaN;
            }
            else if (place.IsCentre)
            {
                length = locator.RunLength(place, xs[i..Math.Min(sectorEnd, i + LongestRun)], ys[i..]);
                Fill(sector, place.Row, place.Column, values[..length]);
                Stretch.Widen(values[..length], result[i..]);
            }
            else
            {
                var width = place.NextColumn - place.Column + 1;
                Fill(sector, place.Row, place.Column, values[..width]);
                Fill(sector, place.NextRow, place.Column, values.Slice(2, width));
                result[i] = place.Blend(values[0], values[width - 1], values[2], values[width + 1]);
            }
        }

        void Fill(int sector, int row, int column, Span<float> angles)
        {
            ref var slot = ref recent[row % 2];
            if (slot.Fan is null || slot.Sector != sector || slot.Row != row)
            {
                slot = (fanOf(sector, row), sector, row);
            }

            Run(surface, slot.Fan, row, column, slot.Fan.Level, angles);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run(Surface surface, Fan fan, int row, int firstColumn, float unknown, Span<float> angles)
    {
        var lanes = Vector<float>.Count;
        for (var i = 0; i < angles.Length;)
        {
            // The last vector overlaps the one before it.
            var start = Math.Min(i, angles.Length - lanes);
            var column = firstColumn + start;
            if (start >= 0 && column + fan.Left >= 0 && column + lanes + fan.Right <= surface.Columns)
            {
                SteepestOfMany(surface, fan, row, column).CopyTo(angles[start..]);
                i = start + lanes;
            }
            else
            {
                angles[i] = Steepest(surface, fan, row, firstColumn + i);
                i++;
            }
        }

        var heights = surface.Row(row)[firstColumn..];
        for (var i = 0; i < angles.Length; i++)
        {
            angles[i] =
                float.IsNaN(heights[i]) ? float.NaN
                : float.IsNegativeInfinity(angles[i]) ? unknown
                : float.RadiansToDegrees(MathF.Atan(angles[i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Steepest(Surface surface, Fan fan, int row, int column)
    {
        float here = surface.Values[row * surface.Columns + column],
            steepest = float.NegativeInfinity;
        for (var k = 0; k < fan.Rows.Length; k++)
        {
            int r = row + fan.Rows[k],
                c = column + fan.Columns[k];
            if ((uint)r < (uint)surface.Rows && (uint)c < (uint)surface.Columns)
            {
                var slope = (surface.Values[r * surface.Columns + c] - here - fan.EyeHeight) * fan.Nearness[k];
                steepest = float.MaxNumber(slope, steepest);
            }
        }

        return steepest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> SteepestOfMany(Surface surface, Fan fan, int row, int column)
    {
        Vector<float> here = new(surface.Values, row * surface.Columns + column),
            eye = new(fan.EyeHeight),
            steepest = new(float.NegativeInfinity);
        for (var k = 0; k < fan.Rows.Length; k++)
        {
            var r = row + fan.Rows[k];
            if ((uint)r < (uint)surface.Rows)
            {
                var slope =
                    (new Vector<float>(surface.Values, r * surface.Columns + column + fan.Columns[k]) - here - eye) * fan.Nearness[k];
                steepest = Vector.ConditionalSelect(Vector.GreaterThan(slope, steepest), slope, steepest);
            }
        }

        return steepest;
    }
}
