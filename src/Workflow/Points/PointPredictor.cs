namespace SwaGp.Workflow;

/// <summary>Predicts at places and times, each given the context of its time.</summary>
internal sealed class PointPredictor(Analysis analysis, PointOptions options)
{
    /// <summary>A vector's speed has no closed form, so it is summarised from so many members.</summary>
    private const int SpeedMembers = 400;

    private static readonly double[] Levels = [0.05, 0.5, 0.95];

    public PointPredictions Predict(Points table, string file)
    {
        var inputs = analysis.Inputs;
        var places = inputs.DeriveNeeded(WithRuns(table), file);
        var rows = inputs.Complete(places, inputs.Needed, file, "get empty cells");
        var predictions = new PointPredictions(places, showsRuns: inputs.Forecasts is not null);
        var isForecast = inputs.Forecasts is not null || analysis.ContextOptions.Run is not null;
        var runs = isForecast ? places.Column(Forecast.RunColumn) : null;
        Context? context = null;
        foreach (var ofRun in rows.GroupBy(row => runs?[row]).OrderBy(group => group.Key))
        {
            var targets = places.Take([.. ofRun]);
            double[] times = [.. targets.Column(Time.Column).Distinct().Order()];
            context = new Context(analysis, times, ofRun.Key, context);
            context.Account(times);
            inputs.Run.Advance("Predicting", 0);
            context.TellIfLocal(times);
            predictions.Set([.. ofRun], Names().Zip(analysis.Variable.IsVector ? OfVector(targets, context) : OfScalar(targets, context)));
        }

        if (rows.Length == 0)
        {
            predictions.Set([], Names().Select(name => (name, Array.Empty<double>())));
        }

        inputs.Run.Tell(Extrapolation.Find(analysis.Model, places.Take(rows)), "rows");
        return predictions;
    }

    /// <summary>The run that is asked for, or else each row's own, or else the weather model's latest.</summary>
    private Points WithRuns(Points table)
    {
        if (analysis.ContextOptions.Run is not { } asked)
        {
            return analysis.Inputs.Forecasts?.WithRuns(table, all: false).Points ?? analysis.Inputs.WithLatestRun(table);
        }

        var run = Time.ToHours(asked);
        var others = options.Times.Count == 0 && table.Has(Forecast.RunColumn) ? table.Column(Forecast.RunColumn) : [];
        return others.Where(other => Math.Abs(other - run) > Time.Tolerance).ToList() is [var first, ..]
            ? throw new SwaGpException(
                $"The places have rows of the run of {Show.Time(first)}, but ContextOptions.Run is {Show.Time(run)}. Leave it out."
            )
            : Workflow.Columns.With(table, Forecast.RunColumn, run);
    }

    private Prediction Exact(Points points, Context context) =>
        options.Noise ? context.Timeline.PredictReadings(context.Model, points) : context.Timeline.Predict(context.Model, points);

    /// <summary>The columns of the result, which even a table with no rows has.</summary>
    private string[] Names() =>
        [
            "mean",
            "sd",
            .. Levels.Select(level => Invariant($"q{100 * level:00}")),
            .. options.Thresholds.Select(level => Invariant($"above_{level}")),
            .. analysis.Variable.IsVector ? (string[])[Readings.Direction, "u", "v", "u_sd", "v_sd"] : [],
        ];

    private double[][] OfScalar(Points targets, Context context)
    {
        var prediction = Exact(targets, context);
        return
        [
            prediction.Mean(),
            prediction.Spread(),
            .. Levels.Select(prediction.Quantile),
            .. options.Thresholds.Select(prediction.Exceedance),
        ];
    }

    private double[][] OfVector(Points targets, Context context)
    {
        static double[] Wide(float[] values) => Array.ConvertAll(values, value => (double)value);
        var (points, count) = (WindVector.Points(targets), targets.Count);
        var paths = (options.Noise ? PathOptions.Defaults.OfReadings() : PathOptions.Defaults).WithFeatures(512).WithDevice(Device.Cpu);
        var speeds = Array.ConvertAll(context.Timeline.Sample(context.Model, points, SpeedMembers, options.Seed, paths), WindVector.Speeds);
        var prediction = Exact(points, context);
        var (mean, spread) = (prediction.Mean(), prediction.Spread());
        return
        [
            Wide(Summary.Mean(speeds)),
            Wide(Summary.Spread(speeds)),
            .. Summary.Quantiles(speeds, Levels).Select(Wide),
            .. Summary.Exceedance(speeds, [.. options.Thresholds]).Select(Wide),
            [.. mean[..count].Zip(mean[count..], Wind.Direction)],
            mean[..count],
            mean[count..],
            spread[..count],
            spread[count..],
        ];
    }
}
