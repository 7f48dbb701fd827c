namespace SwaGp.Compute;

/// <summary>The channels of a squared distance. They end with Split pairs of a value and its remainder.</summary>
internal readonly record struct Gaps(ChannelRun Channels, int Split)
{
    /// <summary>The channels before those pairs.</summary>
    public int Narrow => Channels.Count - 2 * Split;
}

/// <summary>
/// s(x) s(x′) 2^(−√root − square), for two squared distances and the channel of s: the product of a Matérn-1/2, any RBFs, and any
/// variances and local spreads. The presets' kernels are sums of these, and each is one pass in place of five.
/// </summary>
internal sealed record Decay(Gaps Root, Gaps Square, int Spread)
{
    /// <summary>The power ends at 2⁻²⁶, a quarter of its peak's rounding.</summary>
    public const int Last = 26;

    /// <summary>The channel of s carries the root of the leading coefficient of the power's polynomial.</summary>
    public static readonly double SpreadScale = Math.Sqrt(PowerOfTwo.Leading);

    /// <summary>Whether the stations spread over many of its lengths. It is then 0 beyond its end, and most are passed over.</summary>
    public bool IsLocal => Root.Split + Square.Split > 0;

    /// <summary>The factors of a covariance that make a decay, if there are any, and the others.</summary>
    public static (Factors? Factors, Covariance[] Others) Split(Covariance covariance)
    {
        Covariance[] all = covariance is Covariance.Product product ? product.Factors : [covariance];
        List<(int, double)> root = [],
            square = [];
        List<int> spreads = [];
        List<Covariance> others = [];
        foreach (Covariance factor in all)
        {
            switch (factor)
            {
                case Covariance.Stationary stationary when root.Count == 0 && Exponent(stationary.Profile) is ( < 0 and var rate, 0.5):
                    root.AddRange(stationary.Rows.Select(row => (row, -rate / Math.Log(2))));
                    break;
                case Covariance.Stationary stationary when Exponent(stationary.Profile) is ( < 0 and var rate, 1):
                    square.AddRange(stationary.Rows.Select(row => (row, Math.Sqrt(-rate / Math.Log(2)))));
                    break;
                case Covariance.Linear { Rows: [int row] }:
                    spreads.Add(row);
                    break;
                default:
                    others.Add(factor);
                    break;
            }
        }

        return root.Count + square.Count == 0 ? (null, all) : (new Factors([.. root], [.. square], [.. spreads]), [.. others]);
    }

    /// <summary>The c and p of a profile exp(c xᵖ). Any other has NaN in one of them.</summary>
    private static (double Factor, double Power) Exponent(Formula profile)
    {
        (double Factor, double Power) Of(Step step) =>
            step.Op switch
            {
                Op.Input => (1, 1),
                Op.Constant => (step.Value, 0),
                Op.Sqrt when Of(profile.Steps[step.Left]) is var x => (Math.Sqrt(x.Factor), x.Power / 2),
                Op.Multiply when step.Left != step.Right && (Of(profile.Steps[step.Left]), Of(profile.Steps[step.Right])) is var (x, y) => (
                    x.Factor * y.Factor,
                    x.Power + y.Power
                ),
                _ => (double.NaN, double.NaN),
            };

        return profile.Steps is { Length: <= 12 } and [.., { Op: Op.Exp } last] ? Of(profile.Steps[last.Left]) : (double.NaN, double.NaN);
    }

    /// <summary>The rows of the two distances, each with its scale, and those whose product is s.</summary>
    internal sealed record Factors((int Row, double Scale)[] Root, (int Row, double Scale)[] Square, int[] Spreads);
}
