using System.CommandLine;

namespace SwaGp.Cli.Options;

/// <summary>The target grid: the DEM's, or a coarser one, or a window of either.</summary>
internal static class GridOptions
{
    private static readonly Option<double?> Resolution = Flag.Positive(
        "--resolution",
        "METRES",
        "The size of the target's cells. [default: the DEM's]"
    );
    private static readonly Option<double[]> Bounds = Flag.List(
        "--bounds",
        "W,S,E,N",
        "A window of the target, in the DEM's coordinates.",
        Flag.ReadNumber
    );

    public static Option[] Options => [Resolution, Bounds];

    public static Grid Read(Call call, Terrain terrain)
    {
        var factor = call.Get(Resolution) / terrain.CellSize ?? 1;
        var grid =
            Math.Abs(factor - 1) < 1e-6 ? terrain.Grid
            : factor > 1 ? terrain.Grid.Coarsen(factor)
            : throw new SwaGpException($"--resolution is finer than the DEM's {terrain.CellSize:0.##} m. Give a finer DEM.");
        return call.All(Bounds) switch
        {
            [] => grid,
            [var west, var south, var east, var north] => grid.Crop(west, south, east, north),
            _ => throw new SwaGpException("--bounds takes four numbers: west,south,east,north."),
        };
    }
}
