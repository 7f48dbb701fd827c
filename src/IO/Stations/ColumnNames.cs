using System.Text;
using System.Text.RegularExpressions;

namespace SwaGp.IO;

/// <summary>Our names for columns, and how a heading is matched to one.</summary>
internal static partial class ColumnNames
{
    public const string Station = "station";

    /// <summary>The start of the period for which a row of a station list holds.</summary>
    public const string ValidFrom = "valid_from";

    /// <summary>The hours over which a gust is the maximum. No heading can be this name.</summary>
    public const string GustPeriod = " gust period";

    public static readonly string[] Observed = ["gust", "wind", "wind_dir", "temperature"];

    /// <summary>A name in lower case, with an underscore for each run of punctuation.</summary>
    public static string Key(string text)
    {
        var key = new StringBuilder();
        foreach (var c in Accents.Compose(text).ToLowerInvariant().Replace("ä", "ae").Replace("ö", "oe").Replace("ü", "ue"))
        {
            if (char.IsLetterOrDigit(c) || (key.Length > 0 && key[^1] != '_'))
            {
                key.Append(char.IsLetterOrDigit(c) ? c : '_');
            }
        }

        return key.ToString().TrimEnd('_');
    }

    public static Meaning? Find(string heading, Publisher publisher) => Meanings(heading, publisher).FirstOrDefault();

    /// <summary>What a heading such as "FX", "Gust (km/h)" or "gust_kt" means: as a rule one thing, or nothing.</summary>
    public static IEnumerable<Meaning> Meanings(string heading, Publisher publisher)
    {
        if (heading.Length > 100 || heading is [>= '0' and <= '9', ..] or [])
        {
            return [];
        }

        var (stem, label) = SplitBrackets(heading);
        if (label is not null && publisher.Name != "" && publisher.Find(Key(heading)).ToList() is [_, ..] whole)
        {
            return whole;
        }

        var key = Key(stem);
        if (Lookup(key, publisher) is [_, ..] found)
        {
            return label is null ? found : found.Select(meaning => Labelled(meaning, label));
        }

        return Suffixes(key)
            .SelectMany(split =>
                Lookup(split.Stem, publisher)
                    .Where(meaning => IsLabel(QuantityOf(meaning.Name), split.Label))
                    .Select(meaning => meaning with { Unit = split.Label, IsCustomary = false })
            )
            .Take(1);
    }

    /// <summary>What is known of a column that the user has given a name: at least any unit in its heading.</summary>
    public static Meaning MeaningAs(string name, string heading, Publisher publisher)
    {
        var quantity = QuantityOf(name);
        var label = SplitBrackets(heading).Label is { } bracketed
            ? (IsHeight(quantity, bracketed) ? null : bracketed)
            : Suffixes(Key(heading)).Select(split => split.Label).FirstOrDefault(suffix => IsLabel(quantity, suffix));
        return Meanings(heading, publisher).FirstOrDefault(meaning => QuantityOf(meaning.Name) == quantity)
            ?? new(
                name,
                0,
                label ?? (quantity == Quantity.Time && Key(heading).Contains("local") ? "local" : UnitWithin(heading, quantity))
            )
            {
                Field = publisher.Fields.FirstOrDefault(field => field.Name == name) is { } field ? new(name, "", field.Missing) : null,
            };
    }

    public static bool IsOurs(string name) => IsPredictor(name) || Publishers.Any.Fields.Any(field => field.Name == name);

    public static Quantity QuantityOf(string name) =>
        name switch
        {
            Station => Quantity.Text,
            "time" or "date" or "year" or "month" or "day" or "hour" or "minute" or ValidFrom or Forecast.RunColumn => Quantity.Time,
            "gust" or "wind" or "nwp_gust_before" or "nwp_gust_after" or "nwp_gust_change" => Quantity.Speed,
            "wind_dir" => Quantity.Direction,
            "temperature" => Quantity.Temperature,
            "lon" or "lat" => Quantity.Degrees,
            "elevation" or "nwp_elevation" or "sensor_height" => Quantity.Height,
            "easting" or "northing" or "elevation_difference" => Quantity.Distance,
            _ when ModelValue().Match(name) is { Success: true } model => model.Groups[1].Value == "temperature"
                ? Quantity.Temperature
                : Quantity.Speed,
            _ => Quantity.Other,
        };

    public static (string Stem, string? Label) SplitBrackets(string heading) =>
        heading.IndexOfAny(['(', '[']) is >= 0 and var open && heading[^1] is ')' or ']'
            ? (heading[..open].Trim(), heading[(open + 1)..^1].Trim())
            : (heading, null);

    /// <summary>"gust (flag)" gives way to "gust", and so does "gust (80 m)", which names no unit.</summary>
    private static Meaning Labelled(Meaning meaning, string label) =>
        IsHeight(QuantityOf(meaning.Name), label)
            ? meaning with
            {
                Rank = meaning.Rank + 1000,
            }
            : meaning with
            {
                Unit = label,
                IsCustomary = false,
                Rank = meaning.Rank + (Units.Find(QuantityOf(meaning.Name), label) is null ? 2000 : 0),
            };

    private static bool IsHeight(Quantity quantity, string label) =>
        quantity is Quantity.Speed or Quantity.Direction or Quantity.Temperature && Height().IsMatch(label);

    /// <summary>A unit of speed amid a heading, as in "WS_kph_Max" or "Peak km/h hourly".</summary>
    private static string? UnitWithin(string heading, Quantity quantity) =>
        quantity == Quantity.Speed
            ? heading.Split(' ', '_', ',').Skip(1).FirstOrDefault(word => Units.Find(quantity, word) is not null)
            : null;

    private static bool IsPredictor(string name) => Predictor().IsMatch(name) || ModelValue().IsMatch(name);

    private static bool IsLabel(Quantity quantity, string label) =>
        Units.Find(quantity, label) is not null
        || (quantity == Quantity.Time && label is "local" or "cet" or "cest" or "mez" or "mesz" or "lst");

    private static IEnumerable<(string Stem, string Label)> Suffixes(string key) =>
        Enumerable.Range(0, key.Length).Where(i => key[i] == '_').Select(i => (key[..i], key[(i + 1)..]));

    private static List<Meaning> Lookup(string key, Publisher publisher)
    {
        var name = key.StartsWith("nwp_", StringComparison.Ordinal) ? PaddedMember().Replace(key, "") : key;
        List<Meaning> usual = IsPredictor(name) ? [new(name, 0, null)] : [.. Publishers.Any.Find(key)];
        List<Meaning> own = publisher.Name == "" ? [] : [.. publisher.Find(key)];
        return own.Count == 0 ? usual : own.ConvertAll(meaning => meaning with { IsCustomary = usual.Count > 0 });
    }

    [GeneratedRegex("^[1-9][0-9]{0,2} ?m$")]
    private static partial Regex Height();

    [GeneratedRegex(
        "^(noise|elevation_difference|(hour|season)_(sin|cos)|(sx|tpi|we_derivative|sn_derivative)_[0-9]+"
            + "|earth_[xyz]|(east|north)_slope_[0-9.]+"
            + "|nwp_(gust_(before|after|change)|elevation))$"
    )]
    private static partial Regex Predictor();

    /// <summary>A value of the weather model, of one member (_m3), or smoothed over a scale (_150km).</summary>
    [GeneratedRegex("^nwp_(gust|wind|u|v|temperature)(_m(0|[1-9][0-9]{0,3}))?(_[1-9][0-9]{0,4}km)?$")]
    private static partial Regex ModelValue();

    [GeneratedRegex("(?<=_m)0+(?=[0-9])")]
    private static partial Regex PaddedMember();
}
