namespace SwaGp.IO;

/// <summary>Reads one table.</summary>
/// <param name="options">What the file does not say.</param>
/// <param name="rules">How times are read. Without them, the table is a list of stations, whose times are not looked at.</param>
/// <param name="list">The list of stations that the table will be joined to.</param>
internal sealed class SheetReader(StationTableOptions options, TimeRules? rules, Sheet? list = null)
{
    public Sheet Read(TablePart part) =>
        part.Read(
            names => Layout.CountKnown(names, options),
            rows =>
            {
                var layout = new Layout(rows, options);
                var narrow = rules is null ? rows : WideRows.IfWide(rows, layout, options, list);
                return Read(narrow, narrow == rows ? layout : new Layout(narrow, options));
            }
        );

    /// <summary>Notes whatever was not plain from our own names and units.</summary>
    private static void Describe(Rows rows, Publisher publisher, IEnumerable<Binding?> keys, NumberColumns numbers)
    {
        var renamed = keys.OfType<Binding>()
            .Select(binding => (Binding: binding, Unit: (Unit?)null))
            .Concat(numbers.Read)
            .Where(column => column.Binding.Heading != column.Binding.Name || column.Unit is { IsOurs: false })
            .Select(column =>
                $"{column.Binding.Name} from {Origin.Quote(column.Binding.Heading)}{(column.Unit is { } unit ? $" in {unit.Name}" : "")}"
            )
            .ToList();
        var assumed = numbers
            .Read.Where(column => column is { Binding.Quantity: Quantity.Speed, Unit: null })
            .Select(x => x.Binding.Name)
            .ToList();
        (bool Holds, string Text)[] notices =
        [
            (publisher.Name != "", $"the layout is that of {publisher.Name}."),
            (renamed.Count > 0, $"{string.Join(", ", renamed)}."),
            (assumed.Count > 0, $"no unit is stated for {Origin.List(assumed)}: m/s is assumed."),
            (numbers.Marks.HasFlag(Marks.Comma), "numbers have a decimal comma."),
            (rows.AssumedEncoding, "not UTF-8: Windows-1252 is assumed."),
            (publisher.Caveat is not null && numbers.Read.Any(column => column.Binding.Name == "gust"), publisher.Caveat ?? ""),
        ];
        foreach (var notice in notices.Where(notice => notice.Holds))
        {
            rows.Origin.Notice(notice.Text);
        }
    }

    /// <summary>Some publishers drop in their readings the leading zeros that their lists and file names have.</summary>
    private static string[] Padded(string[] ids, int digits) =>
        digits == 0 ? ids : Array.ConvertAll(ids, id => id is { Length: > 0 } && StationIds.IsNumber(id) ? id.PadLeft(digits, '0') : id);

    private Sheet Read(Rows rows, Layout layout)
    {
        var hasRow = layout.Start();
        var numbers = new NumberColumns(rows, layout, options);
        var time = rules is null ? null : TimeColumn.Find(rows, hasRow, layout, rules);
        var run = rules is null ? null : TimeColumn.OfRuns(rows, hasRow, layout, rules);
        var since =
            time is null && layout[ColumnNames.ValidFrom] is { } start ? TimeColumn.OfStarts(rows, start, options.DateFormat) : null;
        var station = layout[ColumnNames.Station];
        var (ids, lineList) = (new TextColumn(), new List<int>());
        for (; hasRow; hasRow = rows.Next())
        {
            lineList.Add(rows.Line);
            time?.Add();
            run?.Add();
            since?.Add();
            numbers.Add();
            if (station is not null)
            {
                ids.Add(rows.Cell(station.Index), rows.Line);
            }
        }

        int[] lines = [.. lineList];
        var columns = numbers.Finish(lines);
        var stations =
            station is not null && ids.Distinct is not [("", _)]
                ? Padded(StationIds.Read(ids, rows, lines), layout.Publisher.IdDigits)
                : null;
        foreach (
            var (name, column) in new[] { (Time.Column, time), (Forecast.RunColumn, run) }.Where(pair => pair.Item2 is not null)
        )
        {
            try
            {
                columns[name] = column!.Finish(lines, stations);
            }
            catch (SwaGpException fault) when (!layout.Needs(name))
            {
                layout.LeaveOut(name, fault);
            }
        }

        Describe(rows, layout.Publisher, [station, .. time?.Bindings ?? []], numbers);
        var sheet = new Sheet(rows.Origin, rows.Header, lines, stations, columns)
        {
            Asked = layout.Asked,
            OptionUse = numbers.OptionUse,
            ValidFrom = since is null ? null : new(() => since.Finish(lines, null)),
        };
        return WithStations(sheet.WithoutBadRows(), layout.Publisher.Preamble?.Invoke(rows));
    }

    /// <summary>Adds what the lines above the header say of the stations, and names the one station of a file that has no ids.</summary>
    private Sheet WithStations(Sheet sheet, Sheet? described)
    {
        Sheet Named(string id) => sheet with { Stations = [.. Enumerable.Repeat(id, sheet.Count)] };

        var hasIds = sheet.Stations is not null;
        sheet = !hasIds && described?.Stations is [var own, ..] ? Named(own) : sheet;
        sheet = sheet.Stations is not null && described is { Columns.Count: > 0 } ? StationList.Join(sheet, described) : sheet;
        if (hasIds || rules is null)
        {
            return sheet;
        }

        var id = options.StationId is { } given ? Accents.Compose(given.Trim()) : null;
        if (id is null && (options.StationFromFileName || sheet.Stations is null))
        {
            id = StationIds.InName(sheet.Origin.Title, list?.Stations ?? [], options.StationFromFileName);
        }

        if (options.StationId is null && (id ?? sheet.Stations?.FirstOrDefault()) is { } found)
        {
            sheet.Origin.Notice($"the station is {Origin.Quote(found)}, by {(id is null ? "the lines above the header" : "the name")}.");
        }

        return id is null ? sheet : Named(id);
    }
}
