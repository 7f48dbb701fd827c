namespace SwaGp.Workflow;

/// <summary>What one family of presets is scored on, and what it may know. A forecast's rows are a reading for each run.</summary>
internal sealed class TestReadings
{
    /// <summary>The test stations' readings that are no targets, but may come before a run's start.</summary>
    private readonly Observations earlier = Observations.None;

    public TestReadings(Split split, Observations all, bool ofRuns, string file)
    {
        (All, OfRuns, TestFrom) = (all, ofRuns, split.Times?.TestFrom);
        var (known, own) = Split.FromStations(split.TrainingStations, split.ValidationStations, split.TestStations).Test(all);
        var (others, tested) = split.Test(all);
        (Known, Context, KnownTargets, Targets) = (known, others, others, tested);
        if (ofRuns)
        {
            (Context, KnownTargets, Targets, AtStart) = (known, AfterStart(others), AfterStart(tested), Leads(tested, later: false));
            earlier = Observations.Concat(Until(own, hours => hours < TestFrom), AtStart);
        }

        if (Targets.Count == 0 || split.Training(all).Count == 0)
        {
            var what = (ofRuns ? "after a run's start " : "") + (Targets.Count == 0 ? "to test" : "to train");
            throw new SwaGpException($"{file}: the split leaves no reading {what} on. Check its stations and dates.");
        }
    }

    public Observations All { get; }

    public bool OfRuns { get; }

    /// <summary>Null if the split is by station alone.</summary>
    public double? TestFrom { get; }

    /// <summary>The training and validation stations at all times.</summary>
    public Observations Known { get; }

    /// <summary>Those that the targets are predicted from. A run of the test period may start before it.</summary>
    public Observations Context { get; }

    /// <summary>Those of the test period. As with the <see cref="Targets"/>, lead 0 is not among them.</summary>
    public Observations KnownTargets { get; }

    public Observations Targets { get; }

    /// <summary>The test readings at lead 0.</summary>
    public Observations AtStart { get; } = Observations.None;

    public static Observations AfterStart(Observations readings) => Leads(readings, later: true);

    public static Observations Leads(Observations readings, bool later) =>
        Keep(readings, Forecast.LeadColumn, lead => lead > Time.Tolerance == later);

    public static Observations Until(Observations readings, Func<double, bool> isEarly) => Keep(readings, Time.Column, isEarly);

    /// <summary>What a kind of prediction knows beside the targets.</summary>
    public Observations ContextOf(PredictionKind kind) =>
        kind == PredictionKind.Hyperlocal && OfRuns ? Observations.Concat(Context, earlier) : Context;

    public Timeline TimelineOf(PredictionKind kind) =>
        new(
            kind switch
            {
                PredictionKind.Prior => Observations.None,
                PredictionKind.Posterior => Context,
                _ => Observations.Concat(ContextOf(kind), Targets),
            }
        );

    private static Observations Keep(Observations readings, string column, Func<double, bool> keep) =>
        readings.Count > 0 && readings.Points.Column(column) is var values ? readings.Where(row => keep(values[row])) : readings;
}
