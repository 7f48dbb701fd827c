using System.Runtime.InteropServices;

namespace SwaGp.IO;

/// <summary>
/// Several files as one table, with the columns of all. Rows follow each other, but one that only adds other variables
/// to an earlier file's row of the same station and time goes into that row: into that of each run, if it names none.
/// </summary>
internal sealed record MergedSheets(Dictionary<string, double[]> Columns, string[]? Stations, Origin[] Origins, int[] Lines, int Merged)
{
    public static MergedSheets Of(IReadOnlyList<Sheet> sheets)
    {
        if (sheets is [var only])
        {
            return new(only.Columns, only.Stations, [.. Enumerable.Repeat(only.Origin, only.Count)], only.Lines, 0);
        }

        var capacity = sheets.Sum(sheet => sheet.Count);
        var columns = sheets
            .SelectMany(sheet => sheet.Columns.Keys)
            .Distinct()
            .ToDictionary(name => name, _ => Enumerable.Repeat(double.NaN, capacity).ToArray());
        var kinds = sheets.Select(sheet => string.Join(',', sheet.Columns.Keys.Order(StringComparer.Ordinal))).ToArray();
        var mayMerge = kinds.Distinct().Count() > 1;
        var runsAt = new Dictionary<(string?, double?), List<int>>();
        var runs = columns.GetValueOrDefault(Forecast.RunColumn);
        var sources = new List<(int Sheet, int Row)>(capacity);

        // Forecasts go first, so that a reading finds every run that it verifies.
        foreach (var (index, sheet) in sheets.Index().OrderBy(sheet => !sheet.Item.Columns.ContainsKey(Forecast.RunColumn)))
        {
            var pairs = sheet.Columns.Select(column => (From: column.Value, To: columns[column.Key])).ToArray();
            var times = sheet.Columns.GetValueOrDefault(Time.Column);
            for (var row = 0; row < sheet.Count; row++)
            {
                var key = (sheet.Stations?[row], times?[row]);
                var earlier = mayMerge && key is not (null, null) ? runsAt.GetValueOrDefault(key) ?? (runsAt[key] = []) : null;
                var merged = false;
                foreach (var target in CollectionsMarshal.AsSpan(earlier))
                {
                    if (kinds[sources[target].Sheet] != kinds[index] && Agree(pairs, row, target))
                    {
                        Copy(pairs, row, target);
                        merged = true;
                    }
                }

                if (!merged)
                {
                    Copy(pairs, row, sources.Count);
                    if (earlier?.TrueForAll(other => runs is not null && !runs[other].Equals(runs[sources.Count])) == true)
                    {
                        earlier.Add(sources.Count);
                    }

                    sources.Add((index, row));
                }
            }
        }

        return new(
            columns.ToDictionary(column => column.Key, column => column.Value[..sources.Count]),
            sheets[0].Stations is null ? null : [.. sources.Select(source => sheets[source.Sheet].Stations![source.Row])],
            [.. sources.Select(source => sheets[source.Sheet].Origin)],
            [.. sources.Select(source => sheets[source.Sheet].Lines[source.Row])],
            capacity - sources.Count
        );
    }

    private static void Copy((double[] From, double[] To)[] pairs, int row, int target)
    {
        foreach (var (from, to) in pairs)
        {
            to[target] = double.IsNaN(from[row]) ? to[target] : from[row];
        }
    }

    private static bool Agree((double[] From, double[] To)[] pairs, int row, int target) =>
        pairs.All(pair => double.IsNaN(pair.From[row]) || double.IsNaN(pair.To[target]) || pair.From[row] == pair.To[target]);
}
