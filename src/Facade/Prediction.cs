using Predictions = SwaGp.Core.PredictionModule;

namespace SwaGp;

/// <summary>The distribution at each of some points. Summaries are in the readings' units unless called latent.</summary>
public sealed class Prediction
{
    internal Prediction(Core.Prediction inner) => Inner = inner;

    internal Core.Prediction Inner { get; }

    /// <summary>The number of points.</summary>
    public int Count => Inner.Count;

    /// <summary>The mean of z.</summary>
    public double[] LatentMean() => Predictions.latentMean(Inner);

    /// <summary>The variance of z.</summary>
    public double[] LatentVariance() => Predictions.latentVariance(Inner);

    /// <summary>E[y]</summary>
    public double[] Mean() => Predictions.mean(Inner);

    /// <summary>The standard deviation of y.</summary>
    public double[] Spread() => Predictions.spread(Inner);

    /// <summary>T⁻¹ of the latent mean.</summary>
    public double[] Median() => Predictions.median(Inner);

    /// <summary>The value that is not exceeded with the given probability.</summary>
    public double[] Quantile(double level) => Predictions.quantile(level, Inner);

    /// <summary>P(y > threshold)</summary>
    public double[] Exceedance(double threshold) => Predictions.exceedance(threshold, Inner);

    /// <summary>The probability integral transform F(y) of each reading.</summary>
    public double[] Pit(double[] observed) => Predictions.pit(observed, Inner);

    /// <summary>(F(y) − F(t)) / (1 − F(t)) of each reading above the threshold t, and NaN for the others.</summary>
    public double[] ConditionalPit(double[] observed, double threshold) => Predictions.conditionalPit(threshold, observed, Inner);

    /// <summary>The continuous ranked probability score of each reading.</summary>
    public double[] Crps(double[] observed) => Predictions.crps(observed, Inner);

    /// <summary>The threshold-weighted CRPS of each reading: the CRPS of max(·, threshold).</summary>
    public double[] TwCrps(double[] observed, double threshold) => Predictions.twCrps(threshold, observed, Inner);

    /// <summary><see cref="Exceedance"/> in float32, for the many points of a field.</summary>
    internal float[] RoundedExceedance(double threshold) => Predictions.roundedExceedance(threshold, Inner);
}
