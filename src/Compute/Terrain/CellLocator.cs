using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>A place among cell centres: the cell before it, and how far it lies towards the next column and row, in [0, 1).</summary>
internal readonly record struct CellPlace(int Column, int Row, double Across, double Down)
{
    public bool IsCentre => Across == 0 && Down == 0;

    public int NextColumn => Across == 0 ? Column : Column + 1;

    public int NextRow => Down == 0 ? Row : Row + 1;

    /// <summary>Bilinear among the corners that exist, and missing if the nearest one is.</summary>
    public double Blend(float first, float nextColumn, float nextRow, float nextBoth)
    {
        var nearest = Down < 0.5 ? (Across < 0.5 ? first : nextColumn) : (Across < 0.5 ? nextRow : nextBoth);
        double sum = 0, total = 0;
        Add(first, (1 - Across) * (1 - Down));
        Add(nextColumn, Across * (1 - Down));
        Add(nextRow, (1 - Across) * Down);
        Add(nextBoth, Across * Down);
        return float.IsNaN(nearest) ? double.NaN : sum / total;

        void Add(float value, double weight)
        {
            if (!float.IsNaN(value))
            {
                sum += weight * value;
                total += weight;
            }
        }
    }
}

/// <summary>Finds points on a regular grid, whose first centre is (x0, y0).</summary>
internal sealed class CellLocator(int columns, int rows, double x0, double y0, double dx, double dy)
{
    /// <summary>A point within this share of a cell from a centre is on it, so that rounding never mixes in a neighbour.</summary>
    private const double Snap = 1e-6;

    private readonly double perX = 1 / dx, perY = 1 / dy;

    /// <summary>False outside the grid's outer edges. The outer half of a border cell counts as level with its centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryLocate(double x, double y, out CellPlace place)
    {
        var isInside = Split((x - x0) * perX, columns, out var column, out var across) & Split((y - y0) * perY, rows, out var row, out var down);
        place = new CellPlace(column, row, across, down);
        return isInside;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Interpolate(float[] layer, double[] xs, double[] ys)
    {
        var result = GC.AllocateUninitializedArray<double>(xs.Length);
        for (var i = 0; i < result.Length; i++)
        {
            if (!TryLocate(xs[i], ys[i], out var place))
            {
                result[i] = double.NaN;
                continue;
            }

            int upper = place.Row * columns, lower = place.NextRow * columns;
            result[i] = place.IsCentre
                ? layer[upper + place.Column]
                : place.Blend(layer[upper + place.Column], layer[upper + place.NextColumn], layer[lower + place.Column], layer[lower + place.NextColumn]);
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Split(double position, int count, out int cell, out double share)
    {
        var clamped = double.MinNative(double.MaxNative(position, 0), count - 1);
        cell = double.ConvertToIntegerNative<int>(clamped + Snap);
        share = clamped - cell < Snap ? 0 : clamped - cell;
        return position >= -0.5 - Snap && position <= count - 0.5 + Snap;
    }
}
