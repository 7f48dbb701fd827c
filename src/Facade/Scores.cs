namespace SwaGp;

/// <summary>Proper scores, for which lower is better, and checks of calibration.</summary>
public static class Scores
{
    /// <summary>The CRPS of a normal distribution.</summary>
    public static double NormalCrps(double mean, double sd, double observed) => Core.Scores.normalCrps(mean, sd, observed);

    /// <summary>The CRPS of the members' own distribution: mean |x − y| − Σ|x − x'|/(2m²).</summary>
    public static double Crps(double[] members, double observed) => Core.Scores.crps(members, observed);

    /// <summary>The unbiased estimate of the CRPS of the distribution behind the members: 2m(m − 1) replaces 2m².</summary>
    public static double FairCrps(double[] members, double observed) => Core.Scores.fairCrps(members, observed);

    /// <summary>The threshold-weighted CRPS: that of max(·, threshold), which ignores all differences under the threshold.</summary>
    public static double TwCrps(double[] members, double observed, double threshold) => Core.Scores.twCrps(threshold, members, observed);

    /// <summary>The fair CRPS of max(·, threshold).</summary>
    public static double FairTwCrps(double[] members, double observed, double threshold) =>
        Core.Scores.fairTwCrps(threshold, members, observed);

    /// <summary>The probability integral transform of an ensemble: the middle of the observation's rank, from 0 to 1.</summary>
    public static double Pit(double[] members, double observed) => Core.Scores.pit(members, observed);

    /// <summary>With u drawn uniformly from 0 to 1, a PIT that is exactly uniform for a calibrated ensemble, even with ties.</summary>
    public static double RandomisedPit(double[] members, double observed, double u) => Core.Scores.randomisedPit(u, members, observed);

    /// <summary>(F(y) − F(t))/(1 − F(t)), for an observation y above a threshold t. It is 1 if the forecast ruled that out.</summary>
    public static double ConditionalPit(double atObserved, double atThreshold) => Core.Scores.conditionalPit(atObserved, atThreshold);

    /// <summary>The energy score of members indexed [member][site]: mean ‖x − y‖ − Σ‖x − x'‖/(2m²).</summary>
    public static double Energy(double[][] members, double[] observed) => Core.Scores.energy(members, observed);

    /// <summary>The fair energy score: 2m(m − 1) replaces 2m².</summary>
    public static double FairEnergy(double[][] members, double[] observed) => Core.Scores.fairEnergy(members, observed);

    /// <summary>The variogram score of members indexed [member][site]: Σ (mean |xᵢ − xⱼ|ᵖ − |yᵢ − yⱼ|ᵖ)² over ordered pairs.</summary>
    public static double Variogram(double[][] members, double[] observed, double order = 0.5) =>
        Core.Scores.variogram(order, members, observed);

    /// <summary>The mean of (probability − outcome)², where an outcome is 1 if the event happened and 0 if not.</summary>
    public static double Brier(double[] probabilities, bool[] happened) => Core.Scores.brier(probabilities, happened);

    /// <summary>A reliability diagram over equal bins of probability. Bins without a case are left out.</summary>
    public static IReadOnlyList<ReliabilityBin> Reliability(double[] probabilities, bool[] happened, int bins = 10) =>
        [.. Core.Scores.reliability(bins, probabilities, happened).Select(bin => new ReliabilityBin(bin))];

    /// <summary>The number of PITs in each of so many equal bins from 0 to 1. A calibrated forecast fills them evenly.</summary>
    public static int[] Histogram(double[] pits, int bins = 10) => Core.Scores.histogram(bins, pits);

    /// <summary>The share of observations in the central interval of a level such as 0.9, ends included, from their PITs.</summary>
    public static double Coverage(double[] pits, double level) => Core.Scores.coverage(level, pits);

    /// <summary>
    /// The skill over a reference, with a moving-block bootstrap interval. For each time, in order, give the sums of the forecast's
    /// and of the reference's scores over the same cases, and the number of those cases.
    /// </summary>
    public static Skill Skill(double[] sums, double[] referenceSums, int[] counts, BootstrapOptions? options = null) =>
        new(Core.Scores.skill((options ?? new()).Inner, counts, referenceSums, sums));
}

/// <summary>One point of a reliability diagram.</summary>
public sealed class ReliabilityBin
{
    private readonly Core.ReliabilityBin inner;

    internal ReliabilityBin(Core.ReliabilityBin inner) => this.inner = inner;

    /// <summary>The least probability of the bin.</summary>
    public double Lower => inner.Lower;

    /// <summary>The probability at which the bin ends.</summary>
    public double Upper => inner.Upper;

    /// <summary>The mean forecast probability.</summary>
    public double Forecast => inner.Forecast;

    /// <summary>The share of the cases in which the event happened.</summary>
    public double Frequency => inner.Frequency;

    /// <summary>The number of cases.</summary>
    public int Count => inner.Count;
}

/// <summary>How much better than a reference a forecast scores.</summary>
public sealed class Skill
{
    private readonly Core.Skill inner;

    internal Skill(Core.Skill inner) => this.inner = inner;

    /// <summary>The forecast's mean score.</summary>
    public double Score => inner.Score;

    /// <summary>The reference's mean score.</summary>
    public double Reference => inner.Reference;

    /// <summary>1 − Score/Reference: 1 is perfect, and 0 is no better than the reference.</summary>
    public double Value => inner.Value;

    /// <summary>The lower end of the interval of <see cref="Value"/>.</summary>
    public double Lower => inner.Lower;

    /// <summary>The upper end of the interval of <see cref="Value"/>.</summary>
    public double Upper => inner.Upper;
}

/// <summary>How the interval of a skill is resampled.</summary>
public sealed record BootstrapOptions
{
    /// <summary>The probability that the interval is to cover: 0.9 unless set.</summary>
    public double Level { get; init; } = Core.BootstrapModule.defaults.Level;

    /// <summary>The consecutive times that are drawn together: longer than errors stay alike. Null takes ∛times.</summary>
    public int? BlockLength { get; init; }

    /// <summary>The number of resampled series: 2,000 unless set.</summary>
    public int Resamples { get; init; } = Core.BootstrapModule.defaults.Resamples;

    /// <summary>The same seed draws the same times, so that the intervals of several models are comparable.</summary>
    public long Seed { get; init; } = Core.BootstrapModule.defaults.Seed.Item;

    internal Core.Bootstrap Inner =>
        new(Level, Microsoft.FSharp.Core.OptionModule.OfNullable(BlockLength), Resamples, Core.Seed.NewSeed(Seed));
}
