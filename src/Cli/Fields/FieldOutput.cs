using SwaGp.Cli.Options;
using SwaGp.IO;

namespace SwaGp.Cli.Fields;

/// <summary>One output file, with its part of the grid and its times.</summary>
internal sealed record Piece(string Path, Grid Grid, DateTime[] Times);

/// <summary>Writes a product as NetCDF or, by the file's extension, as GeoTIFF with a band for each time and layer.</summary>
internal sealed class FieldOutput : IDisposable
{
    private readonly Product product;
    private readonly FieldFile? netCdf;
    private readonly GeoTiffFile? tiff;
    private readonly int bands;

    public FieldOutput(Piece piece, Product product, Crs? crs, IEnumerable<(string Name, object Value)> attributes)
    {
        (this.product, bands) = (product, product.Bands.Count());
        if (IsTiff(piece.Path))
        {
            tiff = new(
                piece.Path,
                piece.Grid,
                crs,
                from time in piece.Times
                from band in product.Bands
                select (piece.Times.Length > 1 ? $"{band.Name} {Common.Show(time)}" : band.Name, band.Units)
            );
        }
        else
        {
            netCdf = new(piece.Path, piece.Grid, crs, piece.Times, product.Variables, attributes);
        }
    }

    public static bool IsNetCdf(string path) => Path.GetExtension(path).ToLowerInvariant() is ".nc" or ".nc4" or ".cdf" or ".netcdf";

    public static bool IsTiff(string path) => Path.GetExtension(path).ToLowerInvariant() is ".tif" or ".tiff";

    public void Write(int timeIndex, int firstCell, Chunk? chunk, Distribution distribution)
    {
        foreach (var (band, (variable, layer, values)) in product.Layers(chunk, distribution).Index())
        {
            netCdf?.Write(variable, timeIndex, layer, firstCell, values);
            tiff?.Write(timeIndex * bands + band, firstCell, values);
        }
    }

    public void Commit()
    {
        netCdf?.Commit();
        tiff?.Commit();
    }

    public void Dispose()
    {
        netCdf?.Dispose();
        tiff?.Dispose();
    }
}
