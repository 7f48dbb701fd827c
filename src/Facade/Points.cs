namespace SwaGp;

/// <summary>
/// Places at which a process is observed or evaluated: named columns of predictors, and optionally a station name each.
/// Immutable: arrays are copied on the way in and on the way out.
/// </summary>
public sealed class Points
{
    internal Points(Core.Points inner) => Inner = inner;

    internal Core.Points Inner { get; }

    /// <summary>The number of points.</summary>
    public int Count => Inner.Count;

    /// <summary>The names of the columns, sorted.</summary>
    public IReadOnlyList<string> Names => [.. Core.PointsModule.names(Inner)];

    /// <summary>Points from named columns of equal length.</summary>
    public static Points FromColumns(params IEnumerable<(string Name, double[] Values)> columns) =>
        new(Core.PointsModule.ofColumns(columns.Select(column => column.ToTuple())));

    /// <summary>Points from one array a point, whose entries have the given names.</summary>
    public static Points FromRows(IEnumerable<string> names, IEnumerable<double[]> rows) => new(Core.PointsModule.ofRows(names, rows));

    /// <summary>The points of all parts in turn, with the columns that they all have.</summary>
    public static Points Concat(params IEnumerable<Points> parts) => new(Core.PointsModule.concat(parts.Select(part => part.Inner)));

    /// <summary>Whether the points have the column.</summary>
    public bool Has(string name) => Core.PointsModule.has(name, Inner);

    /// <summary>A column's values.</summary>
    public double[] Column(string name) => Core.PointsModule.column(name, Inner);

    /// <summary>The station of each point, or null if they are not named.</summary>
    public string[]? Stations() => Core.PointsModule.stations(Inner)?.Value;

    /// <summary>Adds a column, or replaces the one of that name.</summary>
    public Points WithColumn(string name, double[] values) => new(Core.PointsModule.withColumn(name, values, Inner));

    /// <summary>Names the station of each point, for splits and for messages.</summary>
    public Points WithStations(IEnumerable<string> stations) => new(Core.PointsModule.withStations(stations, Inner));

    /// <summary>The points at the given indices, in that order.</summary>
    public Points Take(int[] indices) => new(Core.PointsModule.take(indices, Inner));

    /// <summary>Takes the arrays without copying them: the caller must not change them while the points are in use.</summary>
    internal static Points Wrap(IEnumerable<(string Name, double[] Values)> columns) =>
        new(Core.PointsModule.wrap(columns.Select(column => column.ToTuple())));

    /// <summary>A column's own array, which must not be changed.</summary>
    internal double[] View(string name) => Core.PointsModule.view(name, Inner);
}

/// <summary>Time as a predictor: the column "time" holds hours since 1970-01-01 00:00 UTC.</summary>
public static class Time
{
    /// <summary>The name of the column.</summary>
    public const string Column = Core.Time.Column;

    /// <summary>Hours since 1970. A time of unspecified kind is taken as UTC.</summary>
    public static double ToHours(DateTime time) => Core.Time.toHours(time);

    /// <summary>The UTC time, to the millisecond.</summary>
    public static DateTime FromHours(double hours) => Core.Time.ofHours(hours);

    /// <summary>Times that are this close, half a second, are one.</summary>
    internal static double Tolerance => Core.Time.tolerance;

    /// <summary>How messages show a time.</summary>
    internal static string Format(double hours) => Core.Time.format(hours);
}
