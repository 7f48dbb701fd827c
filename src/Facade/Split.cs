using Microsoft.FSharp.Core;
using Splits = SwaGp.Core.SplitModule;

namespace SwaGp;

/// <summary>Which stations and times train, validate and test a model. Stations that it does not name are left out.</summary>
public sealed class Split
{
    internal Split(Core.Split inner) => Inner = inner;

    internal Core.Split Inner { get; }

    /// <summary>The stations that train.</summary>
    public IReadOnlyList<string> TrainingStations => [.. Inner.TrainingStations];

    /// <summary>The stations that validate, predicted from those that train.</summary>
    public IReadOnlyList<string> ValidationStations => [.. Inner.ValidationStations];

    /// <summary>The stations that test, predicted from all others.</summary>
    public IReadOnlyList<string> TestStations => [.. Inner.TestStations];

    /// <summary>When validation and the test start, in hours since 1970. Without them, every role has all times.</summary>
    public (double ValidateFrom, double TestFrom)? Times => Inner.Times?.Value.ToValueTuple();

    /// <summary>A split of the named stations.</summary>
    public static Split FromStations(IEnumerable<string> training, IEnumerable<string> validation, IEnumerable<string> test) =>
        new(Splits.ofStations(training, validation, test));

    /// <summary>The paper's split: 70% of the stations train, 10% validate and 20% test.</summary>
    public static Split Stratified(Observations observations, long seed) =>
        new(Splits.stratified(Core.Seed.NewSeed(seed), observations.Inner));

    /// <summary>Deals the stations out in the given shares, evenly along the order of their 99th percentiles.</summary>
    public static Split StratifiedBy(Observations observations, double validation, double test, long seed) =>
        new(Splits.stratifiedBy(validation, test, Core.Seed.NewSeed(seed), observations.Inner));

    /// <summary>Puts the roles in sequence: training ends where validation starts, and validation where the test starts.</summary>
    public Split WithTimes(double validateFrom, double testFrom) => new(Splits.withTimes(validateFrom, testFrom, Inner));

    /// <summary>Puts the roles in sequence, choosing each start that is not given: the times go in shares of 2, 1 and 1.</summary>
    public Split InSequence(Observations observations, double? validateFrom = null, double? testFrom = null) =>
        new(Splits.inSequence(OptionModule.OfNullable(validateFrom), OptionModule.OfNullable(testFrom), observations.Inner, Inner));

    /// <summary>The readings that train.</summary>
    public Observations Training(Observations observations) => new(Splits.training(observations.Inner, Inner));

    /// <summary>The context and the targets of validation.</summary>
    public (Observations Context, Observations Targets) Validation(Observations observations) =>
        Wrap(Splits.validation(observations.Inner, Inner));

    /// <summary>The context and the targets of the test.</summary>
    public (Observations Context, Observations Targets) Test(Observations observations) => Wrap(Splits.test(observations.Inner, Inner));

    /// <summary>Trains on the training readings, and keeps the parameters that validate best.</summary>
    public TrainingResult Train(GaussianProcess model, Observations observations, TrainingOptions options) =>
        new(Splits.train(options.Inner, observations.Inner, Inner, model.Inner));

    private static (Observations, Observations) Wrap(Tuple<Core.Observations, Core.Observations> pair) =>
        (new(pair.Item1), new(pair.Item2));
}
