using System.Text.RegularExpressions;

namespace SwaGp.IO;

/// <summary>A column to read: our name for it, its place and heading in the file, and the unit that the file states.</summary>
internal sealed record Binding(string Name, int Index, string Heading, string? Label)
{
    public Quantity Quantity { get; } = ColumnNames.QuantityOf(Name);

    /// <summary>What the catalogue knows of the heading.</summary>
    public Meaning? Meaning { get; init; }

    /// <summary>The other columns that could have been read as this name.</summary>
    public Binding[] Rivals { get; init; } = [];

    /// <summary>The same readings in other columns, which fill this one's gaps.</summary>
    public IEnumerable<Binding> Fillers => Rivals.Where(rival => rival.Meaning?.Series is { } series && series == Meaning?.Series);
}

/// <summary>Decides which of a file's columns are read, and as what.</summary>
internal sealed partial class Layout
{
    private readonly Rows rows;
    private readonly StationTableOptions options;
    private readonly Dictionary<string, Binding> bindings = [];

    public Layout(Rows rows, StationTableOptions options)
    {
        (this.rows, this.options) = (rows, options);
        Publisher = Publishers.Of(rows.Header);
        foreach (var (name, heading) in options.Columns)
        {
            BindAsked(name, heading);
        }

        BindShortHour();
        BindMinute();
        var known =
            from column in Unread
            from meaning in ColumnNames.Meanings(column.Item, Publisher)
            where !bindings.ContainsKey(meaning.Name)
            orderby meaning.Rank
            group new Binding(meaning.Name, column.Index, column.Item, meaning.Unit) { Meaning = meaning } by meaning.Name;
        foreach (var rivals in known.Select(group => group.ToArray()).ToList())
        {
            Bind([.. rivals.Where(rival => rival.Meaning!.Rank == rivals[0].Meaning!.Rank)], rivals[1..]);
        }

        foreach (var name in options.ExtraColumns.Where(name => !bindings.ContainsKey(name)))
        {
            BindAsked(name, name);
        }
    }

    public Publisher Publisher { get; }

    /// <summary>The names whose column the options asked for, and this file has.</summary>
    public HashSet<string> Asked { get; } = [];

    public IEnumerable<Binding> Numeric =>
        bindings.Values.Where(binding => binding.Quantity is not (Quantity.Text or Quantity.Time)).OrderBy(binding => binding.Index);

    public IEnumerable<(int Index, string Item)> Unread =>
        rows.Header.Index().ExceptBy(bindings.Values.Select(binding => binding.Index), column => column.Index);

    public bool HasTime => this["time"] is not null || this["date"] is not null || this["day"] is not null;

    public Binding? this[string name] => bindings.GetValueOrDefault(name);

    public static int CountKnown(string[] names, StationTableOptions options)
    {
        var publisher = Publishers.Of(names);
        var asked = options.Columns.Values.Concat(options.ExtraColumns);
        return names
            .Select(name => asked.Any(heading => Matches(name, heading)) ? name : ColumnNames.Find(name, publisher)?.Name)
            .OfType<string>()
            .Distinct()
            .Count();
    }

    /// <summary>Whether a fault in a column stops the reading. Metres are needed only without degrees.</summary>
    public bool Needs(string name) =>
        options.NeededColumns is not { } needed
        || name is "lon" or "lat" or "elevation"
        || (name is "easting" or "northing" && (this["lon"] is null || this["lat"] is null))
        || (ColumnNames.QuantityOf(name) is Quantity.Text or Quantity.Time && name != Forecast.RunColumn)
        || options.ExtraColumns.Contains(name)
        || needed.Any(entry => entry is [.. var start, '*'] ? name.StartsWith(start, StringComparison.Ordinal) : entry == name);

    /// <summary>Refuses the file for a fault in a column, or leaves the column out if it is not needed.</summary>
    public void LeaveOut(string name, SwaGpException fault)
    {
        bindings.Remove(Needs(name) ? throw fault : name);
        rows.Origin.Notices.Add($"{name} is not needed, and is left out. {fault.Message}");
    }

    /// <summary>Moves to the first row of data, past any of units. False if there is none.</summary>
    public bool Start()
    {
        if (!rows.Next())
        {
            return false;
        }

        if (rows is not TextRows || !TakeUnitsRow())
        {
            return true;
        }

        return rows.Next()
            && (!Publisher.HasProcessingRow || this["time"] is not { } time || !rows.Cell(time.Index).IsEmpty || rows.Next());
    }

    private static bool Matches(string heading, string asked) =>
        Accents.Compose(asked.Trim()) is var wanted
        && (
            Accents.Compose(heading).Equals(wanted, StringComparison.OrdinalIgnoreCase)
            || Accents.Compose(ColumnNames.SplitBrackets(heading).Stem).Equals(wanted, StringComparison.OrdinalIgnoreCase)
        );

    /// <summary>Takes the units from the current row, if that is what it holds: no digit but in a unit, and no station.</summary>
    private bool TakeUnitsRow()
    {
        string Text(Binding binding) => rows.Cell(binding.Index).Trim("()[]-").ToString();
        var cells = bindings.Values.Select(binding => (binding, Text: Text(binding))).ToList();
        var labels = cells.Where(cell => cell.Text != "" && cell.binding.Quantity != Quantity.Text).ToList();

        // An M alone may be a missing value, and an N or E a direction.
        var units = labels.Count(cell => Units.Find(cell.binding.Quantity, cell.Text) is not null && cell.Text is not ("M" or "m"));
        if (
            labels.Any(cell => cell.Text.Any(char.IsDigit) && Units.Find(cell.binding.Quantity, cell.Text) is null)
            || (units == 0 && cells.Any(cell => cell.binding.Quantity == Quantity.Text && cell.Text != ""))
            || (units == 0 && this["time"] is null && this["date"] is null && (labels.Count > 0 || this[ColumnNames.Station] is null))
        )
        {
            return false;
        }

        Binding Labelled(Binding binding) =>
            Text(binding) is var text && (text == "" || (binding.Quantity == Quantity.Time && TimeZoneRule.IsSilent(text)))
                ? binding
                : binding with
                {
                    Label = text,
                    Meaning = binding.Meaning is { } meaning ? meaning with { IsCustomary = false } : null,
                };
        foreach (var (binding, _) in labels)
        {
            bindings[binding.Name] = Labelled(binding) with { Rivals = [.. binding.Rivals.Select(Labelled)] };
        }

        rows.Origin.Notice($"line {rows.Line} is taken for a row of units.");
        return true;
    }

    /// <summary>In capitals, HR is as likely to be the relative humidity, unless it follows the day.</summary>
    private void BindShortHour()
    {
        var names = Array.ConvertAll(rows.Header, heading => ColumnNames.Find(heading, Publisher)?.Name);
        bool IsHour((int Index, string Item) column) =>
            column.Item is "hr" or "Hr" || (column is ( > 0, "HR") && names[column.Index - 1] == "day");

        if (this["hour"] is null && !names.Contains("hour") && Unread.Where(IsHour).ToList() is [var (index, heading)])
        {
            bindings["hour"] = new("hour", index, heading, null);
        }
    }

    /// <summary>Headings that are minutes only beside an hour: elsewhere "min" is a minimum, and "mm" a month or rain.</summary>
    private void BindMinute()
    {
        var keys = Array.ConvertAll(rows.Header, heading => ColumnNames.Key(ColumnNames.SplitBrackets(heading).Stem));
        var names = Array.ConvertAll(rows.Header, heading => ColumnNames.Find(heading, Publisher)?.Name);
        var hour = this["hour"]?.Index ?? Array.IndexOf(names, "hour");
        if (hour < 0 || names.Contains("minute") || this["minute"] is not null)
        {
            return;
        }

        var minutes = Unread.Where(column =>
            keys[column.Index] == "mm"
                ? column.Index == hour + 1 && keys[hour] == "hh"
                : MinuteWord().IsMatch(keys[column.Index]) && column.Item.Length <= 7 && !keys.Contains("max")
        );
        if (minutes.ToList() is [var (index, heading)])
        {
            bindings["minute"] = new("minute", index, heading, null);
        }
    }

    private void BindAsked(string name, string heading)
    {
        var columns = rows.Header.Index().ToList();
        var found = columns.FindAll(column => column.Item == heading) is [_, ..] exact
            ? exact
            : columns.FindAll(column => Matches(column.Item, heading));
        if (found.Count > 0)
        {
            var meaning = ColumnNames.MeaningAs(name, found[0].Item, Publisher);
            Asked.Add(name);
            Bind([.. found.Select(column => new Binding(name, column.Index, column.Item, meaning.Unit) { Meaning = meaning })], []);
        }
    }

    private void Bind(Binding[] equals, Binding[] rivals)
    {
        var first = bindings[equals[0].Name] = equals[0] with { Rivals = rivals };
        if (equals is [_, var second, ..])
        {
            var remedy = first.Heading == second.Heading ? "" : $", or choose with StationTableOptions.Columns {first.Name}=NAME";
            LeaveOut(
                first.Name,
                rows.Origin.Error(
                    $"columns {first.Index + 1} {Origin.Quote(first.Heading)} and {second.Index + 1} {Origin.Quote(second.Heading)} "
                        + $"could both be {first.Name}. Rename one{remedy}."
                )
            );
        }
    }

    [GeneratedRegex("^(mi|mn|mins?|minutes)$")]
    private static partial Regex MinuteWord();
}
