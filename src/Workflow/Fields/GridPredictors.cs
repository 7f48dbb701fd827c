namespace SwaGp.Workflow;

/// <summary>A model's predictors on a grid, from one run if there is one, and where they leave the training range.</summary>
internal sealed class GridPredictors
{
    private readonly Lock gate = new();
    private readonly Analysis analysis;
    private readonly PredictorSource source;
    private readonly string[] names;
    private readonly double? run;
    private Extrapolation recent = Extrapolation.None;

    public GridPredictors(Analysis analysis, double? run)
    {
        var inputs = analysis.Inputs;
        (this.analysis, this.run, names) = (analysis, run, inputs.Forecasts?.Underlying ?? inputs.Needed);
        source = run is { } start && inputs.Sources.HasRuns ? inputs.Predictors.For(Time.FromHours(start)) : inputs.Predictors;
    }

    /// <summary>What has been found outside the training range, up to the last <see cref="TakeOutside"/>.</summary>
    public Extrapolation Outside { get; private set; } = Extrapolation.None;

    /// <summary>Refuses at once a time, or a predictor, that the sources cannot supply.</summary>
    public void Require(Grid grid, IEnumerable<DateTime> times)
    {
        var causes = times.SelectMany(time => names.Select(name => source.Uncovered(name, Time.ToHours(time))));
        if (causes.FirstOrDefault(cause => cause is not null) is { } cause)
        {
            throw new SwaGpException(cause);
        }

        // This also derives the terrain's layers, on all threads.
        var middle = Derive(grid, grid.Rows / 2 * grid.Columns + grid.Columns / 2, 1, times.First());
        analysis.Inputs.Require(analysis.Inputs.Needed, middle, "The grid");
        analysis.Inputs.WarnIfFar(middle, "the grid lies");
    }

    /// <summary>The predictors at a run of cells. Safe for many threads.</summary>
    public Points At(Grid grid, int first, int count, DateTime time)
    {
        var points = Derive(grid, first, count, time);
        var found = Extrapolation.Find(analysis.Model, points);
        lock (gate)
        {
            recent = recent.Combine(found);
        }

        return points;
    }

    /// <summary>What has been found outside the training range since the last call.</summary>
    public Extrapolation TakeOutside()
    {
        (var found, recent) = (recent, Extrapolation.None);
        Outside = Outside.Combine(found);
        return found;
    }

    private Points Derive(Grid grid, int first, int count, DateTime time)
    {
        var points = source.OnGrid(grid, first, count, time, names);
        return analysis.Inputs.Forecasts is null ? points : Forecast.Summarise(Columns.With(points, Forecast.RunColumn, run!.Value));
    }
}
