using SwaGp.Cli.Figures;
using SwaGp.Cli.Inputs;

namespace SwaGp.Cli.Fields;

/// <summary>What a map needs beside its field: the ground and the stations, in the DEM's coordinates.</summary>
internal static class Maps
{
    /// <summary>As many cells as a picture can show.</summary>
    public const int MostCells = 600_000;

    /// <summary>The step between cells that leaves about so many at most.</summary>
    public static int Stride(Grid grid, int mostCells) => (int)Math.Ceiling(Math.Sqrt((double)grid.Count / mostCells));

    /// <summary>Every so many of the columns and rows, from the first.</summary>
    public static Grid Thinned(Grid grid, int stride) =>
        stride == 1
            ? grid
            : new(
                (grid.Columns + stride - 1) / stride,
                (grid.Rows + stride - 1) / stride,
                grid.X0,
                grid.Y0,
                stride * grid.Dx,
                stride * grid.Dy
            );

    /// <summary>A terrain's heights at the cells of another grid, bilinear as for the predictors.</summary>
    public static float[] Heights(Terrain terrain, Grid grid)
    {
        var (x, y) = grid.Centres(0, grid.Count);
        return Array.ConvertAll(terrain.Sample("elevation", x, y), height => (float)height);
    }

    public static Ground Ground(Sources sources, Grid grid) =>
        new(grid, Heights(sources.Terrain, grid), sources.Predictors.DemCrs?.IsGeographic == true);

    /// <summary>Each station that has a position, with the highest of its readings.</summary>
    public static MapStation[] Stations(Sources sources, Observations readings)
    {
        if (readings.Count == 0 || new IO.StationSites(sources.Predictors, readings.Points).OnDem is not var (x, y))
        {
            return [];
        }

        return
        [
            .. x.Zip(y, readings.Values())
                .GroupBy(each => (each.First, each.Second), each => each.Third)
                .Select(place => new MapStation(place.Key.First, place.Key.Second, place.Max())),
        ];
    }

    /// <summary>Eastward and northward wind as the map shows it, turned by the bearing of north in its middle.</summary>
    public static WindField AlongGrid(Sources sources, Grid grid, WindField wind)
    {
        var turn = sources.Predictors.DemCrs?.TrueNorth(grid.X(grid.Columns / 2), grid.Y(grid.Rows / 2)) ?? 0;
        var turned = wind.U.Zip(wind.V, (u, v) => Wind.Components(Wind.Speed(u, v), Wind.Direction(u, v) + turn)).ToList();
        return new([.. turned.Select(each => (float)each.U)], [.. turned.Select(each => (float)each.V)]);
    }
}
