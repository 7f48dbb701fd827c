using System.CommandLine;
using SwaGp.Cli.Inputs;
using SwaGp.IO;

namespace SwaGp.Cli.Options;

/// <summary>How the readings are split, and how a preset's training is changed.</summary>
internal static class FitOptions
{
    private static readonly Option<string> SplitPath = Flag.Text(
        "--split",
        "FILE",
        "CSV of station,role (train, validation, test). Other stations are left out."
    );
    private static readonly Option<DateTime?> ValidateFrom = Flag.Time("--validate-from", "Where training ends and validation starts.");
    private static readonly Option<DateTime?> TestFrom = Flag.Time("--test-from", "Where validation ends and the test starts.");
    private static readonly Option<int?> Steps = Flag.Whole(
        "--steps",
        1,
        1_000_000_000,
        "The most training steps. [default: the preset's]"
    );
    private static readonly Option<double?> Rate = Flag.Positive(
        "--learning-rate",
        "RATE",
        "The first step's learning rate. [default: the preset's]"
    );
    private static readonly Option<bool> Paper = Flag.Switch(
        "--paper-training",
        "Train as the paper does: 64 tasks a step at a rate of 1e-4. Slow."
    );

    public static Option[] Options => [SplitPath, ValidateFrom, TestFrom, Steps, Rate, Paper, Common.Variable, Common.Seed, Common.Threads];

    /// <summary>The split for a scorecard: the paper's, in stations and in time, unless the options say otherwise.</summary>
    public static Split ForTest(Call call, TrainingSet set, Observations readings) =>
        (FromFile(call, set) ?? Split.Stratified(set.Stations, call.Get(Common.Seed))).InSequence(
            readings,
            Hours(call, ValidateFrom),
            Hours(call, TestFrom)
        );

    /// <summary>The split for a model that is to be used: one station in eight validates, and all times count.</summary>
    public static Split ForUse(Call call, TrainingSet set, Observations readings)
    {
        var split = FromFile(call, set) ?? Split.StratifiedBy(set.Stations, 0.125, 0, call.Get(Common.Seed));
        return (Hours(call, ValidateFrom), Hours(call, TestFrom)) switch
        {
            (null, null) => split,
            ({ } first, null) => split.WithTimes(first, double.PositiveInfinity),
            var (first, second) => split.InSequence(readings, first, second),
        };
    }

    public static TrainingOptions Apply(Call call, TrainingOptions preset)
    {
        var options = (call.Get(Paper) ? TrainingOptions.Paper : preset).WithSeed(call.Get(Common.Seed));
        options = call.Get(Steps) is { } steps ? options.WithSteps(steps) : options;
        return call.Get(Rate) is { } rate ? options.WithLearningRate(rate) : options;
    }

    /// <summary>Trains with a progress bar, of which pretraining has the first tenth.</summary>
    public static TrainingResult Train(
        Call call,
        string name,
        Split split,
        GaussianProcess model,
        Observations readings,
        TrainingOptions options
    )
    {
        if (split.Times is not null && split.Training(readings).Count == 0)
        {
            throw new SwaGpException("The training stations have no reading before validation starts. Check --validate-from and --split.");
        }

        if (split.Validation(readings).Targets.Count == 0)
        {
            call.Terminal.Notice("There is no reading to validate on, so the last parameters are kept, not the best.");
        }

        var result = call.Terminal.Progress($"Training {name}", report =>
            split.Train(
                model,
                readings,
                options.WithProgress(step => report(step.Pretraining ? 0.1 * step.Step / step.Steps : 0.1 + 0.9 * step.Step / step.Steps))
            )
        );
        call.Terminal.Notice(result.Notices.Select(notice => $"{name}: {notice}"));
        return result;
    }

    private static double? Hours(Call call, Option<DateTime?> option) => call.Get(option) is { } time ? Time.ToHours(time) : null;

    private static Split? FromFile(Call call, TrainingSet set) =>
        call.Get(SplitPath) is { } path && SplitFile.Read(path, set.AllStations?.Distinct()) is var file
            ? Split.FromStations(file.TrainingStations, file.ValidationStations, file.TestStations)
            : null;
}
