namespace SwaGp.Workflow;

/// <summary>How a memory of the sites is made.</summary>
public sealed record MemoryOptions
{
    /// <summary>The time in which an error's weight halves: a year unless given. An existing file keeps its own.</summary>
    public TimeSpan? HalfLife { get; init; }
}

/// <summary>A memory file after readings have been added to it.</summary>
/// <param name="Memory">All that the file now holds.</param>
/// <param name="Added">The readings that were new to it.</param>
public sealed record MemoryResult(SiteMemory Memory, long Added);

/// <summary>Reads memory files, and adds to them.</summary>
internal static class Remembering
{
    public static SiteMemory? Load(Analysis analysis) => analysis.ContextOptions.Memory is { } path ? Load(path, analysis.Model) : null;

    public static SiteMemory Load(string path, GaussianProcess model) =>
        SiteMemory.Load(path) is var memory && memory.BelongsTo(model)
            ? memory
            : throw new SwaGpException(
                $"{path} holds the errors of another model. Remember the readings anew, in a file of this model's own."
            );

    public static MemoryResult Add(Analysis analysis, string path, MemoryOptions options)
    {
        var (inputs, model) = (analysis.Inputs, analysis.Model);
        OutputFile.RequireWritable(path);
        var before = File.Exists(path) ? Load(path, model) : SiteMemory.Create(model, options.HalfLife);
        if (options.HalfLife is { } asked && asked != before.HalfLife)
        {
            throw new SwaGpException(
                $"{path} has a half-life of {Show.Span(before.HalfLife)}. Leave out MemoryOptions.HalfLife, or start a new file."
            );
        }

        var read = Tables.OfReadings(inputs.Sources, analysis.Tables, analysis.Variable, model);
        var table = new ReadingTable(inputs.Sources, analysis.Tables, read, analysis.Variable);
        var matched = inputs.WithRuns(new TimeMatcher(inputs.Sources, table, analysis.Variable, model).OnClock(), table.Name, all: true);
        if (matched.Count == 0)
        {
            throw new SwaGpException($"{table.Name}: there is no usable reading of {analysis.Variable.Column}.");
        }

        var points = inputs
            .DeriveNeeded(matched.Points, table.Name)
            .WithStations(ReadingTable.Rows(matched).Select(row => table.Stations[row]));
        var readings = new Observations(points, matched.Values()).Take(inputs.Complete(points, inputs.Needed, table.Name, "are left out"));
        var after = before.Add(model, readings);
        var (added, given) = (after.ReadingCount - before.ReadingCount, Forecast.LatestRows(readings.Points).Length);
        if (added < given)
        {
            var text = $"{path} holds {given - added} of these {given} readings already. They are not counted again.";
            inputs.Run.Tell(NoticeKind.Memory, text, given - (int)added, given);
        }

        after.Save(path);
        return new(after, added);
    }
}
