namespace SwaGp.Workflow;

/// <summary>A table of readings, and those of them that count: present, not hidden by a replay, and sound.</summary>
internal sealed class ReadingTable
{
    /// <summary>The column in which a reading carries its row of the table.</summary>
    public const string Row = "(row)";

    private readonly Sources sources;
    private readonly double[] values;
    private readonly double last;
    private readonly (double First, double Last)? window;

    /// <summary>A forecast sees only a window of hours, which ends at its run's start.</summary>
    public ReadingTable(
        Sources sources,
        IReadOnlyList<string> paths,
        StationTable table,
        Variable variable,
        bool bounds = false,
        (double First, double Last)? window = null
    )
    {
        (this.sources, Name, Table, this.window) = (sources, Show.Files(paths), table, window);
        TellOfSkipped();
        (values, Stations) = (Table.Observations(variable.Column).Values(), Identities(Table.Points));
        Hours = Table.Points.Has(Time.Column) ? Table.Points.Column(Time.Column) : null;
        last = sources.Options.Until is { } until ? Time.ToHours(until) + Time.Tolerance : double.PositiveInfinity;

        // The cut comes first, or later readings would judge earlier ones.
        var numbered = Table.Points.WithColumn(Row, [.. Enumerable.Range(0, values.Length).Select(row => (double)row)]);
        var visible = new Observations(numbered, values).Where(row => !IsHidden(row));
        var screened = Screened(visible, variable);
        var present = UnreportedGusts.Apply(sources, Name, variable, screened, bounds);
        var read = present.Values();
        Accepted = present.Where(row => !double.IsNaN(read[row]));
    }

    /// <summary>How messages name the files.</summary>
    public string Name { get; }

    public StationTable Table { get; }

    /// <summary>The station of each row. Unnamed ones are told apart by their position.</summary>
    public string[] Stations { get; }

    /// <summary>The time of each row, if the table has times.</summary>
    public double[]? Hours { get; }

    /// <summary>For a vector, its speeds.</summary>
    public Observations Accepted { get; }

    /// <summary>The row of the table that each reading comes from.</summary>
    public static int[] Rows(Observations readings) =>
        readings.Count == 0 ? [] : Array.ConvertAll(readings.Points.Column(Row), row => (int)row);

    public static string[] Identities(Points points)
    {
        string[] names = ["lon", "lat", "easting", "northing", "elevation"];
        var columns = names.Where(points.Has).Select(points.Column).ToList();
        return points.Stations()
            ??
            [
                .. Enumerable.Range(0, points.Count).Select(row => string.Join(' ', columns.Select(column => Invariant($"{column[row]}")))),
            ];
    }

    /// <summary>Why a row is not among the <see cref="Accepted"/>.</summary>
    public string WhyNot(int row) =>
        Hours?[row] > last ? "read only after SourceOptions.Until"
        : IsHidden(row) ? "read only after the run's start"
        : double.IsNaN(values[row]) ? "without a value"
        : "failed quality control";

    private bool IsHidden(int row) => Hours?[row] > last || Hours?[row] > window?.Last + Time.Tolerance || Hours?[row] < window?.First;

    private void TellOfSkipped()
    {
        var (rows, files) = (Table.SkippedRows, Table.SkippedFiles.Count);
        if (rows + files > 0)
        {
            var text = $"{Name}: in all, {rows} bad rows and {files} bad files were skipped.";
            var causes = new Dictionary<string, int> { ["rows"] = rows, ["files"] = files };
            sources.Run.Tell(new(NoticeKind.BadRows, text, rows, rows + Table.Points.Count) { Causes = causes });
        }
    }

    private Observations Screened(Observations readings, Variable variable)
    {
        var findings = Screening.Findings(sources, readings, variable);
        if (findings.Count > 0)
        {
            var causes = Screening.Causes(findings);
            var text = $"Quality control left out {findings.Count} of {readings.Count} readings: {Show.Causes(causes)}.";
            sources.Run.Tell(new(NoticeKind.QualityControl, text, findings.Count, readings.Count) { Causes = causes });
        }

        var flagged = findings.Select(finding => finding.Row).ToHashSet();
        return readings.Where(row => !flagged.Contains(row));
    }
}
