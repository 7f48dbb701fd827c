using System.Collections.Concurrent;

namespace SwaGp.IO;

/// <summary>
/// A costly, smooth function of position at a grid's cells, interpolated from a coarse lattice. The lattice is anchored at the origin,
/// so a window of the grid gets the same values. A square whose middle misses the tolerance is evaluated cell by cell.
/// </summary>
internal sealed class SmoothMap
{
    private readonly Grid grid;
    private readonly double spacing,
        tolerance;
    private readonly Func<double, double, (double X, double Y)> exact;
    private readonly ConcurrentDictionary<long, Coordinates> lines = [];
    private readonly ConcurrentDictionary<long, bool[]> rough = [];

    /// <summary>The x of the lattice's nodes, and for each column the node to its left and its fraction of the way to the next.</summary>
    private readonly double[] nodes,
        fractions;
    private readonly int[] lefts;

    public SmoothMap(Grid grid, double spacing, double tolerance, Func<double, double, (double, double)> exact)
    {
        (this.grid, this.spacing, this.tolerance, this.exact) = (grid, spacing, tolerance, exact);
        double[] places = [.. Enumerable.Range(0, grid.Columns).Select(column => grid.X(column) / spacing)];
        double[] indices = [.. places.SelectMany(place => (double[])[Math.Floor(place), Math.Floor(place) + 1]).Distinct().Order()];
        nodes = Array.ConvertAll(indices, index => index * spacing);
        lefts = Array.ConvertAll(places, place => Array.BinarySearch(indices, Math.Floor(place)));
        fractions = Array.ConvertAll(places, place => place - Math.Floor(place));
    }

    /// <summary>The two values at a row-by-row run of cells.</summary>
    public Coordinates At(int firstCell, int count)
    {
        var result = new Coordinates(GC.AllocateUninitializedArray<double>(count), GC.AllocateUninitializedArray<double>(count));
        for (int done = 0, length; done < count; done += length)
        {
            var (row, column) = Math.DivRem(firstCell + done, grid.Columns);
            length = Math.Min(count - done, grid.Columns - column);
            FillRow(grid.Y(row), column, result.X.AsSpan(done, length), result.Y.AsSpan(done, length));
        }

        return result;
    }

    private void FillRow(double y, int firstColumn, Span<double> first, Span<double> second)
    {
        var band = (long)Math.Floor(y / spacing);
        var (lower, upper, isRough) = (Line(band), Line(band + 1), rough.GetOrAdd(band, FindRough));
        var columns = firstColumn..(firstColumn + first.Length);
        var (left, fraction) = (lefts[columns], fractions[columns]);
        Interpolation.AlongRow(lower.X, upper.X, y / spacing - band, left, fraction, first);
        Interpolation.AlongRow(lower.Y, upper.Y, y / spacing - band, left, fraction, second);
        for (var index = isRough.Contains(true) ? 0 : left.Length; index < left.Length; index++)
        {
            if (isRough[left[index]])
            {
                (first[index], second[index]) = exact(grid.X(firstColumn + index), y);
            }
        }
    }

    private Coordinates Line(long index) => lines.GetOrAdd(index, _ =>
        {
            var values = Array.ConvertAll(nodes, x => exact(x, index * spacing));
            return new([.. values.Select(value => value.X)], [.. values.Select(value => value.Y)]);
        });

    private bool[] FindRough(long band)
    {
        var (lower, upper) = (Line(band), Line(band + 1));
        bool Fits(double middle, double[] below, double[] above, int node) =>
            Math.Abs((below[node] + below[node + 1] + above[node] + above[node + 1]) / 4 - middle) <= tolerance;

        return
        [
            .. nodes
                .SkipLast(1)
                .Select(
                    (x, node) =>
                        exact(x + spacing / 2, (band + 0.5) * spacing) is var middle
                        && !(Fits(middle.X, lower.X, upper.X, node) && Fits(middle.Y, lower.Y, upper.Y, node))
                ),
        ];
    }
}
