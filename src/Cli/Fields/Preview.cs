using SwaGp.Cli.Figures;
using SwaGp.Cli.Inputs;

namespace SwaGp.Cli.Fields;

/// <summary>Keeps as many of a field's cells as a picture can show, while the field streams past.</summary>
internal sealed class Preview
{
    private readonly Grid grid,
        shown;
    private readonly Sources sources;
    private readonly Task<Ground> ground;
    private readonly int stride;
    private readonly float[] mean,
        spread;
    private readonly float[][] members;
    private readonly WindField? wind;

    public Preview(Sources sources, Grid grid, int memberCount, bool isVector)
    {
        (this.sources, this.grid, stride) = (sources, grid, Maps.Stride(grid, Maps.MostCells));
        shown = Maps.Thinned(grid, stride);

        // Prepared while the model is conditioned, which leaves cores idle.
        ground = Task.Run(() => Maps.Ground(sources, shown));
        _ = Task.Run(() => Typefaces.Installed);
        (mean, spread) = (new float[shown.Count], new float[shown.Count]);
        members = [.. Enumerable.Range(0, Math.Min(memberCount, FieldFigure.MembersShown)).Select(_ => new float[shown.Count])];
        wind = isVector ? new(new float[shown.Count], new float[shown.Count]) : null;
    }

    public void Add(int firstCell, Chunk? chunk, Distribution distribution)
    {
        Keep(firstCell, distribution.Mean.Value, mean);
        Keep(firstCell, distribution.Spread.Value, spread);
        foreach (var (kept, values) in members.Zip(chunk?.Values ?? []))
        {
            Keep(firstCell, values, kept);
        }

        if (wind is not null)
        {
            Keep(firstCell, Summary.Mean(chunk!.U!), wind.U);
            Keep(firstCell, Summary.Mean(chunk.V!), wind.V);
        }
    }

    public void Save(string path, Titles titles, Variable variable, Observations readings) =>
        new FieldFigure(titles, variable.Quantity, ground.Result, mean, spread)
        {
            Members = members,
            Stations = Maps.Stations(sources, readings),
            Wind = wind is null ? null : Maps.AlongGrid(sources, shown, wind),
        }.Save(path);

    private void Keep(int firstCell, float[] values, float[] kept)
    {
        var (firstRow, lastRow) = (firstCell / grid.Columns, (firstCell + values.Length - 1) / grid.Columns);
        for (var row = (firstRow + stride - 1) / stride; row * stride <= lastRow; row++)
        {
            for (var column = 0; column < shown.Columns; column++)
            {
                var index = (row * grid.Columns + column) * stride - firstCell;
                if (index >= 0 && index < values.Length)
                {
                    kept[row * shown.Columns + column] = values[index];
                }
            }
        }
    }
}
