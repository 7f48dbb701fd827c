namespace SwaGp.Workflow;

/// <summary>What the result of one time rests on.</summary>
/// <param name="Stations">Those with a reading that is not stale.</param>
/// <param name="Newest">When the last of its readings was read, if it has any.</param>
/// <param name="IsLocal">Whether it is conditioned in patches.</param>
internal sealed record Basis(HashSet<string> Stations, double? Newest, bool IsLocal = false);

/// <summary>The readings that a trained model is conditioned on, at some times in hours since 1970.</summary>
internal sealed class Context
{
    /// <summary>A forecast looks back no further than this many hours from its run's start. Older errors are a memory's.</summary>
    private const double Reach = 240;

    private readonly Analysis analysis;
    private readonly Attendance? attendance;
    private readonly SiteMemory? memory;

    /// <summary>With a run, only the readings up to its start. An earlier context of the same analysis spares reading the files again.</summary>
    public Context(Analysis analysis, IReadOnlyList<double> times, double? run = null, Context? earlier = null, SiteMemory? loaded = null)
    {
        (this.analysis, Start) = (analysis, run);
        Require.InRange("ContextOptions.MinStations", Options.MinStations, 0, int.MaxValue);
        memory = earlier?.memory ?? loaded ?? Remembering.Load(analysis);
        Model = ModelAt(times.Count > 0 ? times.Min() : double.MaxValue);
        if (memory?.Newest is { } newest)
        {
            var text = $"{Options.Memory}: {memory.SiteCount} sites are remembered, up to {Show.Time(newest)}.";
            Run.Tell(NoticeKind.Memory, text, memory.SiteCount);
        }

        if (analysis.Tables.Count > 0)
        {
            if (analysis.Model.IsPointwise)
            {
                var file = Show.Files(analysis.Tables);
                Run.Tell(NoticeKind.NoReadings, $"A pointwise model such as nnpp takes no notice of {file}. The result is its prior.");
            }

            var read = earlier?.Table!.Table ?? Tables.OfReadings(Inputs.Sources, analysis.Tables, analysis.Variable, analysis.Model);
            var window = run is { } start ? (start - Reach, start) : ((double, double)?)null;
            Table = new(Inputs.Sources, analysis.Tables, read, analysis.Variable, Options.BoundUnreportedGusts, window);
            attendance = new(Table);
            Stations = WithPredictors(Table, times);
            Stations = Options.DropSuspects && Stations.Count > 0 ? WithoutSuspects(Stations) : Stations;
        }

        Timeline = Over(Stations);
    }

    /// <summary>The start of the run, if the times are forecast from one.</summary>
    public double? Start { get; }

    /// <summary>The analysis's model, with any memory.</summary>
    public GaussianProcess Model { get; }

    public ReadingTable? Table { get; }

    /// <summary>One reading a station and time, with its predictors: for a vector, its speed.</summary>
    public Observations Stations { get; } = Observations.None;

    public Timeline Timeline { get; }

    /// <summary>The stations of which a reading lacks a predictor or is contradicted.</summary>
    public HashSet<string> Doubted => attendance?.Dropped() ?? [];

    private ModelInputs Inputs => analysis.Inputs;

    private ContextOptions Options => analysis.ContextOptions;

    private Run Run => Inputs.Run;

    /// <summary>The time that a result is conditioned for: its own, or for a forecast model its run's start.</summary>
    public double Anchor(double time) => Inputs.Forecasts is null ? time : Start!.Value;

    /// <summary>The model with its memory as it has faded by a time. One that knows the time's future is refused.</summary>
    public GaussianProcess ModelAt(double time)
    {
        var (model, known) = (analysis.Model, Start ?? time);
        var until = Inputs.Sources.Options.Until is { } replay ? Time.ToHours(replay) : known;
        if (memory?.Newest is { } newest && Math.Min(known, until) is var first && newest > first + Time.Tolerance)
        {
            var what = until < known ? "SourceOptions.Until" : Start is null ? "the time" : "the run's start";
            throw new SwaGpException(
                $"{Options.Memory} holds readings up to {Show.Time(newest)}, which is after {what}, {Show.Time(first)}. "
                    + "Remember only the readings up to then, in another file."
            );
        }

        return memory?.Apply(model, known) ?? model;
    }

    /// <summary>The timeline of some of the <see cref="Stations"/>.</summary>
    public Timeline Over(Observations readings) => new Timeline(Readings.ForModel(readings, analysis.Variable)).WithWindow(Options.Window);

    /// <summary>The readings that a map of a time shows.</summary>
    public Observations Shown(double time) =>
        analysis.Model.IsPointwise ? Observations.None : UnreportedGusts.Measured(new Timeline(Stations).At(time));

    public Basis BasisOf(double time)
    {
        time = Anchor(time);
        var readings = analysis.Model.IsPointwise ? Observations.None : Timeline.Context(analysis.Model, time);
        if (readings.Count == 0)
        {
            return new([], null);
        }

        var hours = readings.Points.Column(Time.Column);
        var fresh = readings.Where(row => Math.Abs(hours[row] - time) <= Options.StaleAfter.TotalHours + Time.Tolerance);
        var isLocal = Model.ConditioningFor(readings.Count) == Conditioning.Local;
        return new(attendance!.StationsOf(fresh), readings.Points.Column(TimeMatcher.Stamp).Max(), isLocal);
    }

    /// <summary>For work that does not show its posteriors: the notices of the first time that is conditioned locally.</summary>
    public void TellIfLocal(IEnumerable<double> times)
    {
        foreach (var time in times.Select(Anchor).Distinct().Where(time => BasisOf(time).IsLocal).Take(1))
        {
            var notices = Model.Condition(Timeline.Context(Model, time)).Notices;
            Run.Tell(NoticeKind.Conditioning, notices.Select(notice => $"{Show.Time(time)}: {notice}"));
        }
    }

    /// <summary>Says how many stations the times rest on, and where on none. Too few are refused.</summary>
    public void Account(IReadOnlyList<double> times)
    {
        times = [.. times.Select(Anchor).Distinct()];
        var all = times
            .Select(time => (Time: time, Basis: BasisOf(time)))
            .Select(each => (each.Time, each.Basis.Stations.Count, each.Basis.Newest))
            .ToList();
        var (worst, fewest, _) = all.MinBy(each => each.Count);
        if (attendance is not null && !analysis.Model.IsPointwise)
        {
            var most = all.Max(each => each.Count);
            var lead =
                times.Count == 1 ? $"{(Inputs.Forecasts is null ? "At" : "For the run of")} {Show.Time(worst)}"
                : fewest == most ? $"At each of {times.Count} times"
                : $"Up to {most} stations serve each of {times.Count} times. The fewest are at {Show.Time(worst)}";
            var reach = analysis.Model.IsTemporal ? Options.StaleAfter : Inputs.Sources.Options.Readings.Tolerance;
            var absent = analysis.Model.IsTemporal
                ? $"without a reading within {Show.Span(reach)}"
                : "without a reading within ReadingOptions.Tolerance";
            Run.Tell(attendance.Account(lead, BasisOf(worst).Stations, worst, reach.TotalHours, absent));

            Tell(NoticeKind.NoReadings, [.. all.Where(each => each.Newest is null).Select(each => each.Time)], times.Count, when =>
                $"The context has no reading for {when}. There the result is the prior."
            );
            var stale = all.FindAll(each => each.Count == 0 && each.Newest is not null);
            Tell(NoticeKind.StaleReadings, stale.ConvertAll(each => each.Time), times.Count, when =>
                $"Warning: the context is stale for {when}. No reading is within {Show.Span(reach)} (ContextOptions.StaleAfter), "
                + $"and the newest is of {Show.Time(stale[0].Newest!.Value)}. There the result is close to the prior."
            );
        }

        if (fewest < Options.MinStations)
        {
            throw new SwaGpException(
                $"At {Show.Time(worst)} the result would rest on {fewest} stations, "
                    + $"and ContextOptions.MinStations asks for {Options.MinStations}."
            );
        }
    }

    private void Tell(NoticeKind kind, List<double> times, int total, Func<string, string> text)
    {
        if (times is [var first, ..])
        {
            Run.Tell(
                kind,
                text(times.Count > 1 ? $"{times.Count} of {total} times, the first {Show.Time(first)}" : Show.Time(first)),
                times.Count,
                total
            );
        }
    }

    /// <summary>Predictors are derived only for the readings that can matter, so a long table needs no long weather model.</summary>
    private Observations WithPredictors(ReadingTable table, IReadOnlyList<double> times)
    {
        var matcher = new TimeMatcher(Inputs.Sources, table, analysis.Variable, analysis.Model);
        var readings = Inputs.WithRuns(analysis.Model.IsTemporal ? matcher.OnClock() : matcher.At(times), table.Name, all: false);
        if (Inputs.Forecasts is not null && readings.Count == 0)
        {
            return readings;
        }

        var points = Inputs.DeriveNeeded(readings.Points, table.Name);
        return attendance!.Keep(
            new(points, readings.Values()),
            Inputs.Complete(points, Inputs.Needed, table.Name, "are left out", mayBeNone: Inputs.Forecasts is not null),
            "without a predictor"
        );
    }

    private Observations WithoutSuspects(Observations stations)
    {
        stations = Inputs.Forecasts is null ? stations : stations.Take(Forecast.LatestRows(stations.Points));
        var passed = new Contradictions(Run, analysis.Model, Options.Suspects).Passed(stations, Table!.Accepted);
        return attendance!.Keep(stations, passed, "contradicted by the other stations");
    }
}
