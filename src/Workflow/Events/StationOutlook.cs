namespace SwaGp.Workflow;

/// <summary>One run's forecast at a station.</summary>
/// <param name="Station">Its name.</param>
/// <param name="Hours">Its times in hours since 1970: from the run's start, if the weather model allows, to the event's end.</param>
/// <param name="Prediction">The distribution of a reading at each, given all stations' readings up to the start, and any memory.</param>
/// <param name="Members">The weather model's own values there, as [member][time]. There are none if it lacks the variable.</param>
/// <param name="Earlier">The station's readings of the last hours up to the start.</param>
/// <param name="Later">Its readings after the start, if the tables have them. They are verification, and change nothing else.</param>
public sealed record StationOutlook(
    string Station,
    double[] Hours,
    Prediction Prediction,
    double[][] Members,
    Observations Earlier,
    Observations Later
);

/// <summary>The stations around a forecast of some times, with the readings that its context must not see.</summary>
internal sealed class ForecastStations
{
    private const double Second = 1.0 / 3600;

    private readonly Analysis analysis;
    private readonly Context context;
    private readonly double[] hours;
    private readonly double start;
    private readonly Observations readings = Observations.None;

    public ForecastStations(Analysis analysis, Context context, double[] hours)
    {
        (this.analysis, this.context, this.hours, start) = (analysis, context, hours, context.Start!.Value);
        if (context.Table is { } known)
        {
            var window = (start - Math.Clamp((hours[^1] - start) / 2, 6, 48), hours[^1]);
            var all = new ReadingTable(Inputs.Sources, analysis.Tables, known.Table, analysis.Variable, window: window).Accepted;
            readings = all.Take([.. Screening.Once(all, Enumerable.Range(0, all.Count), row => row)]);
        }
    }

    private ModelInputs Inputs => analysis.Inputs;

    /// <summary>The readings of the event after the run's start, with their positions.</summary>
    public Observations Verifying() =>
        During(readings, time => time > start + Second / 2 && time > hours[0] - Second) is { Count: > 0 } later
            ? new(Inputs.Derive(later.Points, ["easting", "northing"], context.Table!.Name), later.Values())
            : Observations.None;

    public StationOutlook? Outlook(string? station, Grid map)
    {
        var (table, variable) = (context.Table?.Table.Points, analysis.Variable);
        var names = table?.Stations() ?? [];
        if (station is not null && !names.Contains(station))
        {
            throw new SwaGpException($"EventOptions.Station: the context has no row of {station}.");
        }

        if (names.Length == 0 || variable.IsVector || (station is null ? Highest(map) : RowsOf(name => name == station)[0]) is not { } row)
        {
            var text = variable.IsVector ? "Wind vectors have no meteogram." : "There is no meteogram without a named station on the map.";
            Inputs.Run.Tell(NoticeKind.NoSeries, text);
            return null;
        }

        var points = Places([row], Leads());
        points = points.Take(Inputs.Complete(points, Inputs.Needed, "The meteogram", "are left out"));
        var own = readings.Points.Stations() is { } all ? readings.Where(index => all[index] == names[row]) : readings;
        return new(
            names[row],
            points.Column(Time.Column),
            context.Timeline.PredictReadings(context.Model, points),
            [.. Forecast.Members(variable.Forecast, points).Select(points.Column)],
            During(own, time => time <= start + Second / 2),
            During(own, time => time > start + Second / 2)
        );
    }

    private static Observations During(Observations some, Func<double, bool> keep) =>
        some.Count > 0 && some.Points.Column(Time.Column) is var times ? some.Where(row => keep(times[row])) : some;

    /// <summary>Each station's row nearest to the run's start, which has its position at that time.</summary>
    private int[] RowsOf(Func<string, bool> wanted) =>
        [
            .. context
                .Table!.Stations.Index()
                .Where(row => wanted(row.Item))
                .GroupBy(row => row.Item, row => row.Index)
                .OrderBy(rows => rows.Key, StringComparer.Ordinal)
                .Select(rows => rows.MinBy(row => double.MinNumber(Math.Abs(context.Table.Hours![row] - start), double.MaxValue))),
        ];

    /// <summary>The row of the station on the map whose prior is highest at any time. No reading has a part in the choice.</summary>
    private int? Highest(Grid map)
    {
        var rows = RowsOf(_ => true);
        var sites = Inputs.Derive(context.Table!.Table.Points.Take(rows), ["easting", "northing"], context.Table.Name);
        static bool IsWithin(double value, double first, double step, int count) =>
            (value - first) / step is var cell && cell >= -0.5 && cell <= count - 0.5;

        if (new StationSites(Inputs.Predictors, sites).OnDem is var (xs, ys))
        {
            rows = [.. rows.Where((_, at) => IsWithin(xs[at], map.X0, map.Dx, map.Columns) && IsWithin(ys[at], map.Y0, map.Dy, map.Rows))];
        }

        if (rows.Length == 0)
        {
            return null;
        }

        var points = Places(rows, hours);
        var columns = Inputs.Needed.Select(points.Column).ToList();
        int[] complete = [.. Enumerable.Range(0, points.Count).Where(at => columns.TrueForAll(column => double.IsFinite(column[at])))];
        var medians = analysis.Model.Condition(Observations.None).Predict(points.Take(complete)).Median();
        return complete.Length == 0 ? null : rows[complete[medians.Index().MaxBy(each => each.Item).Index] / hours.Length];
    }

    /// <summary>The event's times, and at their step the earlier ones that the run reaches.</summary>
    private double[] Leads()
    {
        var step = hours.Length > 1 ? hours[1] - hours[0] : 1;
        var earlier = Enumerable
            .Range(1, 1000)
            .Select(count => hours[0] - count * step)
            .TakeWhile(time => time > start - Second && Inputs.Forecasts?.RunsFor(time).Contains(start) == true);
        return [.. earlier.Reverse(), .. hours];
    }

    /// <summary>The predictors at each of the rows' places in turn, at all the times.</summary>
    private Points Places(int[] rows, double[] times)
    {
        var places = context
            .Table!.Table.Points.Take([.. rows.SelectMany(row => times.Select(_ => row))])
            .WithColumn(Time.Column, [.. rows.SelectMany(_ => times)]);
        places = Inputs.Forecasts is not null || Inputs.Sources.HasRuns
            ? Columns.With(places, Forecast.RunColumn, start)
            : Columns.Without(places, [Forecast.RunColumn]);
        return Inputs.DeriveNeeded(places, context.Table.Name);
    }
}
