namespace SwaGp.Workflow;

/// <summary>Describes a station table or list.</summary>
internal static class TableInspection
{
    private const int FirstRows = 5;

    private static readonly string[] Leading =
    [
        Time.Column,
        Forecast.RunColumn,
        "lon",
        "lat",
        "easting",
        "northing",
        "elevation",
        .. ColumnNames.Observed,
    ];

    public static Inspection Of(string path, StationTable table)
    {
        var (points, stations) = (table.Points, table.Points.Stations());
        var columns = Leading.Where(points.Has).Union(points.Names).Select(name => (Name: name, Values: points.Column(name))).ToList();
        string[] header = [.. stations is null ? [] : (string[])[ColumnNames.Station], .. columns.Select(column => column.Name)];
        string[] Row(int row) =>
            [
                .. stations is null ? [] : (string[])[Origin.OneLine(stations[row], 40)],
                .. columns.Select(column => Text(column.Name, column.Values[row])),
            ];

        var periods = table.GustPeriods.Where(double.IsFinite).Distinct().Select(hours => Invariant($"{60 * hours:0} minutes")).ToList();
        (string Name, string Value)[] facts =
        [
            ("rows", Invariant($"{points.Count}")),
            ("stations", stations is null ? "not named" : Some([.. stations.Distinct()])),
            ("positions", points.Has("lon") || points.Has("easting") ? "" : "none: give a list with StationTableOptions.StationsFile"),
            .. columns.Select(column => (column.Name, Span(column.Name, column.Values))),
            ("gusts over", string.Join(", ", periods)),
        ];
        return new([path], points.Has(Time.Column) ? InputKind.StationTable : InputKind.StationList)
        {
            Facts = [.. facts.Where(fact => fact.Value != "")],
            Rows = [header, .. Enumerable.Range(0, Math.Min(FirstRows, points.Count)).Select(Row)],
            Notices =
            [
                .. table.Notices.Select(notice =>
                    notice.StartsWith($"{path}: ", StringComparison.Ordinal) ? notice[(path.Length + 2)..] : notice
                ),
            ],
        };
    }

    /// <summary>As in "12: A, B, C, D, E, ...".</summary>
    public static string Some(IReadOnlyList<string> ids) =>
        ids.Count == 0 ? "none" : Invariant($"{ids.Count}: {Origin.List(ids.Take(FirstRows))}{(ids.Count > FirstRows ? ", ..." : "")}");

    private static string Text(string name, double value) =>
        double.IsNaN(value) ? "-"
        : ColumnNames.QuantityOf(name) == Quantity.Time ? Show.Time(value)
        : Invariant($"{Math.Round(value, ColumnNames.QuantityOf(name) is Quantity.Degrees or Quantity.Other ? 6 : 2)}");

    private static string Span(string name, double[] values)
    {
        double[] present = [.. values.Where(double.IsFinite)];
        var unit = ColumnNames.QuantityOf(name) switch
        {
            Quantity.Speed => " m/s",
            Quantity.Temperature => " °C",
            Quantity.Degrees or Quantity.Direction => " degrees",
            Quantity.Height or Quantity.Distance => " m",
            _ => "",
        };
        var gaps = present.Length < values.Length ? Invariant($", {values.Length - present.Length} missing") : "";
        return present.Length == 0 ? "no value" : $"{Text(name, present.Min())} to {Text(name, present.Max())}{unit}{gaps}";
    }
}
