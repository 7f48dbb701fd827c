using SwaGp.Compute;

namespace SwaGp.Workflow;

/// <summary>
/// Derives the terrain's layers under a grid on a spare thread, until it is stopped. Reading the tables and conditioning the model
/// leave that thread idle. The terrain keeps what was derived, and no value depends on who did it.
/// </summary>
internal sealed class TerrainHeadStart : IDisposable
{
    private readonly Task work;
    private volatile bool isOver;

    public TerrainHeadStart(ModelInputs inputs, Grid grid) =>
        work =
            inputs.Run.Threads > 1
                ? Task.Factory.StartNew(() => Derive(inputs, grid), TaskCreationOptions.LongRunning)
                : Task.CompletedTask;

    /// <summary>Ends it after the tile in hand.</summary>
    public void Stop() => isOver = true;

    /// <summary>A failure is left to whoever needs the same tile, who meets it again.</summary>
    public void Dispose()
    {
        Stop();
        work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
    }

    private void Derive(ModelInputs inputs, Grid grid)
    {
        var terrain = inputs.Terrain;
        var layers = inputs
            .Needed.SelectMany(name => TrueSlope.Parse(name) is { } slope ? [slope.AlongX, slope.AlongY] : (string[])[name])
            .Where(name => Terrain.IsDescriptor(name) && !Derivation.IsSx(name) && terrain.Supports(name))
            .Distinct()
            .ToList();
        var step = Math.Max(1, (int)(Surface.TileSize * terrain.Grid.Dx / grid.Dx));
        for (var row = 0; row < grid.Rows && !isOver; row += step)
        {
            for (var column = 0; column < grid.Columns && !isOver; column += step)
            {
                layers.ForEach(name => terrain.Sample(name, [grid.X(column)], [grid.Y(row)]));
            }
        }
    }
}
