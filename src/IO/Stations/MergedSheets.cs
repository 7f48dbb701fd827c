namespace SwaGp.IO;

/// <summary>
/// Several files as one table, with the columns of all. Rows follow each other, but one that only adds other variables
/// to an earlier file's row of the same station and time goes into that row.
/// </summary>
internal sealed record MergedSheets(Dictionary<string, double[]> Columns, string[]? Stations, Origin[] Origins, int[] Lines, int Merged)
{
    public static MergedSheets Of(IReadOnlyList<Sheet> sheets)
    {
        if (sheets is [var only])
        {
            return new(only.Columns, only.Stations, [.. Enumerable.Repeat(only.Origin, only.Count)], only.Lines, 0);
        }

        RequireAlike(sheets, sheet => sheet.Columns.ContainsKey(Time.Column), "time", "Give a list of stations with --stations");
        RequireAlike(sheets, sheet => sheet.Stations is not null, "station", "Give --station-id");
        var capacity = sheets.Sum(sheet => sheet.Count);
        var columns = sheets
            .SelectMany(sheet => sheet.Columns.Keys)
            .Distinct()
            .ToDictionary(name => name, _ => Enumerable.Repeat(double.NaN, capacity).ToArray());
        var kinds = sheets.Select(sheet => string.Join(',', sheet.Columns.Keys.Order(StringComparer.Ordinal))).ToArray();
        var mayMerge = kinds.Distinct().Count() > 1;
        var rowOf = new Dictionary<(string?, double?), int>();
        var sources = new List<(int Sheet, int Row)>(capacity);
        foreach (var (index, sheet) in sheets.Index())
        {
            var pairs = sheet.Columns.Select(column => (From: column.Value, To: columns[column.Key])).ToArray();
            var times = sheet.Columns.GetValueOrDefault(Time.Column);
            for (var row = 0; row < sheet.Count; row++)
            {
                var key = (sheet.Stations?[row], times?[row]);
                var target = sources.Count;
                if (
                    mayMerge
                    && key is not (null, null)
                    && !rowOf.TryAdd(key, target)
                    && rowOf[key] is var earlier
                    && kinds[sources[earlier].Sheet] != kinds[index]
                    && Agree(pairs, row, earlier)
                )
                {
                    target = earlier;
                }
                else
                {
                    sources.Add((index, row));
                }

                foreach (var (from, to) in pairs)
                {
                    to[target] = double.IsNaN(from[row]) ? to[target] : from[row];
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

    private static bool Agree((double[] From, double[] To)[] pairs, int row, int target) =>
        pairs.All(pair => double.IsNaN(pair.From[row]) || double.IsNaN(pair.To[target]) || pair.From[row] == pair.To[target]);

    private static void RequireAlike(IReadOnlyList<Sheet> sheets, Func<Sheet, bool> has, string name, string remedy)
    {
        if (sheets.FirstOrDefault(has) is { } with && sheets.FirstOrDefault(sheet => !has(sheet)) is { } without)
        {
            throw without.Origin.Error(
                $"has no {name} column, but {with.Origin.Path} has. {remedy}, or name the column with --column {name}=NAME."
            );
        }
    }
}
