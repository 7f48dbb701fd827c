using SwaGp.Cli.Inputs;
using SwaGp.Cli.Options;
using SwaGp.IO;

namespace SwaGp.Cli.Report;

/// <summary>One prediction of one model, scored.</summary>
internal sealed record Scored(string Model, PredictionKind Kind, int? Features, ScorecardRow Row);

/// <summary>A scorecard's scores, as CSV, as the report and as a few lines for the terminal.</summary>
internal sealed class Results(Variable variable, Split split, Observations readings, Observations targets)
{
    public const string Baseline = "nnpp";

    private static readonly BootstrapOptions Bootstrap = new() { Level = 0.95 };

    private readonly List<Scored> scores = [];
    private readonly List<(string Model, TrainingResult Result)> runs = [];
    private List<ScoreRow>? rows;

    /// <summary>Each model at its best without a station's own reading.</summary>
    private IEnumerable<Scored> Headlines =>
        scores.Where(each => each.Features is null && (each.Kind == PredictionKind.Posterior || each.Model == Baseline));

    private IEnumerable<string> Notices =>
        from run in runs
        from notice in run.Result.Notices
        group run.Model by notice into models
        select $"{string.Join(", ", models)}: {models.Key}";

    private List<ScoreRow> Rows => rows ??= scores.ConvertAll(ToRow);

    public void Add(string model, TrainingResult training, IEnumerable<Scored> scored)
    {
        runs.Add((model, training));
        scores.AddRange(scored);
    }

    public void SaveTable(string path)
    {
        var text = new StringWriter();
        var csv = new CsvWriter(text);
        csv.Header([
            "model",
            "prediction",
            "features",
            "twcrps",
            "coverage90",
            "crps",
            "skill",
            "skill_low",
            "skill_high",
            .. variable.Levels.Select(level => $"brier_{level}"),
            "energy",
            "variogram",
            "readings",
        ]);
        foreach (var (row, scored) in Rows.Zip(scores))
        {
            var skill = row.Skill ?? new(double.NaN);
            double[] numbers =
            [
                row.TwCrps,
                row.Coverage90,
                row.Crps,
                skill.Value,
                skill.Low,
                skill.High,
                .. scored.Row.Brier,
                row.Energy,
                row.Variogram,
                scored.Row.Count,
            ];
            numbers
                .Aggregate(csv.Text(row.Model).Text(row.Prediction).Text(row.Features?.ToString() ?? "exact"), (line, number) =>
                    line.Number(number, "0.######")
                )
                .EndRow();
        }

        AtomicFile.WriteText(path, text.ToString());
    }

    public void Print(TextWriter output)
    {
        output.WriteLine($"{"At unseen stations",-20}{(variable.Threshold is null ? "CRPS" : "twCRPS"),8}{"skill",8}{"in 90%",8}");
        foreach (var row in Headlines.Select(scored => Rows[scores.IndexOf(scored)]))
        {
            output.WriteLine($"{row.Model,-20}{row.TwCrps,8:0.000}{row.Skill?.Value,8:0.0%}{row.Coverage90,8:0.0%}");
        }
    }

    public ScorecardReport Report(string source, string? caption) =>
        new($"{variable.Label} scorecard: {source}", Rows)
        {
            Facts =
            [
                (
                    "Stations",
                    $"{split.TrainingStations.Count} train, {split.ValidationStations.Count} validate, {split.TestStations.Count} test"
                ),
                ("Training", Period(split.Training(readings))),
                ("Validation", Period(split.Validation(readings).Targets)),
                ("Test", Period(targets)),
            ],
            Notes = [.. caption is null ? [] : (string[])[caption], .. Notices],
            Unit = variable.Quantity.Unit,
            Baseline = scores.Exists(each => each.Model == Baseline) ? Baseline : null,
            WeightThreshold = variable.Threshold,
            PitThreshold = variable.Threshold,
            Confidence = Bootstrap.Level,
            Reliability =
            [
                .. from scored in Headlines
                from diagram in variable.Levels.Zip(scored.Row.Reliability)
                let bins = diagram.Second
                select new ReliabilityCurve(
                    scored.Model,
                    diagram.First,
                    [.. bins.Select(bin => bin.Forecast)],
                    [.. bins.Select(bin => bin.Frequency)],
                    [.. bins.Select(bin => bin.Count)]
                ),
            ],
            Pit = [.. Headlines.Select(scored => new PitHistogram(scored.Model, [.. scored.Row.PitHistogram]))],
            Stations = Stations(),
            Training = [.. runs.Select(run => Curve(run.Model, [.. run.Result.History.Where(step => !step.Pretraining)]))],
        };

    private static TrainingCurve Curve(string model, List<TrainingProgress> steps) =>
        new(
            model,
            [.. steps.Select(step => (step.Step, step.Loss))],
            [.. steps.Where(step => step.Validation is not null).Select(step => (step.Step, step.Validation!.Value))]
        );

    private static string Period(Observations part) =>
        part.Points.Column(Time.Column) is { Length: > 0 } hours
            ? $"{Common.Show(Time.FromHours(hours.Min()))} to {Common.Show(Time.FromHours(hours.Max()))}, {part.Count:N0} readings"
            : "no readings";

    private ScoreRow ToRow(Scored scored)
    {
        var (row, baseline) = (scored.Row, scores.Find(each => each.Model == Baseline && each != scored));
        return new(scored.Model, scored.Kind.ToString().ToLowerInvariant(), scored.Features, row.TwCrps)
        {
            Skill =
                baseline is not null && row.Skill(baseline.Row, Bootstrap) is var skill ? new(skill.Value, skill.Lower, skill.Upper) : null,
            Crps = row.Crps,
            Coverage90 = row.Coverage90,
            Brier = [.. variable.Levels.Zip(row.Brier)],
            Energy = row.Energy ?? double.NaN,
            Variogram = row.Variogram ?? double.NaN,
        };
    }

    private SplitStation[] Stations()
    {
        var (x, y) = (readings.Points.Column("easting"), readings.Points.Column("northing"));
        var rowOf = readings.Points.Stations()!.Index().DistinctBy(each => each.Item).ToDictionary(each => each.Item, each => each.Index);
        (string Role, IReadOnlyList<string> Names)[] roles =
        [
            ("train", split.TrainingStations),
            ("validation", split.ValidationStations),
            ("test", split.TestStations),
        ];
        return
        [
            .. from role in roles
            from name in role.Names
            where rowOf.ContainsKey(name)
            select new SplitStation(name, role.Role, x[rowOf[name]], y[rowOf[name]]),
        ];
    }
}
