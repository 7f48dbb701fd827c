namespace SwaGp.Workflow;

/// <summary>
/// The terrain and the weather model, opened once for any number of trainings and analyses. Start here, and go on with
/// <see cref="TrainingSet"/> or <see cref="Analysis"/>.
/// </summary>
public sealed class Sources : IDisposable
{
    private readonly Lock gate = new();
    private readonly HashSet<string> told = [];
    private (Crs? Frame, PredictorSource Predictors)? latest;

    private Sources(SourceOptions options, RunOptions run)
    {
        (Options, Run) = (options, new Run(run));
        var stated = ReadCrs(options.Crs);
        string[] tiles = options.Dem is { } first ? [first, .. options.DemTiles] : [.. options.DemTiles];
        var demOptions = options.DemOptions with { Crs = ReadCrs(options.DemCrs) ?? options.DemOptions.Crs };
        var dem = tiles is [] ? null : Raster.Open(tiles, demOptions, notice => Run.Tell(NoticeKind.Terrain, notice));
        Dem = dem is { Crs: null } && stated is not null ? dem.WithCrs(stated) : dem;
        TableCrs = stated ?? (Dem?.Crs is { IsGeographic: false } ? Dem.Crs : null);
        var weatherOptions = options.WeatherOptions with { LatestRun = options.WeatherOptions.LatestRun ?? options.Until };
        Weather = options.Weather.Count > 0 ? WeatherModel.Open(options.Weather, weatherOptions) : null;
        TellOfWeather();
    }

    /// <summary>The notices of all work on these sources so far, unless <see cref="RunOptions.OnNotice"/> takes them.</summary>
    public IReadOnlyList<Notice> Notices => Run.Untaken;

    /// <summary>The DEM, with the system that it is taken to be in.</summary>
    public Raster? Dem { get; }

    internal SourceOptions Options { get; }

    internal Run Run { get; }

    internal WeatherModel? Weather { get; }

    /// <summary>Whether the weather model's files tell their runs apart. Otherwise they are taken for the run that is asked for.</summary>
    internal bool HasRuns => Weather is { Runs.Count: > 0 };

    /// <summary>The system of the tables' easting and northing, if it is known.</summary>
    internal Crs? TableCrs { get; }

    /// <summary>Opens a DEM, if there is one, and a weather model's files, if there are any.</summary>
    public static Sources Open(string? dem, params string[] weather) => Open(new SourceOptions { Dem = dem, Weather = weather });

    /// <summary>Opens the sources. With none, predictors come from the tables' own columns.</summary>
    public static Sources Open(SourceOptions options, RunOptions? run = null) => new(options, run ?? new());

    /// <summary>Closes the weather model's files.</summary>
    public void Dispose() => Weather?.Dispose();

    /// <summary>The predictors, with easting and northing in a system. The last are kept, and with them the terrain's layers.</summary>
    internal PredictorSource In(Crs? frame)
    {
        lock (gate)
        {
            latest = latest is { } kept && kept.Frame == frame ? kept : (frame, new PredictorSource(frame, Dem, Weather, Run.Threads));
            return latest.Value.Predictors;
        }
    }

    /// <summary>Passes on the weather model's new notices. They arise as its fields are read, so this follows each piece of work.</summary>
    internal void TellOfWeather()
    {
        lock (gate)
        {
            Run.Tell(NoticeKind.Weather, (Weather?.Notices ?? []).Where(told.Add));
        }
    }

    private static Crs? ReadCrs(string? text) =>
        text is null ? null
        : File.Exists(text) ? Crs.Read(text)
        : Crs.Parse(text);
}
