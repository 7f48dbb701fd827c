namespace SwaGp.Workflow;

/// <summary>As many of a field's cells as a picture can show, kept while the field streams past. They run row by row.</summary>
public sealed class FieldPreview
{
    private const int MostMembers = 4;

    private readonly Grid grid;
    private readonly int stride;

    internal FieldPreview(Analysis analysis, Grid grid, int members, Context context, double time)
    {
        (this.grid, (var shown, stride)) = (grid, Backdrop.Thinned(grid, Backdrop.MostCells));
        Backdrop = new(analysis.Inputs, shown, context.Shown(time));
        StationsUsed = context.BasisOf(time).Stations.Count;
        Run = context.Start is { } start ? Time.FromHours(start) : null;
        (Mean, Spread) = (new float[shown.Count], new float[shown.Count]);
        Members = [.. Enumerable.Range(0, Math.Min(members, MostMembers)).Select(_ => new float[shown.Count])];
        (U, V) = analysis.Variable.IsVector ? (new float[shown.Count], new float[shown.Count]) : (null, null);
    }

    /// <summary>The cells that are kept, with their ground and the stations of the time.</summary>
    public Backdrop Backdrop { get; }

    /// <summary>How many stations the field rests on. With none it is the prior.</summary>
    public int StationsUsed { get; }

    /// <summary>The start of the run, if the field is a forecast.</summary>
    public DateTime? Run { get; }

    /// <summary>The mean.</summary>
    public float[] Mean { get; }

    /// <summary>The standard deviation.</summary>
    public float[] Spread { get; }

    /// <summary>The first four members, or none of an exact field.</summary>
    public IReadOnlyList<float[]> Members { get; }

    /// <summary>For a vector, the mean eastward wind.</summary>
    public float[]? U { get; }

    /// <summary>For a vector, the mean northward wind.</summary>
    public float[]? V { get; }

    /// <summary>Without a summary, members are thinned before they get one, since few of a large field's cells are kept.</summary>
    internal void Add(int firstCell, Chunk? chunk, Distribution? distribution)
    {
        var (cells, first) = Kept(firstCell, (chunk?.Values[0] ?? distribution!.Mean).Length);
        float[] Thin(float[] values)
        {
            var kept = GC.AllocateUninitializedArray<float>(cells.Length);
            for (var index = 0; index < kept.Length; index++)
            {
                kept[index] = values[cells[index]];
            }

            return kept;
        }

        if (cells.Length == 0)
        {
            return;
        }

        var members = Array.ConvertAll(distribution is null ? chunk!.Values : chunk?.Values[..Members.Count] ?? [], Thin);
        var moments = distribution is null ? Summary.All(members, [], []) : [Thin(distribution.Mean), Thin(distribution.Spread)];
        moments[0].CopyTo(Mean, first);
        moments[1].CopyTo(Spread, first);
        foreach (var (kept, values) in Members.Zip(members))
        {
            values.CopyTo(kept, first);
        }

        if (U is not null && V is not null)
        {
            Summary.Mean(Array.ConvertAll(chunk!.U!, Thin)).CopyTo(U, first);
            Summary.Mean(Array.ConvertAll(chunk.V!, Thin)).CopyTo(V, first);
        }
    }

    /// <summary>The kept cells among a run, counted from its start, and the place of the first. The others follow it.</summary>
    private (int[] Cells, int First) Kept(int firstCell, int count)
    {
        var (cells, first, columns) = (new List<int>(), 0, Backdrop.Grid.Columns);
        for (var row = (firstCell / grid.Columns + stride - 1) / stride; row * stride <= (firstCell + count - 1) / grid.Columns; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                var index = (row * grid.Columns + column) * stride - firstCell;
                if (index >= 0 && index < count)
                {
                    first = cells.Count == 0 ? row * columns + column : first;
                    cells.Add(index);
                }
            }
        }

        return ([.. cells], first);
    }
}
