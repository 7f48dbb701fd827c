namespace SwaGp.IO;

/// <summary>Puts stations where they stood at given times.</summary>
internal static class Places
{
    /// <summary>A table's times or, for a list, the start of each row's period as its time.</summary>
    public static Sheet Dated(Sheet sheet)
    {
        if (sheet.Columns.ContainsKey(Time.Column))
        {
            return sheet;
        }

        var hasPeriods = sheet is { ValidFrom: not null, Stations: { } ids } && ids.Distinct().Count() < ids.Length;
        double[] starts = hasPeriods ? sheet.ValidFrom!.Value : [.. Enumerable.Repeat(double.NaN, sheet.Count)];
        return sheet with { Columns = new(sheet.Columns) { [Time.Column] = starts } };
    }

    /// <summary>Each station once for each time, by its last row that is no later, else by its first. Rows without a position give way.</summary>
    public static MergedSheets At(MergedSheets table, IReadOnlyList<DateTime> times)
    {
        var (starts, positions) = (
            table.Columns[Time.Column],
            table.Columns.GetValueOrDefault("lon") ?? table.Columns.GetValueOrDefault("easting")
        );
        var histories = Enumerable
            .Range(0, starts.Length)
            .GroupBy(row => table.Stations?[row] ?? $"{row}")
            .Select(rows => rows.Where(row => positions is null || !double.IsNaN(positions[row])).DefaultIfEmpty(rows.First()))
            .Select(rows => rows.DistinctBy(row => starts[row]).OrderBy(row => starts[row]).ToArray())
            .ToList();
        double[] hours = [.. times.Select(Time.ToHours)];
        int[] chosen = [.. hours.SelectMany(time => histories.Select(rows => rows.LastOrDefault(row => !(starts[row] > time), rows[0])))];
        T[] Taken<T>(T[] values) => Array.ConvertAll(chosen, row => values[row]);

        var columns = table.Columns.Where(column => Lasts(column.Key)).ToDictionary(column => column.Key, column => Taken(column.Value));
        columns[Time.Column] = [.. hours.SelectMany(time => Enumerable.Repeat(time, histories.Count))];
        return new(columns, table.Stations is null ? null : Taken(table.Stations), Taken(table.Origins), Taken(table.Lines), table.Merged);
    }

    /// <summary>The same for points, which stay as they are if there are no times.</summary>
    public static Points At(Points places, IReadOnlyList<DateTime> times)
    {
        if (times.Count == 0)
        {
            return places;
        }

        var columns = places.Names.ToDictionary(name => name, places.Column);
        columns.TryAdd(Time.Column, new double[places.Count]);
        var moved = At(new MergedSheets(columns, places.Stations(), new Origin[places.Count], new int[places.Count], 0), times);
        var points = Points.Wrap(moved.Columns.Select(column => (column.Key, column.Value)));
        return moved.Stations is null ? points : points.WithStations(moved.Stations);
    }

    /// <summary>Joins the list, unless the places have their own positions and it has none of them.</summary>
    public static MergedSheets Joined(MergedSheets table, Sheet first, Sheet list)
    {
        var whole = first with { Lines = table.Lines, Stations = table.Stations, Columns = table.Columns };
        if (whole.HasPosition && !StationList.Overlap(whole, list))
        {
            return table;
        }

        StationList.RequireOverlap([whole], list);
        return table with { Columns = StationList.Join(whole, list).Columns };
    }

    /// <summary>A table's weather model values belong to its own times.</summary>
    private static bool Lasts(string name) =>
        name == "nwp_elevation" || !(name.StartsWith("nwp_", StringComparison.Ordinal) || name == Forecast.RunColumn);
}
