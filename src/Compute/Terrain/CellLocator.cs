using System.Numerics;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>A place among cell centres: the cell before it, and how far it lies towards the next column and row, in [0, 1).</summary>
internal readonly record struct CellPlace(int Column, int Row, double Across, double Down)
{
    public bool IsCentre => Across == 0 && Down == 0;

    public int NextColumn => Across == 0 ? Column : Column + 1;

    public int NextRow => Down == 0 ? Row : Row + 1;

    /// <summary>Bilinear among the corners that exist, and missing if the nearest one is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Blend(float first, float nextColumn, float nextRow, float nextBoth)
    {
        var blend = Weigh(first, nextColumn, nextRow, nextBoth);
        return double.IsNaN(blend) ? BlendBesideHole(first, nextColumn, nextRow, nextBoth) : blend;
    }

    private double BlendBesideHole(float a, float b, float c, float d)
    {
        static float Value(float corner) => float.IsNaN(corner) ? 0 : corner;
        static float Exists(float corner) => float.IsNaN(corner) ? 0 : 1;
        var nearest = Down < 0.5 ? (Across < 0.5 ? a : b) : (Across < 0.5 ? c : d);
        return float.IsNaN(nearest)
            ? double.NaN
            : Weigh(Value(a), Value(b), Value(c), Value(d)) / Weigh(Exists(a), Exists(b), Exists(c), Exists(d));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Weigh(double a, double b, double c, double d) => (1 - Down) * (a + Across * (b - a)) + Down * (c + Across * (d - c));
}

/// <summary>Finds points on a regular grid, whose first centre is (x0, y0). Places are counted from the column left and the row top.</summary>
internal sealed class CellLocator(int columns, int rows, double x0, double y0, double dx, double dy, int left = 0, int top = 0)
{
    /// <summary>A point within this share of a cell from a centre is on it, so that rounding never mixes in a neighbour.</summary>
    private const double Snap = 1e-6;

    private readonly double perX = 1 / dx,
        perY = 1 / dy;

    /// <summary>The same places, in a window that starts at a column and a row.</summary>
    public CellLocator From(int column, int row) => new(columns, rows, x0, y0, dx, dy, column, row);

    /// <summary>False outside the grid's outer edges. The outer half of a border cell counts as level with its centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryLocate(double x, double y, out CellPlace place)
    {
        var isInside =
            Split((x - x0) * perX, columns, out var column, out var across) & Split((y - y0) * perY, rows, out var row, out var down);
        place = new CellPlace(column - left, row - top, across, down);
        return isInside;
    }

    /// <summary>How many of the points, whose first is on a centre, are that centre and the next ones along its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RunLength(CellPlace first, ReadOnlySpan<double> xs, ReadOnlySpan<double> ys)
    {
        int length = 1,
            most = Math.Min(xs.Length, columns - left - first.Column);
        for (; length + Vector<double>.Count <= most; length += Vector<double>.Count)
        {
            var places = (new Vector<double>(xs[length..]) - new Vector<double>(x0)) * perX;
            var misses = Vector.Abs(places - (Vector<double>.Indices + new Vector<double>(left + first.Column + length)));
            if (!Vector.LessThanAll(misses, new Vector<double>(Snap / 2)) || new Vector<double>(ys[length..]) != new Vector<double>(ys[0]))
            {
                break;
            }
        }

        while (length < most && ys[length] == ys[0] && Math.Abs((xs[length] - x0) * perX - (left + first.Column + length)) < Snap / 2)
        {
            length++;
        }

        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(float[] layer, ReadOnlySpan<double> xs, ReadOnlySpan<double> ys, Span<double> result)
    {
        for (int i = 0, length; i < result.Length; i += length)
        {
            length = 1;
            if (!TryLocate(xs[i], ys[i], out var place))
            {
                result[i] = double.NaN;
            }
            else if (place.IsCentre)
            {
                length = RunLength(place, xs[i..], ys[i..]);
                Stretch.Widen(layer.AsSpan(place.Row * columns + place.Column, length), result[i..]);
            }
            else
            {
                int upper = place.Row * columns,
                    lower = place.NextRow * columns,
                    west = place.Column,
                    east = place.NextColumn;
                result[i] = place.Blend(layer[upper + west], layer[upper + east], layer[lower + west], layer[lower + east]);
            }
        }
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
