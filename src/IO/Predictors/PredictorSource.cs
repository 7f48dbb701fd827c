namespace SwaGp.IO;

/// <summary>
/// Derives predictors from a DEM and a weather model, by the same formulas at stations and on a grid. A value that cannot be had,
/// outside the DEM or the model, is NaN and never extrapolated. Safe for many threads.
/// </summary>
public sealed class PredictorSource
{
    private readonly Lock gate = new();
    private readonly System.Runtime.CompilerServices.StrongBox<GridPlaces?> places = new();

    /// <summary>A source from what there is.</summary>
    /// <param name="crs">The system of "easting" and "northing". By default the DEM's, if that is projected.</param>
    /// <param name="dem">The terrain's heights.</param>
    /// <param name="weather">The weather model, which the caller disposes of.</param>
    /// <param name="threads">The most threads that derive terrain layers. By default all cores.</param>
    public PredictorSource(Crs? crs = null, Raster? dem = null, WeatherModel? weather = null, int? threads = null)
    {
        if (crs is { IsGeographic: true })
        {
            throw new SwaGpException($"Eastings and northings are metres, but {crs} is in degrees. Give a projected system.");
        }

        Crs = crs ?? (dem?.Crs is { IsGeographic: false } ? dem.Crs : null);
        (DemCrs, Weather) = (dem is null ? null : dem.Crs ?? Crs, weather);
        Terrain = threads is { } count ? dem?.ToTerrain().WithThreads(count) : dem?.ToTerrain();
    }

    /// <summary>The basic predictors. This list never grows, so that a program may ask a grid for all of it.</summary>
    public static IReadOnlyList<string> Standard { get; } =
    [
        "easting",
        "northing",
        "elevation",
        "hour_sin",
        "hour_cos",
        "season_sin",
        "season_cos",
        "nwp_gust",
        "nwp_gust_before",
        "nwp_gust_after",
        "nwp_gust_change",
        "nwp_wind",
        "nwp_u",
        "nwp_v",
        "nwp_temperature",
        "nwp_elevation",
        "elevation_difference",
        "sx_500",
        "tpi_500",
        "tpi_2000",
        "tpi_8000",
        "we_derivative_2000",
        "sn_derivative_2000",
    ];

    /// <summary>All that the presets know: the <see cref="Standard"/> ones, neighbourhoods, true slopes and earth-centred position.</summary>
    public static IReadOnlyList<string> All { get; } =
    [
        .. Standard,
        "nwp_gust_50km",
        "nwp_gust_150km",
        "nwp_wind_80km",
        "nwp_temperature_80km",
        "east_slope_2000",
        "north_slope_2000",
        .. Globe.Columns,
    ];

    /// <summary>The system of "easting" and "northing", or null for metres in an unknown one.</summary>
    public Crs? Crs { get; }

    /// <summary>The system of the DEM, and of the grids that <see cref="OnGrid"/> takes.</summary>
    public Crs? DemCrs { get; }

    /// <summary>The DEM's terrain, if there is one.</summary>
    public Terrain? Terrain { get; }

    internal WeatherModel? Weather { get; private set; }

    /// <summary>
    /// <see cref="All"/> predictors, and the table's own neighbourhood means at other scales, such as "nwp_u_30km".
    /// </summary>
    public static IReadOnlyList<string> AllFor(Points table) =>
        [.. All.Union(table.Names.Where(name => ModelPredictor.Parse(name) is { Kilometres: > 0 }))];

    /// <summary>The equal-area system around the middle of some places, in degrees, for data that has no projection of its own.</summary>
    public static Crs LocalCrs(double[] longitudes, double[] latitudes)
    {
        var known = longitudes.Zip(latitudes).Where(place => double.IsFinite(place.First + place.Second)).ToList();
        if (known.Count == 0)
        {
            throw new SwaGpException("No station has a longitude and a latitude. Give their coordinates.");
        }

        // Longitudes are taken from one of the places, so that a region may straddle the date line.
        var anchor = known.Min(place => place.First);
        var offsets = known.ConvertAll(place => Math.IEEERemainder(place.First - anchor, 360));
        var latitude = (known.Min(place => place.Second) + known.Max(place => place.Second)) / 2;
        return Crs.Local(Math.Round(Math.IEEERemainder(anchor + (offsets.Min() + offsets.Max()) / 2, 360), 2), Math.Round(latitude, 2));
    }

    /// <summary>
    /// This source on one run or one member of its weather model, as <see cref="WeatherModel.View"/> shows it. The terrain and a grid's
    /// places are shared, so it costs next to nothing. With a run, it also derives "reference_time".
    /// </summary>
    public PredictorSource For(DateTime? run = null, int? member = null)
    {
        if (Weather is null && (run is not null || member is not null))
        {
            throw new SwaGpException("A run or a member needs a weather model (SourceOptions.Weather).");
        }

        var source = (PredictorSource)MemberwiseClone();
        source.Weather = Weather?.View(run, member);
        return source;
    }

    /// <summary>
    /// The table with those of the named predictors that can be had. Places come from "lon" and "lat", else from "easting" and
    /// "northing". The DEM and the weather model replace the table's own columns, except that a stated "elevation" stays.
    /// A row with a "reference_time" takes all its model values from the run that starts then.
    /// </summary>
    public Points AtStations(Points table, IEnumerable<string> names)
    {
        // In the order of time, each of the model's fields is read once.
        int[] order = [.. Enumerable.Range(0, table.Count)];
        var back = new int[order.Length];
        if (Weather is not null && table.Has(Time.Column))
        {
            var runs = table.Has(Forecast.RunColumn) ? table.View(Forecast.RunColumn) : null;
            Array.Sort([.. table.View(Time.Column).Select((time, row) => (time, runs?[row] ?? 0))], order);
        }

        foreach (var (position, row) in order.Index())
        {
            back[row] = position;
        }

        var sorted = table.Take(order);
        var derivation = new Derivation(this, new StationSites(this, sorted));
        return names
            .Aggregate(sorted, (points, name) => derivation[name] is { } values ? points.WithColumn(name, values) : points)
            .Take(back);
    }

    /// <summary>The named predictors at a row-by-row run of a grid's cells. One that cannot be had is refused.</summary>
    public Points OnGrid(Grid grid, int firstCell, int count, DateTime time, IEnumerable<string> names)
    {
        GridPlaces current;
        lock (gate)
        {
            current = places.Value = places.Value?.Grid == grid ? places.Value : new GridPlaces(this, grid);
        }

        var derivation = new Derivation(this, new GridSites(current, firstCell, count, Time.ToHours(time)));
        var columns = names.Distinct().Select(name => (Name: name, Values: derivation[name])).ToList();
        Require(columns.Where(column => column.Values is null).Select(column => column.Name));
        return Points.Wrap(columns.Select(column => (column.Name, column.Values!)));
    }

    /// <summary>Why a predictor cannot be had at all.</summary>
    internal string WhyAbsent(string name) =>
        name switch
        {
            Time.Column or "hour_sin" or "hour_cos" or "season_sin" or "season_cos" =>
                "the table has no times (StationTableOptions.Columns time=NAME, or PointOptions.Times for the places to predict)",
            _ when Crs is null && (Weather is not null || Terrain is not null) && Unplaced(name) =>
                "the coordinate system is not known (SourceOptions.Crs)",
            _ when TrueSlope.Parse(name) is { } slope => WhyAbsent(slope.Unturned),
            "easting" or "northing" or "earth_x" or "earth_y" or "earth_z" =>
                "the table has no coordinates (StationTableOptions.StationsFile), or their system is not known (SourceOptions.Crs)",
            _ when SwaGp.Terrain.IsDescriptor(name) && Terrain is null => "there is no DEM (SourceOptions.Dem)",
            _ when SwaGp.Terrain.IsDescriptor(name) && !Terrain!.Supports(name) => FormattableString.Invariant(
                $"the scale is under three of the DEM's {Terrain.CellSize:0.#} m cells"
            ),
            _ when Derivation.ModelInputs(name).Length > 0 && Weather is null => "there is no weather model (SourceOptions.Weather)",
            _ when ModelPredictor.Parse(name) is { } predictor && predictor.In(Weather!) is null =>
                $"the weather model has only {(Weather!.Members.Count > 1 ? $"{Weather.Members.Count} members" : "one member")}",
            Forecast.RunColumn => "the table names no runs, and none was chosen",
            _ when Derivation.ModelInputs(name).Where(input => !Weather!.Has(input.Quantity)).ToList() is [var lacking, ..] =>
                Weather!.WhyNot(lacking.Quantity),
            _ when All.Contains(name) || Derivation.ModelInputs(name).Length > 0 =>
                "the stations' coordinates, their system or their elevation are not known (StationTableOptions.StationsFile, SourceOptions.Crs)",
            _ => "it is no predictor that can be derived",
        };

    /// <summary>Why a predictor is NaN at some place at a time.</summary>
    internal string WhyMissing(string name, double hours, double run = double.NaN) =>
        Uncovered(name, hours, run)
        ?? name switch
        {
            Time.Column or "easting" or "northing" => "The table has no value there.",
            _ when Weather is not null && Derivation.ModelInputs(name).Length > 0 =>
                $"The place is outside the weather model{(Terrain is null || name.StartsWith("nwp_", StringComparison.Ordinal) ? "" : " or the DEM")}, or beside a missing value.",
            _ when Terrain is not null && SwaGp.Terrain.IsDescriptor(TrueSlope.Parse(name)?.Unturned ?? name) =>
                "The place is outside the DEM, or on a missing cell.",
            _ => "The table has no value there.",
        };

    /// <summary>What is wrong, if the weather model lacks a time that a predictor needs.</summary>
    internal string? Uncovered(string name, double hours, double run = double.NaN)
    {
        var inputs = Derivation
            .ModelInputs(name)
            .Where(input => input.Quantity != WeatherQuantity.Elevation && Weather?.Has(input.Quantity) == true);
        if (!inputs.Any() || !double.IsFinite(hours))
        {
            return null;
        }

        return (ModelPredictor.Parse(name)?.In(Weather!) ?? Weather!).OfRun(run) is not { } view
            ? Weather!.NoRun(run)
            : inputs
                .Where(input => !view.Covers(input.Quantity, Time.FromHours(hours + input.Shift)))
                .Select(input =>
                    view.Uncovered(input.Quantity, hours + input.Shift) + (input.Shift == 0 ? "" : $" The predictor {name} needs it.")
                )
                .FirstOrDefault();
    }

    /// <summary>Refuses absent predictors, grouped by the reason for their absence.</summary>
    internal void Require(IEnumerable<string> absent, string place = "")
    {
        var causes = string.Join("; ", absent.GroupBy(WhyAbsent).Select(group => $"{string.Join(", ", group)}: {group.Key}"));
        if (causes != "")
        {
            throw new SwaGpException($"{place}The model needs predictors that these inputs lack. {causes}.");
        }
    }

    private bool Unplaced(string name) =>
        name is "easting" or "northing"
        || (Weather is not null && Derivation.ModelInputs(name) is [var first, ..] && Weather.Has(first.Quantity));
}
