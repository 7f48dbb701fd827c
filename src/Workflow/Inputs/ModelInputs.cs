namespace SwaGp.Workflow;

/// <summary>The sources and tables, brought into one coordinate system: a trained model's, or one chosen for a new model.</summary>
internal sealed class ModelInputs
{
    private const string CrsNote = "crs",
        LocalNote = "local_crs";

    private readonly Region? region;
    private readonly bool isLocal;

    private ModelInputs(Sources sources, bool isLocal, Func<Crs?> frame, GaussianProcess? model)
    {
        if (isLocal && sources.Dem is { Crs: null })
        {
            throw new SwaGpException(
                $"{sources.Options.Dem} states no coordinate system, so longitudes cannot be placed on it. Give SourceOptions.DemCrs."
            );
        }

        (Sources, this.isLocal, Predictors) = (sources, isLocal, sources.In(frame()));
        region = model is null ? null : Region.Of(model);
        Needed = model is null ? [] : [.. model.Predictors.Except([WindVector.Column]).Union([Time.Column])];
        Forecasts = model is not null && Forecast.IsForecast(model) ? new(sources, Needed) : null;
    }

    public Sources Sources { get; }

    public Run Run => Sources.Run;

    public PredictorSource Predictors { get; }

    /// <summary>The model's predictors that come from the sources: all but a vector's component.</summary>
    public string[] Needed { get; }

    /// <summary>What the predictors are made from, if the model is a forecast.</summary>
    public ForecastPredictors? Forecasts { get; }

    /// <summary>The coordinate systems of the DEM and the tables as they were read, perhaps from files of their own.</summary>
    public string Systems => $"{Predictors.DemCrs}; {Sources.TableCrs}";

    public Terrain Terrain =>
        Predictors.Terrain ?? throw new SwaGpException("A field needs a DEM for its grid and its terrain. Give SourceOptions.Dem.");

    /// <summary>In metres, of a grid on the terrain. It is the same for any window.</summary>
    public double CellSizeOf(Grid grid) => Terrain.CellSize * grid.Dx / Terrain.Grid.Dx;

    /// <summary>The inputs of a trained model.</summary>
    public static ModelInputs Of(GaussianProcess model, Sources sources)
    {
        var kept = model.Notes.GetValueOrDefault(CrsNote) ?? model.Notes.GetValueOrDefault(LocalNote);
        var inputs = new ModelInputs(
            sources,
            model.Notes.ContainsKey(LocalNote),
            () => kept is null ? sources.TableCrs : Crs.Parse(kept),
            model
        );
        if (inputs.Predictors.Terrain is { } terrain)
        {
            sources.Run.Tell(NoticeKind.Terrain, TerrainNotes.Differences(model, terrain, sources.Options.DemOptions));
        }

        inputs.TellOfMember(model);
        return inputs;
    }

    /// <summary>The inputs of a model that is to be trained on a table.</summary>
    public static ModelInputs ForTraining(Points table, Sources sources)
    {
        var isLocal = sources.TableCrs is null && HasDegrees(table) && !(sources.Dem is { Crs: null } && table.Has("easting"));
        return new(
            sources,
            isLocal,
            () => isLocal ? PredictorSource.LocalCrs(table.Column("lon"), table.Column("lat")) : sources.TableCrs,
            null
        );
    }

    /// <summary>The model, with notes of the region, the system and the DEM that it is trained on.</summary>
    public GaussianProcess Noted(GaussianProcess fresh, Points stations)
    {
        if (Predictors.Crs is null)
        {
            Run.Tell(
                NoticeKind.UnknownSystem,
                "The system of easting and northing is not known (SourceOptions.Crs), so later tables and DEMs must be in the same one."
            );
        }

        fresh = Region.Noted(fresh, stations);
        fresh = Predictors.Crs is { } crs ? fresh.WithNote(isLocal ? LocalNote : CrsNote, crs.ToString()) : fresh;
        return Predictors.Terrain is { } terrain ? TerrainNotes.Noted(fresh, terrain, Sources.Options.DemOptions) : fresh;
    }

    /// <summary>Says so where a model reads one member of an ensemble, and none was chosen.</summary>
    public void TellOfMember(GaussianProcess model)
    {
        if (
            Sources is { Weather: { Members.Count: > 1 } weather, Options.WeatherOptions.Member: null }
            && !Forecast.IsForecast(model)
            && model.Predictors.SelectMany(Derivation.ModelInputs).Any(input => input.Quantity != WeatherQuantity.Elevation)
        )
        {
            var text = $"Of the weather model's {weather.Members.Count} members, only member {weather.Member} is read. "
                + "Choose one with WeatherModelOptions.Member. Only the preset forecast uses them all.";
            Run.Tell(NoticeKind.Weather, text, 1, weather.Members.Count);
        }
    }

    /// <summary>The points with those of the named predictors that can be had.</summary>
    public Points Derive(Points table, IReadOnlyList<string> names, string file)
    {
        Run.Advance("Deriving predictors", 0);
        var tableCrs = Sources.TableCrs;
        if (
            !HasDegrees(table)
            && table.Has("easting")
            && table.Has("northing")
            && tableCrs != Predictors.Crs
            && (tableCrs is not null || isLocal)
        )
        {
            var (lon, lat) = tableCrs?.Unproject(table.Column("easting"), table.Column("northing"))
                ?? throw new SwaGpException(
                    $"{file}: the model was trained on longitudes and latitudes. "
                        + "Give those, or the system of this easting and northing with SourceOptions.Crs."
                );
            table = table.WithColumn("lon", lon).WithColumn("lat", lat);
        }

        var forecasts = names.Contains(Forecast.RunColumn) ? new ForecastPredictors(Sources, names) : null;
        var points = forecasts?.AtStations(Predictors, table) ?? Predictors.AtStations(table, names);
        forecasts?.TellOfGaps(points, file);
        Sources.TellOfWeather();
        return points;
    }

    /// <summary>The points with all the model's predictors. A table that cannot supply one is refused.</summary>
    public Points DeriveNeeded(Points table, string file)
    {
        var points = Derive(table, Needed, file);
        Require(Needed, points, file);
        WarnIfFar(points, $"{file} has places");
        return points;
    }

    /// <summary>Refuses points that lack any of the named predictors, with the reason.</summary>
    public void Require(IEnumerable<string> names, Points points, string file)
    {
        var absent = names.Where(name => !points.Has(name)).ToLookup(ForecastPredictors.IsMade);
        Predictors.Require(absent[false], $"{file}: ");
        if (absent[true].Any())
        {
            throw new SwaGpException($"{file}: a forecast needs {absent[true].First()}, but {WhyAbsent(absent[true].First())}.");
        }
    }

    public string WhyAbsent(string name) =>
        !ForecastPredictors.IsMade(name) ? Predictors.WhyAbsent(name)
        : ForecastPredictors.Behind(name) is var source && source == Forecast.RunColumn
            ? $"there is no column {source} with the start of each row's run, and SourceOptions.Weather states no runs"
        : $"there are no columns {source}_m0 and so on, nor {source} alone, and {Predictors.WhyAbsent(source)}";

    /// <summary>For a forecast, readings with their runs: the latest, or all that they verify. For any other model, each reading once.</summary>
    public Observations WithRuns(Observations readings, string file, bool all) => WithRuns(readings, file, all, Forecasts);

    public Observations WithRuns(Observations readings, string file, bool all, ForecastPredictors? forecasts)
    {
        if (forecasts is not null)
        {
            var (points, rows) = forecasts.WithRuns(readings.Points, all);
            return new(points, readings.Take(rows).Values());
        }

        if (!readings.Points.Has(Forecast.RunColumn))
        {
            return readings;
        }

        var latest = Forecast.LatestRows(readings.Points.WithStations(ReadingTable.Identities(readings.Points)));
        if (readings.Count - latest.Length is > 0 and var older)
        {
            var text = $"{file}: {older} of {readings.Count} rows repeat a reading for an older run. Only the preset forecast uses those.";
            Run.Tell(NoticeKind.Forecast, text, older, readings.Count);
        }

        readings = readings.Take(latest);
        return new(WithLatestRun(readings.Points), readings.Values());
    }

    /// <summary>Rows for a model that is no forecast. It reads the weather model's latest run, whichever a table names.</summary>
    public Points WithLatestRun(Points table) => Sources.Weather is null ? table : Columns.Without(table, [Forecast.RunColumn]);

    public void WarnIfFar(Points places, string what)
    {
        if (region?.Warning(places, what) is { } warning)
        {
            Run.Tell(warning);
        }

        if (TerrainNotes.TurnedSlopes(Needed, Predictors, isLocal ? null : Predictors.Crs, places) is { } turned)
        {
            Run.Tell(NoticeKind.Terrain, turned);
        }
    }

    /// <summary>The rows that have all the named values. The user is told of the others, and as a rule refused if none is left.</summary>
    public int[] Complete(Points points, IEnumerable<string> names, string file, string fate, bool mayBeNone = false)
    {
        var columns = names.Select(name => (Name: name, Values: points.Column(name))).ToList();
        var rows = Enumerable.Range(0, points.Count).ToLookup(row => columns.TrueForAll(column => double.IsFinite(column.Values[row])));
        if (rows[false].Any())
        {
            var (first, lacking) = (rows[false].First(), rows[false].Count());
            var (name, hours) = (columns.First(column => !double.IsFinite(column.Values[first])).Name, points.Column(Time.Column)[first]);
            var place = points.Stations() is { } stations ? $"station {stations[first]}" : $"row {first + 1}";
            var run = points.Has(Forecast.RunColumn) ? points.Column(Forecast.RunColumn)[first] : double.NaN;
            var why =
                name == Forecast.LeadColumn ? "Its run is not known, or starts after its time."
                : Predictors.WhyMissing(ForecastPredictors.Behind(name), hours, run);
            var example =
                $"'{name}' at {place}{(double.IsFinite(hours) ? $", {Show.Time(hours)}" : "")}. {why}";
            Run.Tell(
                NoticeKind.MissingPredictors,
                rows[true].Any() || mayBeNone
                    ? $"{file}: {lacking} of {points.Count} rows lack a predictor and {fate}. The first lacks {example}"
                    : throw new SwaGpException($"{file}: no row has all predictors. The first lacks {example}"),
                lacking,
                points.Count
            );
        }

        return [.. rows[true]];
    }

    private static bool HasDegrees(Points table) => table.Has("lon") && table.Has("lat");
}
