namespace SwaGp.IO;

/// <summary>What the readers of rasters share: errors that name the file, and a check before a header's size is believed.</summary>
internal static class RasterFile
{
    public static T Reading<T>(string path, Func<T> read)
    {
        if (!File.Exists(path))
        {
            throw new SwaGpException($"{path}: {(Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file")}.");
        }

        try
        {
            return read();
        }
        catch (SwaGpException error)
        {
            throw new SwaGpException($"{path}: {error.Message}", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw new SwaGpException($"{path}: cannot be read: {error.Message}", error);
        }
    }

    public static SwaGpException Damaged(string cause) => new($"The file is damaged: {cause}. Fetch or export it again.");

    public static SwaGpException Unsupported(string what) =>
        new($"{what} is not supported. Convert the file with gdal_translate -co COMPRESS=DEFLATE.");

    public static float[] Allocate(Grid grid)
    {
        var (needed, available) = (4.0 * grid.Count, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        return needed <= 0.5 * available
            ? GC.AllocateUninitializedArray<float>(grid.Count)
            : throw new SwaGpException(
                FormattableString.Invariant(
                    $"Its {grid.Columns} x {grid.Rows} cells take {needed / 1e9:F1} GB, of {available / 1e9:F1} GB available. Crop or coarsen it."
                )
            );
    }

    /// <summary>A number as C programs write it, "nan" and "inf" included.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double number)
    {
        var word = text.Trim().TrimStart("+-");
        var isMissing = word.Equals("nan", StringComparison.OrdinalIgnoreCase) || word.Equals("inf", StringComparison.OrdinalIgnoreCase);
        number = double.NaN;
        return isMissing
            || double.TryParse(
                text,
                System.Globalization.NumberStyles.Float,
                System.Globalization.CultureInfo.InvariantCulture,
                out number
            );
    }
}
