namespace SwaGp.IO;

/// <summary>
/// Streams fields into a CF NetCDF file, in any order, from any thread and in constant memory. The file appears on <see cref="Commit"/>;
/// disposing of it earlier leaves nothing. The same content always gives the same bytes.
/// </summary>
public sealed class FieldFile : IDisposable
{
    private const string Mapping = "crs";

    private readonly NetCdfWriter writer;
    private readonly Dictionary<string, int> layerCounts;
    private readonly int cells,
        timeCount;

    /// <summary>Starts a file.</summary>
    /// <param name="path">Where it is to appear.</param>
    /// <param name="grid">The cells, whose coordinates are written as they are.</param>
    /// <param name="crs">The system of the coordinates, or null for metres in an unknown one.</param>
    /// <param name="times">Ascending times, to the second. One of unspecified kind is taken as UTC.</param>
    /// <param name="variables">What the file holds.</param>
    /// <param name="attributes">Global attributes: strings, ints, floats, doubles or arrays of doubles.</param>
    public FieldFile(
        string path,
        Grid grid,
        Crs? crs,
        IEnumerable<DateTime> times,
        IEnumerable<FieldVariable> variables,
        IEnumerable<(string Name, object Value)>? attributes = null
    )
    {
        // Whole seconds are exact in a double, which fractions of an hour are not.
        double[] seconds = [.. times.Select(time => Math.Round(3600 * Time.ToHours(time)))];
        RequireAscending("times", seconds);
        var fields = variables.ToList();
        var (time, y, x) = (TimeCoordinate(seconds.Length), Coordinate("y", grid.Rows, crs), Coordinate("x", grid.Columns, crs));
        List<(NetCdfArray Variable, double[] Values)> coordinates =
        [
            (time, seconds),
            .. DistinctLayers(fields).Select(layers => (layers.Coordinate, layers.Values)),
            (y, [.. Enumerable.Range(0, grid.Rows).Select(grid.Y)]),
            (x, [.. Enumerable.Range(0, grid.Columns).Select(grid.X)]),
        ];
        if (crs is not null)
        {
            coordinates.Add((new NetCdfArray(Mapping, NetCdfElement.Int, [], CfGridMapping.Attributes(crs)), [0]));
        }

        var data = fields.Select(field => new NetCdfArray(
            field.Name,
            NetCdfElement.Float,
            [.. time.Axes, .. field.Layers?.Coordinate.Axes ?? [], .. y.Axes, .. x.Axes],
            Describe(field, crs)
        ));
        writer = new NetCdfWriter(
            path,
            [("Conventions", "CF-1.8"), .. attributes ?? []],
            [.. coordinates.Select(entry => entry.Variable), .. data]
        );
        (layerCounts, cells, timeCount) = (
            fields.ToDictionary(field => field.Name, field => field.Layers?.Count ?? 1),
            grid.Count,
            seconds.Length
        );
        try
        {
            coordinates.ForEach(entry => writer.WriteAll(entry.Variable.Name, entry.Values));
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }

    /// <summary>Writes a row-by-row run of cells of one map. The layer is 0 for a variable that has none. NaN marks a missing cell.</summary>
    public void Write(string variable, int timeIndex, int layerIndex, int firstCell, ReadOnlySpan<float> values)
    {
        if (!layerCounts.TryGetValue(variable, out var layers))
        {
            throw new SwaGpException($"The file has no variable '{variable}', only {string.Join(", ", layerCounts.Keys)}.");
        }

        if ((uint)timeIndex >= timeCount || (uint)layerIndex >= layers || firstCell < 0 || firstCell > cells - values.Length)
        {
            throw new SwaGpException(
                $"{values.Length} cells from {firstCell} on, at time {timeIndex} and layer {layerIndex}, lie outside '{variable}', "
                    + $"which has {cells} cells, {timeCount} times and {layers} layers."
            );
        }

        writer.Write(variable, ((long)timeIndex * layers + layerIndex) * cells + firstCell, values);
    }

    /// <summary>Gives the file its name, once all writes have returned. Cells that were never written are missing.</summary>
    public void Commit() => writer.Commit();

    /// <summary>Closes the file, and removes it unless it was committed.</summary>
    public void Dispose() => writer.Dispose();

    /// <summary>CF requires a coordinate to be strictly monotonic.</summary>
    internal static void RequireAscending(string what, double[] values)
    {
        if (values.Length == 0 || !values.All(double.IsFinite) || values.Zip(values.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            throw new SwaGpException($"A field's {what} must be one or more, in ascending order and without repeats.");
        }
    }

    private static IEnumerable<FieldLayers> DistinctLayers(List<FieldVariable> fields) =>
        fields
            .Select(field => field.Layers)
            .OfType<FieldLayers>()
            .GroupBy(layers => layers.Coordinate.Name)
            .Select(same =>
                same.All(layers =>
                    layers.Values.SequenceEqual(same.First().Values)
                    && layers.Coordinate.Attributes.SequenceEqual(same.First().Coordinate.Attributes)
                )
                    ? same.First()
                    : throw new SwaGpException($"The variables of one file must agree on their {same.Key} values.")
            );

    private static NetCdfArray TimeCoordinate(int count) =>
        new(
            "time",
            NetCdfElement.Double,
            [new NetCdfAxis("time", count, IsUnlimited: true)],
            ("standard_name", "time"),
            ("units", "seconds since 1970-01-01 00:00:00"),
            ("calendar", "proleptic_gregorian"),
            ("axis", "T")
        );

    private static NetCdfArray Coordinate(string name, int count, Crs? crs)
    {
        var (standardName, units) =
            crs is not { IsGeographic: true } ? ($"projection_{name}_coordinate", "m")
            : name == "x" ? ("longitude", "degrees_east")
            : ("latitude", "degrees_north");
        return new(
            name,
            NetCdfElement.Double,
            [new NetCdfAxis(name, count)],
            ("standard_name", standardName),
            ("units", units),
            ("axis", name.ToUpperInvariant())
        );
    }

    private static (string, object)[] Describe(FieldVariable field, Crs? crs)
    {
        (string Name, object? Value)[] usual =
        [
            ("_FillValue", PlacedFile.Missing),
            ("standard_name", field.StandardName),
            ("long_name", field.LongName),
            ("units", field.Units),
            ("grid_mapping", crs is null ? null : Mapping),
        ];
        return [.. usual.Where(entry => entry.Value is not null).Select(entry => (entry.Name, entry.Value!)), .. field.Attributes];
    }
}
