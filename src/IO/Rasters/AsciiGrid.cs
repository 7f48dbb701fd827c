namespace SwaGp.IO;

/// <summary>ESRI ASCII grids: a header of keywords and numbers, then the values from the north-west, separated by white space.</summary>
internal sealed class AsciiGrid(Stream stream)
{
    private static readonly string[] Keywords =
    [
        "ncols",
        "nrows",
        "xllcorner",
        "yllcorner",
        "xllcenter",
        "yllcenter",
        "cellsize",
        "dx",
        "dy",
        "nodata_value",
    ];

    private readonly byte[] buffer = new byte[1 << 16];
    private readonly char[] word = new char[128];
    private int position,
        filled,
        line = 1;

    public static (Grid, Crs?, float[]) Read(Stream stream) => new AsciiGrid(stream).Read();

    private (Grid, Crs?, float[]) Read()
    {
        var header = new Dictionary<string, double>();
        var text = Next().TrimStart("\u00EF\u00BB\u00BF");
        for (; text.ToString().ToLowerInvariant() is var keyword && Keywords.Contains(keyword); text = Next())
        {
            header[keyword] = Number(Next());
        }

        var grid =
            header.Count > 0
                ? ToGrid(header)
                : throw new SwaGpException("This is neither a GeoTIFF nor an ESRI ASCII grid. Convert it with gdal_translate.");
        if (2L * grid.Count > stream.Length)
        {
            throw RasterFile.Damaged($"its {stream.Length} bytes cannot hold {grid.Columns} x {grid.Rows} values");
        }

        // The format's default for missing values is −9999.
        var (values, missing) = (RasterFile.Allocate(grid), (float)header.GetValueOrDefault("nodata_value", -9999));
        for (var cell = 0; cell < values.Length; cell++, text = Next())
        {
            var value = text.IsEmpty
                ? throw RasterFile.Damaged($"it ends after {cell} of its {values.Length} values")
                : (float)Number(text);
            values[cell] = value == missing || !float.IsFinite(value) || Math.Abs(value) > 3e38 ? float.NaN : value;
        }

        return text.IsEmpty
            ? (grid, null, values)
            : throw RasterFile.Damaged($"line {line} goes on beyond {grid.Columns} x {grid.Rows} values");
    }

    private static Grid ToGrid(Dictionary<string, double> header)
    {
        double Entry(string keyword) =>
            header.TryGetValue(keyword, out var value) ? value : throw RasterFile.Damaged($"its header lacks {keyword}");
        int Count(string keyword) =>
            Entry(keyword) is >= 1 and <= Grid.MaxCells and var count && double.IsInteger(count)
                ? (int)count
                : throw RasterFile.Damaged($"{keyword} is no likely count");
        double Step(string keyword) =>
            Entry(header.ContainsKey(keyword) ? keyword : "cellsize") is > 0 and var step
                ? step
                : throw RasterFile.Damaged("its cell size is not positive");
        double Lowest(string axis) =>
            header.TryGetValue($"{axis}llcenter", out var centre) ? centre : Entry($"{axis}llcorner") + Step($"d{axis}") / 2;

        var (columns, rows) = (Count("ncols"), Count("nrows"));
        return new Grid(columns, rows, Lowest("x"), Lowest("y") + (rows - 1) * Step("dy"), Step("dx"), -Step("dy"));
    }

    /// <summary>Commas never separate values here, so one is a decimal mark, as ArcGIS writes it in some locales.</summary>
    private double Number(ReadOnlySpan<char> text)
    {
        Span<char> dotted = stackalloc char[text.Length];
        text.Replace(dotted, ',', '.');
        return RasterFile.TryParse(dotted, out var number)
            ? number
            : throw RasterFile.Damaged($"line {line} has '{WktNode.Printable(text.ToString())}' where a number should be");
    }

    /// <summary>The next word, or nothing at the end. One that is too long to be a number comes back spoiled.</summary>
    private ReadOnlySpan<char> Next()
    {
        for (var length = 0; ; position++)
        {
            if (position == filled)
            {
                (position, filled) = (0, stream.Read(buffer));
            }

            var isSpace = filled == 0 || buffer[position] is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or 0x1A;
            if (isSpace && (length > 0 || filled == 0))
            {
                return word.AsSpan(0, length);
            }

            line += buffer[position] == '\n' ? 1 : 0;
            if (length == word.Length)
            {
                word[^1] = '?';
                return word;
            }

            if (!isSpace)
            {
                word[length++] = (char)buffer[position];
            }
        }
    }
}
