namespace SwaGp;

/// <summary>
/// An ensemble's statistics at each point, from values indexed [member][point].
/// A point at which a member is missing (NaN) or infinite is missing in every statistic.
/// </summary>
public static class Summary
{
    /// <summary>The mean of the members.</summary>
    public static float[] Mean(float[][] members) => Core.Summary.mean(members);

    /// <summary>The standard deviation of the members, with the divisor m − 1. One member has a spread of 0.</summary>
    public static float[] Spread(float[][] members) => Core.Summary.spread(members);

    /// <summary>Indexed [level][point]: the sorted members, interpolated linearly. Level 0 is the least and level 1 the greatest.</summary>
    public static float[][] Quantiles(float[][] members, params double[] levels) => Core.Summary.quantiles(levels, members);

    /// <summary>Indexed [threshold][point]: the share of the members that are strictly above the threshold.</summary>
    public static float[][] Exceedance(float[][] members, params double[] thresholds) => Core.Summary.exceedance(thresholds, members);

    /// <summary>
    /// Raises the maxima, in place, to one more time's members, so that they hold each member's maximum over an event.
    /// Start from the first time's members, or from −∞. A value that is missing at any time stays missing.
    /// </summary>
    public static void KeepMaximum(float[][] maxima, float[][] members) => Core.Summary.keepMaximum(maxima, members);

    /// <summary>Indexed [statistic][point], from one pass: the mean, the spread, the quantiles and the exceedances.</summary>
    internal static float[][] All(float[][] members, double[] levels, double[] thresholds) => Core.Summary.all(levels, thresholds, members);
}
