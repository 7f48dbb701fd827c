using System.Text.RegularExpressions;

namespace SwaGp.IO;

/// <summary>Collects the time from one column or several, and settles the order of day and month once all rows are in.</summary>
internal sealed partial class TimeColumn
{
    private const char Divider = '\u001F';

    private readonly Rows rows;
    private readonly Origin origin;
    private readonly TimeRules rules;
    private readonly TimeZoneRule zone;
    private readonly Binding[] date;
    private readonly Binding[] clock;
    private readonly TextColumn texts = new();

    private TimeColumn(Rows rows, Origin origin, TimeRules rules, Publisher publisher, Binding[] date, Binding[] clock)
    {
        (this.rows, this.origin, this.rules, this.date, this.clock) = (rows, origin, rules, date, clock);
        zone = new(Bindings, rules.Zone, publisher);
    }

    public IEnumerable<Binding> Bindings => date.Concat(clock);

    /// <summary>The columns that make the time, or null if there are none. The first row shows whether "time" is only a clock.</summary>
    public static TimeColumn? Find(Rows rows, bool hasRow, Layout layout, TimeRules given)
    {
        var rules = layout.Publisher.WritesItsOwnTimes ? given.ForPublisher() : given;
        Binding[] All(params string[] names) => names.All(name => layout[name] is not null) ? [.. names.Select(name => layout[name]!)] : [];
        Binding[] Either(Binding[] first, Binding[] second) => first.Length > 0 ? first : second;
        Stamp? First(Binding column) => hasRow ? rules.Parse(rows.Cell(column.Index).ToString()) : null;

        var date = Either(All("date"), All("year", "month", "day"));
        var clock = Either(All("hour", "minute"), All("hour"));
        if (layout["time"] is { } time)
        {
            var text = hasRow ? rows.Cell(time.Index).ToString() : "";
            (date, clock) = date.Length > 0 && First(time) is null && Stamp.IsClock(text) ? (date, new[] { time }) : ([time], clock);
        }

        if (date.Length == 0)
        {
            return null;
        }

        var isWhole = date is [var only] && First(only)?.Clock is not null;
        clock =
            isWhole ? []
            : clock.Length == 0 && hasRow && !layout.Asked.Contains("time") ? UnknownClock(rows, layout)
            : clock;
        if (hasRow && (date is not [var alone] || First(alone)?.Offset is null))
        {
            NoteZoneColumn(rows, layout, rules);
        }

        return new(rows, rows.Origin, rules, layout.Publisher, date, clock);
    }

    /// <summary>The starts of the weather model's runs, if the table has them.</summary>
    public static TimeColumn? OfRuns(Rows rows, bool hasRow, Layout layout, TimeRules rules)
    {
        if (layout[Forecast.RunColumn] is not { } column)
        {
            return null;
        }

        var runs = new TimeColumn(rows, rows.Origin, rules, Publishers.Any, [column], []);
        if (hasRow && rows.Cell(column.Index).ToString() is not "" and var text && rules.Parse(text) is null && !layout.Needs(column.Name))
        {
            layout.LeaveOut(column.Name, rows.Origin.Error(rows.Line, runs.Unreadable(text).Message));
            return null;
        }

        return runs;
    }

    /// <summary>The starts of a list's periods. They are looked at only if a station has several, and then none can be skipped.</summary>
    public static TimeColumn OfStarts(Rows rows, Binding column, string? format) =>
        new(
            rows,
            new(rows.Origin.Path) { Counts = rows.Origin.Counts },
            new TimeRules(format, null).ForPublisher(),
            Publishers.Any,
            [column],
            []
        );

    public void Add() => texts.Add(date.Length + clock.Length == 1 ? rows.Cell(date[0].Index) : Joined(), rows.Line);

    /// <summary>Hours since 1970, UTC, for the rows on the given lines. NaN where an hour repeats and the rows do not tell which it is.</summary>
    public double[] Finish(int[] lines, string[]? stations)
    {
        var stamps = new Dictionary<string, Stamp>();
        foreach (var (text, _) in texts.Distinct)
        {
            if (Parse(text) is { } stamp && (rules.Order is not null || !stamp.ShortYear))
            {
                stamps[text] = stamp;
            }
        }

        var order = rules.Order ?? InferOrder(stamps);
        var locals = stamps.Where(entry => entry.Value.Offset is null).ToDictionary(entry => entry.Key, entry => entry.Value.Local(order));
        if (locals.Count > 0)
        {
            zone.Note(origin, stamps.Values.Any(stamp => stamp.Clock is not null), locals.Values.Min());
        }

        double[] Hours(bool second) =>
            texts.Interpret(
                origin,
                lines,
                text =>
                    stamps.TryGetValue(text, out var stamp) && stamp.Local(order) is { } local
                        ? Time.ToHours(local - (stamp.Offset ?? zone.OffsetAt(local, second) ?? throw Skipped(text)))
                    : text == "" && date[0].Name is Forecast.RunColumn or ColumnNames.ValidFrom ? double.NaN
                    : throw Unreadable(text)
            );

        var times = Hours(second: false);
        if (locals.FirstOrDefault(entry => entry.Value is { } local && zone.Repeats(local)).Key is { } repeated)
        {
            NoteRepeats(repeated, RepeatedHour.Settle(times, Hours(second: true), stations), times.Length);
        }

        return times;
    }

    /// <summary>A column of clock times beside a date is its time of day, unless its heading speaks of an event such as a peak.</summary>
    private static Binding[] UnknownClock(Rows rows, Layout layout)
    {
        var clocks = layout
            .Unread.Where(column => rows.Cell(column.Index).ToString() is var text && text.Contains(':') && Stamp.IsClock(text))
            .ToList();
        var plain = clocks.FindAll(column => !EventWord().IsMatch(ColumnNames.Key(column.Item)));
        if (plain is [var (index, heading)])
        {
            var meaning = ColumnNames.MeaningAs("time", heading, layout.Publisher);
            return [new("time", index, heading, meaning.Unit)];
        }

        var names = Origin.List((plain.Count > 0 ? plain : clocks).Select(column => Origin.Quote(column.Item)));
        if (plain.Count > 1)
        {
            throw rows.Origin.Error(
                $"the dates have no time, and {names} could each hold it. "
                    + "Name that column, or the dates' own if there is none, with StationTableOptions.Columns time=NAME."
            );
        }

        if (clocks.Count > 0)
        {
            rows.Origin.Notice(
                $"the clock times in {names} are not read. If they are the rows', give StationTableOptions.Columns time=NAME."
            );
        }

        return [];
    }

    /// <summary>Such a column may tell where the station stands, and not how its times are written.</summary>
    private static void NoteZoneColumn(Rows rows, Layout layout, TimeRules rules)
    {
        foreach (var (index, heading) in layout.Unread.Where(column => ColumnNames.Key(column.Item) is "tz" or "timezone" or "time_zone"))
        {
            if (rows.Cell(index).ToString() is not "" and var name && name != (rules.Zone?.Id ?? "UTC"))
            {
                var column = $"column {Origin.Quote(heading)} says {Origin.Quote(name)}";
                rows.Origin.Notice($"{column}, and is not used. If the times are in that zone, give it with StationTableOptions.TimeZone.");
            }
        }
    }

    private static string Show(string text) => Origin.Quote(text.Replace(Divider, ' '));

    private string Joined()
    {
        string Padded(Binding part) => rows.Cell(part.Index) is [var digit] ? $"0{digit}" : rows.Cell(part.Index).ToString();

        // Beside a date, 600 is six o'clock.
        var time = string.Join(':', clock.Select(Padded));
        time = time.Length == 3 && StationIds.IsNumber(time) ? $"0{time}" : time;
        return $"{string.Join('-', date.Select(Padded))}{Divider}{time}";
    }

    /// <summary>Columns of year, month and day leave no order open.</summary>
    private Stamp? ParseDay(string day) =>
        date.Length == 1 ? rules.Parse(day)
        : Stamp.Parse(day) is { } stamp ? stamp with { Order = DateOrder.Ymd }
        : null;

    private Stamp? Parse(string text) =>
        text.Split(Divider) switch
        {
            [var whole] => rules.Parse(whole),
            [var day, ""] => clock.Length == 0 ? ParseDay(day) : null,

            // A clock such as 1.30 may as well be a decimal number of hours.
            [_, var time] when time.Contains('.') && !time.Contains(':') => null,
            [var day, var time] => ParseDay(day)?.At(time) ?? rules.Parse($"{day} {time}"),
            _ => null,
        };

    private FormatException Unreadable(string text)
    {
        const string Option = "StationTableOptions.DateFormat";
        var shown = Show(text);
        return new(
            text.Trim(Divider) == "" ? "the time is empty. Fill it in, or remove the row."
            : rules.Order is null && Parse(text) is { ShortYear: true }
                ? $"the date {shown} is ambiguous: its year has two digits. Give {Option} dmy, mdy or ymd."
            : rules.Format is not null ? $"the time {shown} does not fit {Option} {Origin.Quote(rules.Format)}. Correct either."
            : Numbers.TryParse(text, out _)
                ? $"the time {shown} is a number, but no date. If it is a count, give {Option} unix, unix-ms or excel."
            : Stamp.IsClock(text)
                ? $"the time {shown} has no date. Name the column that holds it with StationTableOptions.Columns date=NAME."
            : $"{shown} is not a date and time. Correct it, or give its pattern as in {Option} 'dd/MM/yyyy HH:mm'."
        );
    }

    private DateOrder InferOrder(Dictionary<string, Stamp> stamps)
    {
        var open = texts
            .Distinct.Where(entry => stamps.ContainsKey(entry.Text))
            .Select(entry => (entry.Text, entry.Line, Stamp: stamps[entry.Text]))
            .Where(x => x.Stamp.Order is null)
            .ToList();
        var dayFirst = open.Find(x => x.Stamp.First > 12);
        var monthFirst = open.Find(x => x.Stamp.Second > 12);
        if (dayFirst.Text is not null && monthFirst.Text is not null)
        {
            throw origin.Error(
                monthFirst.Line,
                $"{Show(monthFirst.Text)} cannot have the day first, "
                    + $"as {Show(dayFirst.Text)} on line {dayFirst.Line} has. Write all dates in one way."
            );
        }

        if (
            dayFirst.Text is null
            && monthFirst.Text is null
            && open.Find(x => !x.Stamp.Dotted && x.Stamp.First != x.Stamp.Second) is { Text: not null } unclear
        )
        {
            throw origin.Error(
                unclear.Line,
                $"the date {Show(unclear.Text)} is ambiguous: the day or the month may come first. "
                    + "Give StationTableOptions.DateFormat dmy or StationTableOptions.DateFormat mdy."
            );
        }

        if (open.Count > 0)
        {
            origin.Notice($"dates are read with the {(monthFirst.Text is null ? "day" : "month")} first.");
        }

        return monthFirst.Text is null ? DateOrder.Dmy : DateOrder.Mdy;
    }

    private void NoteRepeats(string example, (int Repeated, int Untold) count, int all)
    {
        var fact = $"the time {Show(example)} occurs twice in {rules.Zone!.Id}, where the clocks go back then";
        if (count.Untold == all || (count.Untold > 0 && date[0].Name == Forecast.RunColumn))
        {
            throw origin.Error(texts.Distinct.Find(entry => entry.Text == example).Line, $"{fact}. Add its offset.");
        }

        var untold = count.Untold == 0 ? "" : $", and {count.Untold} that cannot be are left out";
        origin.Notice($"{fact}. {count.Repeated - count.Untold} such rows are told apart by their order{untold}.");
    }

    private FormatException Skipped(string text) =>
        new(
            $"the time {Show(text)} does not exist in {rules.Zone!.Id}, where the clocks go forward then. "
                + "Correct it or, if the logger keeps no summer time, give its fixed offset with StationTableOptions.TimeZone."
        );

    [GeneratedRegex("sun|sonn|max|min|peak|gust|boe|spitze|rafale|rise|set$|dur|dauer|updat")]
    private static partial Regex EventWord();
}
