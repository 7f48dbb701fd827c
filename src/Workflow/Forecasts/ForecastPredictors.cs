namespace SwaGp.Workflow;

/// <summary>What a forecast's predictors are made from: the rows' runs, and the members in a weather model or in a table's columns.</summary>
internal sealed class ForecastPredictors
{
    private readonly Sources sources;
    private readonly string[] summarised;

    public ForecastPredictors(Sources sources, IReadOnlyList<string> names)
    {
        this.sources = sources;
        summarised = [.. Forecast.Sources.Where(source => Forecast.Summaries(source).Any(names.Contains))];
        Underlying = [.. names.Where(name => !IsMade(name)), .. summarised.Where(IsGridded).SelectMany(Members)];
    }

    /// <summary>The predictors to derive, of which the others are then made.</summary>
    public string[] Underlying { get; }

    public static bool IsMade(string name) =>
        name is Forecast.RunColumn or Forecast.LeadColumn || Forecast.Sources.SelectMany(Forecast.Summaries).Contains(name);

    /// <summary>The table's own column that a made predictor rests on.</summary>
    public static string Behind(string name) =>
        name == Forecast.LeadColumn
            ? Forecast.RunColumn
            : Forecast.Sources.FirstOrDefault(source => Forecast.Summaries(source).Contains(name)) ?? name;

    /// <summary>The runs of the weather model that reach a time, earliest first.</summary>
    public double[] RunsFor(double time) =>
        summarised.Where(IsGridded).Select(QuantityOf).ToList() is [var quantity, ..] && double.IsFinite(time)
            ? [.. sources.Weather!.Runs.Where(run => Reaches(run, quantity, Time.FromHours(time))).Select(Time.ToHours)]
            : [];

    /// <summary>The rows with their runs. One that names none gets the weather model's latest, or comes once for each of them.</summary>
    public (Points Points, int[] Rows) WithRuns(Points table, bool all)
    {
        if (!sources.HasRuns || !table.Has(Time.Column))
        {
            return (table, [.. Enumerable.Range(0, table.Count)]);
        }

        var (hours, stated) = (table.Column(Time.Column), table.Has(Forecast.RunColumn) ? table.Column(Forecast.RunColumn) : null);
        var reaching = hours.Distinct().ToDictionary(time => time, time => RunsFor(time) is { Length: > 0 } runs ? runs : [double.NaN]);
        double[] Of(int row) =>
            stated is not null && !double.IsNaN(stated[row]) ? [stated[row]]
            : all ? reaching[hours[row]]
            : reaching[hours[row]][^1..];

        var pairs = Enumerable.Range(0, table.Count).SelectMany(row => Of(row).Select(run => (Row: row, Run: run))).ToList();
        int[] rows = [.. pairs.Select(pair => pair.Row)];
        return (table.Take(rows).WithColumn(Forecast.RunColumn, [.. pairs.Select(pair => pair.Run)]), rows);
    }

    /// <summary>A table's rows with the summaries. The weather model's members replace all of the table's own.</summary>
    public Points AtStations(PredictorSource predictors, Points table)
    {
        var replaced = summarised.Where(IsGridded).SelectMany(source => Forecast.Members(source, table));
        var hidesRuns = sources.Weather is not null && !sources.HasRuns && table.Has(Forecast.RunColumn);
        var points = predictors.AtStations(Columns.Without(table, hidesRuns ? replaced.Append(Forecast.RunColumn) : replaced), Underlying);
        return Forecast.Summarise(hidesRuns ? points.WithColumn(Forecast.RunColumn, table.Column(Forecast.RunColumn)) : points);
    }

    /// <summary>Says so where some of the members have no value.</summary>
    public void TellOfGaps(Points points, string file)
    {
        foreach (var source in summarised.Where(source => points.Has(Forecast.Summaries(source)[^1])))
        {
            var members = Forecast.Members(source, points).Count;
            if (points.Column(Forecast.Summaries(source)[^1]).Count(count => count > 0 && count < members) is > 0 and var rows)
            {
                var text = $"{file}: {rows} of {points.Count} rows lack some of the {members} members of {source}, and rest on the others.";
                sources.Run.Tell(NoticeKind.Forecast, text, rows, points.Count);
            }
        }
    }

    private static WeatherQuantity QuantityOf(string source) => Derivation.ModelInputs(source)[0].Quantity;

    private bool Reaches(DateTime run, WeatherQuantity quantity, DateTime time) =>
        run <= time && sources.Weather!.View(run).Covers(quantity, time);

    private bool IsGridded(string source) => sources.Weather?.Has(QuantityOf(source)) == true;

    private IEnumerable<string> Members(string source) =>
        sources.Weather!.Members.Count > 1 && sources.Options.WeatherOptions.Member is null
            ? Enumerable.Range(0, sources.Weather.Members.Count).Select(index => Invariant($"{source}_m{index}"))
            : [source];
}
