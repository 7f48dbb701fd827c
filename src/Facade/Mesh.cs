namespace SwaGp;

/// <summary>The nodes of a weather model's grid. This file lends the core's interpolation to the readers.</summary>
internal sealed class Mesh(Core.Mesh inner)
{
    public Core.Mesh Inner => inner;

    public bool IsTurned => inner.IsTurned;

    public static Mesh FromAxes(double[] longitudes, double[] latitudes) => new(Core.MeshModule.ofAxes(longitudes, latitudes));

    public static Mesh FromNodes(int columns, bool reversed, double[] longitudes, double[] latitudes) =>
        new(Core.MeshModule.ofNodes(columns, reversed, longitudes, latitudes));

    public static Mesh FromCentres(double[] longitudes, double[] latitudes) => new(Core.ScatteredMesh.OfCentres(longitudes, latitudes));

    public (double X, double Y) Locate(double longitude, double latitude) => inner.Locate(longitude, latitude);

    public void TurnToNorth(double[] u, double[] v) => inner.TurnToNorth(u, v);
}

/// <summary>A mesh made ready for Gaussian means at one scale.</summary>
internal sealed class Neighbourhoods(Mesh mesh, int kilometres)
{
    private readonly Core.Neighbourhoods inner = new(mesh.Inner, kilometres);

    public NodeValues Smooth(double[] values) => new(values, new(inner, values));
}

/// <summary>A field's values at the nodes, or their neighbourhood means.</summary>
internal sealed class NodeValues(double[] values, Core.SmoothedField? smoothed = null)
{
    public double[] Stored => values;

    public double[] For(Core.MeshWeights weights, int first, int count) => smoothed?.For(weights, first, count) ?? values;
}

/// <summary>A field at one time: a fraction of the way from one of the model's steps to the next.</summary>
internal sealed record ModelFrame(NodeValues Earlier, NodeValues Later, double Fraction);

/// <summary>The weights of places on a mesh, from its own coordinates.</summary>
internal sealed class MeshWeights(Mesh mesh, double[] columns, double[] rows)
{
    private readonly Core.MeshWeights inner = new(mesh.Inner, columns, rows);

    public bool IsInside(int index) => inner.IsInside(index);

    public void Sample(ModelFrame frame, int first, Span<double> results)
    {
        var (earlier, later) = (frame.Earlier.For(inner, first, results.Length), frame.Later.For(inner, first, results.Length));
        inner.Sample(earlier, later, frame.Fraction, first, results);
    }
}

internal static class Interpolation
{
    public static (int Step, double Fraction) Bracket(double time, double[] times) => Core.Interpolation.bracket(time, times);

    public static void AlongRow(double[] upper, double[] lower, double fraction, int[] lefts, double[] fractions, Span<double> results) =>
        Core.Interpolation.alongRow(upper, lower, fraction, lefts, fractions, results);
}

/// <summary>Functions from a weather model's own x and y to longitude and latitude.</summary>
internal static class ModelProjections
{
    public static Func<double, double, (double, double)> RotatedPole(double poleLongitude, double poleLatitude) =>
        (x, y) => Core.ModelProjections.rotatedPole(poleLongitude, poleLatitude, x, y);

    public static double[] GaussianLatitudes(int rows) => Core.ModelProjections.gaussianLatitudes(rows);
}
