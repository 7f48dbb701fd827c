namespace SwaGp.IO;

/// <summary>Two coordinates for each of some places.</summary>
internal sealed record Coordinates(double[] X, double[] Y);

/// <summary>Places and times, located in each frame that predictors come from. Null stands for what is not known.</summary>
internal abstract class Sites
{
    private Coordinates? position,
        onDem;
    private double[]? trueNorth;
    private double[][]? earth;
    private MeshWeights? onMesh;

    public abstract double[]? Hours { get; }

    /// <summary>The easting and northing.</summary>
    public Coordinates? Position => position ??= Project();

    public Coordinates? OnDem => onDem ??= PlaceOnDem();

    public MeshWeights? OnMesh => onMesh ??= PlaceOnMesh();

    /// <summary>The bearing of true north on the DEM, in degrees.</summary>
    public double[]? TrueNorth => trueNorth ??= FindNorth();

    /// <summary>The three earth-centred coordinates.</summary>
    public double[][]? Earth => earth ??= PlaceOnEarth();

    public static (double X, double Y) Equatorial(double lon, double lat) => Globe.Position(lon, lat) is var (x, y, _) ? (x, y) : default;

    public static (double Z, double) Polar(double lon, double lat) => (Globe.Position(lon, lat).Z, 0);

    /// <summary>A column that came with the sites.</summary>
    public virtual double[]? Stated(string name) => null;

    protected abstract double[]? FindNorth();

    protected abstract double[][]? PlaceOnEarth();

    protected abstract Coordinates? Project();

    protected abstract Coordinates? PlaceOnDem();

    protected abstract MeshWeights? PlaceOnMesh();
}

/// <summary>The rows of a station table. Each distinct place is located once.</summary>
internal sealed class StationSites(PredictorSource source, Points table) : Sites
{
    public override double[]? Hours => Stated(Time.Column);

    private Coordinates? Metres => Pair("easting", "northing");

    private Coordinates? Degrees => Pair("lon", "lat") ?? (source.Crs is { } crs ? Map(Metres, crs.Unproject) : null);

    public override double[]? Stated(string name) => table.Has(name) ? table.View(name) : null;

    protected override Coordinates? Project() => (source.Crs is { } crs ? Map(Pair("lon", "lat"), crs.Project) : null) ?? Metres;

    protected override double[]? FindNorth() => source.DemCrs is { } crs ? Map(OnDem, (x, y) => (crs.TrueNorth(x, y), 0))?.X : null;

    protected override double[][]? PlaceOnEarth() =>
        Degrees is { } degrees && Map(degrees, Equatorial) is var (x, y) ? [x, y, Map(degrees, Polar)!.X] : null;

    protected override Coordinates? PlaceOnDem() => source.DemCrs == source.Crs ? Position : Map(Degrees, ToDem);

    /// <summary>A DEM in degrees may count its longitudes from 0 to 360, or run across the date line.</summary>
    private (double, double) ToDem(double lon, double lat)
    {
        var (x, y) = source.DemCrs!.Project(lon, lat);
        return source.DemCrs.IsGeographic && source.Terrain!.Grid.Bounds is var (west, _, east, _) && (x < west || x > east)
            ? (x - 360 * Math.Round((x - (west + east) / 2) / 360), y)
            : (x, y);
    }

    protected override MeshWeights? PlaceOnMesh() =>
        source.Weather?.Mesh is { } mesh && Map(Degrees, mesh.Locate) is var (x, y) ? new(mesh, x, y) : null;

    private static Coordinates? Map(Coordinates? places, Func<double, double, (double, double)> locate)
    {
        if (places is null)
        {
            return null;
        }

        var located = new Dictionary<(double, double), (double, double)>();
        var result = new Coordinates(new double[places.X.Length], new double[places.X.Length]);
        foreach (var (row, place) in places.X.Zip(places.Y).Index())
        {
            if (!located.TryGetValue(place, out var found))
            {
                located[place] = found = double.IsFinite(place.First + place.Second)
                    ? locate(place.First, place.Second)
                    : (double.NaN, double.NaN);
            }

            (result.X[row], result.Y[row]) = found;
        }

        return result;
    }

    private Coordinates? Pair(string x, string y) => Stated(x) is { } first && Stated(y) is { } second ? new(first, second) : null;
}

/// <summary>A run of a grid's cells at one time.</summary>
internal sealed class GridSites(GridPlaces places, int firstCell, int count, double time) : Sites
{
    public override double[] Hours { get; } = Filled(time, count);

    protected override double[]? FindNorth() => places.TrueNorth?.At(firstCell, count).X;

    protected override double[][]? PlaceOnEarth() =>
        places.Equatorial?.At(firstCell, count) is var (x, y) ? [x, y, places.Polar!.At(firstCell, count).X] : null;

    protected override Coordinates? Project() => places.IsInFrame ? OnDem : places.Position?.At(firstCell, count);

    protected override Coordinates PlaceOnDem()
    {
        var (x, y) = places.Grid.Centres(firstCell, count);
        return new(x, y);
    }

    private static double[] Filled(double value, int count)
    {
        var values = GC.AllocateUninitializedArray<double>(count);
        Array.Fill(values, value);
        return values;
    }

    protected override MeshWeights? PlaceOnMesh() => places.OnMesh?.At(firstCell, count) is var (x, y) ? new(places.Mesh!, x, y) : null;
}

/// <summary>The maps from a grid's cells to the other frames, which all its runs and times share.</summary>
internal sealed class GridPlaces
{
    public GridPlaces(PredictorSource source, Grid grid)
    {
        var crs = source.Terrain is null ? source.Crs : source.DemCrs;
        (Grid, Mesh, IsInFrame) = (grid, source.Weather?.Mesh, crs == source.Crs);
        if (crs is null)
        {
            return;
        }

        var spacing = crs.IsGeographic ? 1.0 / 64 : 2000;
        SmoothMap FromDegrees(double tolerance, Func<double, double, (double, double)> locate) =>
            new(grid, spacing, tolerance, (x, y) =>
                crs.Unproject(x, y) is var (lon, lat) && double.IsFinite(lon + lat) ? locate(lon, lat) : (double.NaN, double.NaN)
            );

        Position = source.Crs is { } frame ? FromDegrees(0.25, frame.Project) : null;
        OnMesh = Mesh is null ? null : FromDegrees(2e-4, Mesh.Locate);
        (Equatorial, Polar) = (FromDegrees(0.25, Sites.Equatorial), FromDegrees(0.25, Sites.Polar));
        TrueNorth = new(grid, spacing, 1e-3, (x, y) => (crs.TrueNorth(x, y), 0));
    }

    public Grid Grid { get; }

    public Mesh? Mesh { get; }

    /// <summary>Whether the grid's own coordinates are the easting and the northing.</summary>
    public bool IsInFrame { get; }

    public SmoothMap? Position { get; }

    public SmoothMap? OnMesh { get; }

    public SmoothMap? TrueNorth { get; }

    /// <summary>The earth-centred x and y, and z.</summary>
    public SmoothMap? Equatorial { get; }

    public SmoothMap? Polar { get; }
}
