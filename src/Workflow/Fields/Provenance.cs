using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace SwaGp.Workflow;

/// <summary>What a field rests on: the model, the settings and the inputs.</summary>
internal sealed class Provenance(Analysis analysis, FieldOptions options, DateTime? start)
{
    /// <summary>Past this size in all, a setting's files are known by their lengths and dates, and are not read.</summary>
    private const long MostHashed = 2L << 30;

    internal static readonly string Source = $"SwaGp {typeof(GaussianProcess).Assembly.GetName().Version!.ToString(3)}";

    private readonly SettingList settings = new(analysis.Inputs.Sources.Options, analysis.ContextOptions, options);
    private readonly TimeSpan? period = GustPeriod.Of(analysis.Model, analysis.Inputs.Sources.Options.Readings);
    private readonly string checksum = Checksum(analysis.Model);

    /// <summary>The memory file, if there is one. It is read once, so its checksum is that of what the field rests on.</summary>
    public SiteMemory? Memory => field ??= Remembering.Load(analysis);

    /// <summary>Over what span the values stand, as CF spells it, if that is known.</summary>
    public string? CellMethods => period is null ? null : "time: maximum";

    private WeatherModel? Weather =>
        analysis.Inputs.Sources is var sources && sources.HasRuns && start is not null ? sources.Weather!.View(start) : sources.Weather;

    /// <summary>The weather model's quantity whose run is recorded: the model's own variable, or else the first that it reads.</summary>
    private WeatherQuantity? Driver =>
        analysis
            .Inputs.Needed.Select(ForecastPredictors.Behind)
            .OrderBy(name => name != analysis.Variable.Forecast)
            .SelectMany(Derivation.ModelInputs)
            .Select(input => (WeatherQuantity?)input.Quantity)
            .FirstOrDefault(quantity => quantity != WeatherQuantity.Elevation && Weather?.Has(quantity!.Value) == true);

    /// <summary>A piece's file, with all that is known before it is computed.</summary>
    public FieldDescription Describe(Piece piece, FieldContent content, string? fingerprint)
    {
        (string Name, string? Value)[] attributes =
        [
            ("source", Source),
            ("model_checksum", checksum),
            ("memory_checksum", Memory is { } memory ? Checksum(memory.ToJson()) : null),
            ("settings", string.Join("; ", settings.Values)),
            (ShardedRun.Attribute, fingerprint),
            ("comment", options.Caption),
        ];
        return new(piece.Grid, analysis.Inputs.Predictors.DemCrs, piece.Times, [.. content.Variables])
        {
            Attributes = [.. attributes.Where(each => each.Value is not null).Select(each => (each.Name, (object)each.Value!))],
            Period = period,
            ReferenceTime = start,
            Series =
            [
                FieldSeries.Counts("stations_used", "Stations whose readings the field rests on; with none it is the prior"),
                FieldSeries.Moments("newest_reading", "Time of the newest reading that the field is conditioned on"),
                .. Driver is null ? [] : (FieldSeries[])[FieldSeries.Moments("nwp_reference_time", "Start of the weather model's run")],
                .. Driver is WeatherQuantity.Gust
                    ? (FieldSeries[])
                        [FieldSeries.Numbers("nwp_gust_interval", "s", "Span over which the weather model's gust is the maximum")]
                    : [],
            ],
        };
    }

    /// <summary>Records what one time's field rests on.</summary>
    public void Record(IFieldSink sink, int index, DateTime time, Context context)
    {
        var basis = context.BasisOf(Time.ToHours(time));
        sink.Record("stations_used", index, basis.Stations.Count);
        if (basis.Stations.Count == 0)
        {
            sink.Note("prior", "some times rest on no station: see stations_used");
        }

        if (basis.IsLocal)
        {
            sink.Note("conditioning", "local, in overlapping patches");
        }

        if (basis.Newest is { } newest)
        {
            sink.Record("newest_reading", index, Time.FromHours(newest));
        }

        if (Driver is { } quantity && Weather!.RunAt(quantity, time) is { } run)
        {
            sink.Record("nwp_reference_time", index, run);
        }

        if (Driver is WeatherQuantity.Gust && Weather!.GustInterval(time) is { } interval)
        {
            sink.Record("nwp_gust_interval", index, interval.TotalSeconds);
        }
    }

    /// <summary>Records the cells at which predictors lay well outside the training range, if there are any.</summary>
    public static void Record(IFieldSink sink, Extrapolation found)
    {
        if (found.Count > 0)
        {
            sink.Count("cells_outside_training_range", found.Count);
            foreach (var excursion in found.Excursions)
            {
                sink.Note("predictors_outside_training_range", excursion.Predictor);
            }
        }
    }

    /// <summary>A hash of everything that decides the values, with the inputs' contents and any GPU, and of how the run is cut.</summary>
    public string Fingerprint(string cut)
    {
        var contents = settings
            .Files.Append((Name: "Context", Paths: analysis.Tables))
            .Append((Name: "Behind the DEM", Paths: FilesBehindDem()))
            .SelectMany(files => Identities([.. files.Paths.SelectMany(FilesAt)]).Select(each => $"{files.Name} {each}"));
        string[] gpu = options.Exact || options.Ensemble.Device.IsCpu() ? [] : [options.Ensemble.Device.Describe()];
        string[] lines =
        [
            .. gpu,
            Source,
            checksum,
            analysis.Inputs.Systems,
            cut,
            Invariant($"{start:o}"),
            .. settings.Values,
            .. contents.Order(StringComparer.Ordinal),
        ];
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))));
    }

    /// <summary>The files that no setting names: a VRT's tiles, and those beside a DEM that describe it.</summary>
    private IReadOnlyList<string> FilesBehindDem() =>
        [.. (analysis.Inputs.Sources.Dem?.Files ?? []).Except(settings.Files.SelectMany(files => files.Paths))];

    /// <summary>The checksum in the model's file.</summary>
    internal static string Checksum(GaussianProcess model) => Checksum(model.ToJson());

    private static string Checksum(string document)
    {
        using var json = JsonDocument.Parse(document, new JsonDocumentOptions { MaxDepth = 1000 });
        return json.RootElement.GetProperty("checksum").GetString()!;
    }

    /// <summary>A file, or those of a Zarr store with their keys, which say where their values belong.</summary>
    private static IEnumerable<(string Key, FileInfo File)> FilesAt(string path) =>
        Directory.Exists(path)
            ? Directory
                .GetFiles(path, "*", SearchOption.AllDirectories)
                .Select(file => (Path.GetRelativePath(path, file), new FileInfo(file)))
            : [("", new(path))];

    private static IEnumerable<string> Identities(List<(string Key, FileInfo File)> files) =>
        files.Sum(each => each.File.Length) > MostHashed
            ? files.Select(each => $"{each.Key}{each.File.Name} {each.File.Length} {each.File.LastWriteTimeUtc.Ticks}")
            : files.Select(each =>
            {
                using var stream = each.File.OpenRead();
                return each.Key + Convert.ToHexString(SHA256.HashData(stream));
            });
}
