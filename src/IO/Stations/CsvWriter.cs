using System.Globalization;

namespace SwaGp.IO;

/// <summary>Writes CSV that is the same in every locale, and safe to open in a spreadsheet. Calls chain: Text(..).Number(..).EndRow().</summary>
internal sealed class CsvWriter(TextWriter output)
{
    private bool started;

    /// <summary>Whether a spreadsheet would run the text, or would once the apostrophes before it are gone.</summary>
    public static bool LooksLikeFormula(string text) => text.TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..];

    public void Header(params IEnumerable<string> names)
    {
        foreach (var name in names)
        {
            Text(name);
        }

        EndRow();
    }

    /// <summary>Text as it is, leading zeros included. A formula gets an apostrophe before it, which the station reader removes.</summary>
    public CsvWriter Text(string text)
    {
        var safe = LooksLikeFormula(text) ? $"'{text}" : text;

        // Semicolons and tabs too, since some spreadsheets split at them, and a formula could start there.
        return Cell(safe.AsSpan().ContainsAny(",;\"\t\r\n") || safe != safe.Trim() ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe);
    }

    /// <summary>A number in a .NET format, by default the shortest that reads back the same. NaN is an empty cell.</summary>
    public CsvWriter Number(double value, string? format = null) =>
        Cell(double.IsNaN(value) ? "" : value.ToString(format, CultureInfo.InvariantCulture));

    /// <summary>Hours since 1970 as 2022-09-09T14:00:00Z. NaN is an empty cell.</summary>
    public CsvWriter Time(double hours) =>
        Cell(double.IsNaN(hours) ? "" : SwaGp.Time.FromHours(hours).ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", CultureInfo.InvariantCulture));

    public void EndRow()
    {
        output.Write('\n');
        started = false;
    }

    private CsvWriter Cell(string text)
    {
        output.Write(started ? "," : "");
        output.Write(text);
        started = true;
        return this;
    }
}
