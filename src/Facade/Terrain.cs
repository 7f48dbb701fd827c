namespace SwaGp;

/// <summary>
/// Heights on a grid, and the descriptors derived from them, by name: <c>elevation</c>, <c>tpi_2000</c>, <c>we_derivative_2000</c>,
/// <c>sn_derivative_2000</c> and <c>sx_500</c>, with any scale in metres. NaN stands for a missing value. Each layer is computed
/// when first needed, and once. Safe to use from many threads.
/// </summary>
public sealed class Terrain
{
    /// <summary>Heights in metres, row by row, on a grid in metres. The array is copied.</summary>
    public Terrain(Grid grid, float[] heights)
        : this(Core.TerrainModule.create(grid.Inner, heights)) { }

    internal Terrain(Core.Terrain inner) => (Inner, Grid) = (inner, new Grid(inner.Grid));

    internal Core.Terrain Inner { get; }

    /// <summary>The grid of the heights.</summary>
    public Grid Grid { get; }

    /// <summary>The mean of a cell's two sides in metres, in the middle row.</summary>
    public double CellSize => Inner.CellSize;

    /// <summary>Heights in metres, row by row, on a grid of longitudes and latitudes. The array is copied.</summary>
    public static Terrain InDegrees(Grid grid, float[] heights) => new(Core.TerrainModule.inDegrees(grid.Inner, heights));

    /// <summary>Whether the name is that of a terrain descriptor.</summary>
    public static bool IsDescriptor(string name) => Core.DescriptorModule.tryParse(name) is not null;

    /// <summary>A descriptor's scale in metres, or null for the elevation.</summary>
    public static double? ScaleOf(string name) => Core.DescriptorModule.scale(Parse(name))?.Value;

    /// <summary>The same terrain, deriving its layers afresh on at most this many threads. The values do not depend on it.</summary>
    public Terrain WithThreads(int threads) => new(Core.TerrainModule.withThreads(threads, Inner));

    /// <summary>Whether a scale in metres spans at least three cells.</summary>
    public bool Supports(double scale) => Core.TerrainModule.supportsScale(scale, Inner);

    /// <summary>Whether the cells are fine enough for a descriptor.</summary>
    public bool Supports(string name) => Core.TerrainModule.supports(Parse(name), Inner);

    /// <summary>A descriptor at every cell, row by row, without a copy. For Sx, see <see cref="Sx"/>.</summary>
    public ReadOnlyMemory<float> Layer(string name) => Core.TerrainModule.view(Parse(name), Inner);

    /// <summary>Sx at every cell, for wind from an azimuth in degrees clockwise from grid north. NaN where no cell lies upwind.</summary>
    public float[] Sx(double radius, double azimuth) => Core.TerrainModule.sx(radius, azimuth, Inner);

    /// <summary>A descriptor at points in the grid's coordinates, bilinear between cell centres. NaN outside and in a missing cell.</summary>
    public double[] Sample(string name, double[] x, double[] y) => Core.TerrainModule.sample(Parse(name), x, y, Inner);

    /// <summary>
    /// Sx at points that each have their own wind direction (degrees, from, clockwise from grid north), taken to its 5° sector.
    /// Bilinear like <see cref="Sample"/>. Where no cell lies upwind, the ground there is taken to be level.
    /// </summary>
    public double[] SampleSx(double radius, double[] x, double[] y, double[] directions) =>
        Core.TerrainModule.sampleSx(radius, x, y, directions, Inner);

    /// <summary>The layer of <see cref="Sx"/> at points, bilinear like <see cref="Sample"/>.</summary>
    public double[] SampleSxFrom(double radius, double azimuth, double[] x, double[] y) =>
        Core.TerrainModule.sampleSxFrom(radius, azimuth, x, y, Inner);

    /// <summary><see cref="SampleSx"/> for eastward and northward wind, with the bearing of true north on the grid.</summary>
    internal double[] SampleSxOfWind(double radius, double[] x, double[] y, double[] u, double[] v, double[] trueNorth) =>
        Core.TerrainModule.sampleSxOfWind(radius, x, y, u, v, trueNorth, Inner);

    /// <summary>Takes heights, finite or NaN, without a copy. The grid has the given metres per unit at each y, or else is in degrees.</summary>
    internal static Terrain Wrap(Grid grid, float[] heights, Func<double, (double X, double Y)>? metresPerUnit) =>
        Wrap(grid, Core.Heights.NewWhole(heights), metresPerUnit);

    /// <summary>The same for heights that are read by windows: left, top, width and height.</summary>
    internal static Terrain Wrap(Grid grid, Func<int, int, int, int, float[]> read, Func<double, (double X, double Y)>? metresPerUnit) =>
        Wrap(grid, Core.Heights.NewWindows(read), metresPerUnit);

    internal static (double East, double North) MetresPerDegree(double latitude) => Core.Stencils.metresPerDegree(latitude).ToValueTuple();

    private static Terrain Wrap(Grid grid, Core.Heights heights, Func<double, (double X, double Y)>? metresPerUnit) =>
        new(
            metresPerUnit is null
                ? Core.TerrainModule.wrapDegrees(grid.Inner, heights)
                : Core.TerrainModule.wrap(y => metresPerUnit(y).ToTuple(), grid.Inner, heights)
        );

    private static Core.Descriptor Parse(string name) => Core.DescriptorModule.parse(name);
}
