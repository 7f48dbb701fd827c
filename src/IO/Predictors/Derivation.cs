using System.Runtime.InteropServices;
using static SwaGp.IO.WeatherQuantity;

namespace SwaGp.IO;

/// <summary>The predictors at some sites, each derived when first asked for. Null stands for one that cannot be had.</summary>
internal sealed class Derivation(PredictorSource source, Sites sites)
{
    private readonly Dictionary<string, double[]?> known = [];
    private double[]? ground;

    public double[]? this[string name] =>
        known.TryGetValue(name, out var values) ? values : known[name] = Derive(name) ?? sites.Stated(name) ?? FromOthers(name);

    /// <summary>What a predictor reads of the weather model, and how many hours after its own time.</summary>
    public static (WeatherQuantity Quantity, double Shift)[] ModelInputs(string name) =>
        name switch
        {
            "nwp_gust" => [(Gust, 0)],
            "nwp_gust_before" => [(Gust, -1)],
            "nwp_gust_after" => [(Gust, 1)],
            "nwp_gust_change" => [(Gust, -1), (Gust, 1)],
            "nwp_wind" => [(WindSpeed, 0)],
            "nwp_u" => [(U, 0)],
            "nwp_v" => [(V, 0)],
            "nwp_temperature" => [(Temperature, 0)],
            "nwp_elevation" or "elevation_difference" => [(Elevation, 0)],
            _ when IsSx(name) => [(U, 0)],
            _ when ModelPredictor.Parse(name) is { } predictor => [(predictor.Quantity, 0)],
            _ => [],
        };

    public static bool IsSx(string name) => name.StartsWith("sx_", StringComparison.Ordinal) && Terrain.IsDescriptor(name);

    private static double[]? Combine(double[]? first, double[]? second, Func<double, double, double> formula)
    {
        if (first is null || second is null)
        {
            return null;
        }

        var values = GC.AllocateUninitializedArray<double>(first.Length);
        for (var site = 0; site < values.Length; site++)
        {
            values[site] = formula(first[site], second[site]);
        }

        return values;
    }

    /// <summary>What the sources give, which comes before a table's own column.</summary>
    private double[]? Derive(string name) =>
        name switch
        {
            Time.Column => sites.Hours,
            // A site that names no run has the source's.
            Forecast.RunColumn => Prefer(sites.Stated(name), source.Weather?.Run is { } run ? OfTime(_ => Time.ToHours(run)) : null),
            "easting" => sites.Position?.X,
            "northing" => sites.Position?.Y,
            "earth_x" => sites.Earth?[0],
            "earth_y" => sites.Earth?[1],
            "earth_z" => sites.Earth?[2],
            "hour_sin" => OfTime(time => Predictors.Hour(time).Sin),
            "hour_cos" => OfTime(time => Predictors.Hour(time).Cos),
            "season_sin" => OfTime(time => Predictors.Season(time).Sin),
            "season_cos" => OfTime(time => Predictors.Season(time).Cos),
            "elevation" => Prefer(sites.Stated(name), Ground()),
            "elevation_difference" => Combine(
                this["nwp_elevation"],
                Ground() ?? this["elevation"],
                Predictors.ElevationDifference
            ),
            "nwp_gust_change" => Combine(this["nwp_gust_before"], this["nwp_gust_after"], Predictors.Change),
            "nwp_wind" when source.Weather?.Has(U) == true && !source.Weather.Stores(WindSpeed) => FromOthers(name),
            _ when IsSx(name) => Shelter(name),
            _ when Terrain.IsDescriptor(name) => FromDem(name),
            _ when TrueSlope.Parse(name) is { } slope => Turned(slope),
            _ when ModelPredictor.Parse(name) is { } predictor => FromMember(predictor),
            _ => ModelInputs(name) is [var (quantity, shift)] ? FromModel(source.Weather, quantity, shift) : null,
        };

    private double[]? FromOthers(string name) => name == "nwp_wind" ? Combine(this["nwp_u"], this["nwp_v"], Wind.Speed) : null;

    private static double[]? Prefer(double[]? stated, double[]? filler) =>
        Combine(stated, filler, (first, second) => double.IsNaN(first) ? second : first) ?? stated ?? filler;

    private double[]? Ground() => ground ??= FromDem("elevation");

    private double[]? FromDem(string name) =>
        source.Terrain?.Supports(name) == true && sites.OnDem is var (x, y) ? source.Terrain.Sample(name, x, y) : null;

    /// <summary>Without a DEM of a known system, north is that of the derivatives, which may be a table's own.</summary>
    private double[]? Turned(TrueSlope slope)
    {
        if (source.Terrain?.Supports(slope.AlongX) != true || this[slope.AlongX] is not { } alongX || sites.TrueNorth is not { } turns)
        {
            return sites.Stated(slope.Name) ?? this[slope.Unturned];
        }

        var (east, north) = TrueSlope.Turn(turns, alongX, this[slope.AlongY]!);
        known[(slope with { IsEast = !slope.IsEast }).Name] = slope.IsEast ? north : east;
        return slope.IsEast ? east : north;
    }

    private double[]? Shelter(string name) =>
        source.Terrain?.Supports(name) == true && sites.OnDem is var (x, y) && this["nwp_u"] is { } u && this["nwp_v"] is { } v
            ? source.Terrain.SampleSxOfWind(Terrain.ScaleOf(name)!.Value, x, y, u, v, sites.TrueNorth ?? new double[x.Length])
            : null;

    private double[]? OfTime(Func<double, double> formula) => ByTime((time, _, values) => values.Fill(formula(time)));

    /// <summary>A member's wind follows from its components after interpolation, just as nwp_wind does.</summary>
    private double[]? FromMember(ModelPredictor predictor)
    {
        var weather = source.Weather is null ? null : predictor.In(source.Weather);
        return predictor is { Quantity: WindSpeed, Kilometres: 0 } && weather?.Stores(WindSpeed) == false
            ? Combine(FromModel(weather, U, 0), FromModel(weather, V, 0), Wind.Speed)
            : FromModel(weather, predictor.Quantity, 0, predictor.Kilometres);
    }

    private double[]? FromModel(WeatherModel? weather, WeatherQuantity quantity, double shift, int kilometres = 0) =>
        weather is null || !weather.Has(quantity) || sites.OnMesh is not { } weights
            ? null
            : ByTime(
                (time, first, values) =>
                {
                    var view = quantity == Elevation ? weather : weather.OfRun(sites.Stated(Forecast.RunColumn)?[first] ?? double.NaN);
                    if (!double.IsNaN(time) && view?.Frame(quantity, time + shift, kilometres) is { } frame)
                    {
                        weights.Sample(frame, first, values);
                    }
                    else
                    {
                        values.Fill(double.NaN);
                    }
                }
            );

    /// <summary>Fills a column in stretches of consecutive sites that share their time and their run.</summary>
    private double[]? ByTime(Action<double, int, Span<double>> fill)
    {
        // Whole numbers are compared a vector at a time.
        static int Alike(ReadOnlySpan<double> column) =>
            MemoryMarshal.Cast<double, long>(column) is var bits && bits.IndexOfAnyExcept(bits[0]) is var end and > 0 ? end : bits.Length;

        if (sites.Hours is not { } hours)
        {
            return null;
        }

        var (values, runs) = (GC.AllocateUninitializedArray<double>(hours.Length), sites.Stated(Forecast.RunColumn));
        for (int first = 0, length; first < hours.Length; first += length)
        {
            length = Alike(hours.AsSpan(first));
            length = runs is null ? length : Alike(runs.AsSpan(first, length));
            fill(hours[first], first, values.AsSpan(first, length));
        }

        return values;
    }
}
