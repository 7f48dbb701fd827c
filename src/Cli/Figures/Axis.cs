using System.Globalization;

namespace SwaGp.Cli.Figures;

/// <summary>A range of values that is never empty, with round ticks.</summary>
internal readonly record struct Axis(double Low, double High)
{
    /// <summary>The least range with round ends that holds the finite values.</summary>
    public static Axis Around(IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).DefaultIfEmpty(0).ToList();
        var (low, high) = (finite.Min(), finite.Max());
        if (high - low <= 1e-6 * Math.Abs(high))
        {
            high = low + Math.Max(1, 1e-3 * Math.Abs(low));
        }

        var step = RoundStep((high - low) / 25);
        return new(Math.Floor(low / step) * step, Math.Ceiling(high / step) * step);
    }

    /// <summary>The least of 1, 2 and 5 times a power of ten that is at least the given step.</summary>
    public static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power
            * (least / power) switch
            {
                <= 1.000001 => 1,
                <= 2.000001 => 2,
                <= 5.000001 => 5,
                _ => 10,
            };
    }

    public static string Format(double value) => (value + 0.0).ToString("G9", CultureInfo.InvariantCulture).Replace('-', '−');

    /// <summary>0 at the low end and 1 at the high end.</summary>
    public double Share(double value) => (value - Low) / (High - Low);

    /// <summary>Round values that cut the range into no more than so many parts.</summary>
    public IEnumerable<double> Ticks(double parts)
    {
        var step = RoundStep((High - Low) / Math.Max(1, parts));
        var (first, last) = (Math.Ceiling(Low / step - 1e-9), Math.Floor(High / step + 1e-9));
        return Enumerable.Range(0, (int)(last - first) + 1).Select(index => (first + index) * step);
    }
}
