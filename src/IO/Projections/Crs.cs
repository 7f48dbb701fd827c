using System.Globalization;

namespace SwaGp.IO;

/// <summary>
/// A coordinate reference system, in metres or in degrees, with x to the east and y to the north whatever the order of its
/// official axes. Longitudes and latitudes are those of WGS 84. Immutable, and safe to use from many threads.
/// </summary>
public sealed class Crs : IEquatable<Crs>
{
    private readonly string text;
    private readonly Lazy<Projector> projector;

    private Crs(string name, int? epsg, Datum datum, Projection? projection)
    {
        (Name, Epsg, Datum, Projection) = (name, epsg, datum, projection);
        text = epsg is null ? ProjString.Write(datum, projection) : $"EPSG:{epsg}";
        projector = new(() => new Projector(datum, projection));
    }

    /// <summary>Longitude and latitude on WGS 84, EPSG:4326.</summary>
    public static Crs Wgs84 { get; } = FromEpsg(4326);

    /// <summary>A name for people, such as "CH1903+ / LV95".</summary>
    public string Name { get; }

    /// <summary>The EPSG code, if the system is a known one.</summary>
    public int? Epsg { get; }

    /// <summary>Whether x and y are degrees of longitude and latitude. Otherwise they are metres.</summary>
    public bool IsGeographic => Projection is null;

    internal Datum Datum { get; }

    internal Projection? Projection { get; }

    /// <summary>The system with this EPSG code. One that is not built in is refused, and can be given to <see cref="Parse"/> in full.</summary>
    public static Crs FromEpsg(int code) => Find(code) ?? throw Unusable($"EPSG:{code} is not built in");

    /// <summary>An equal-area projection in metres around a place, which gets the coordinates (0, 0).</summary>
    public static Crs Local(double lon, double lat) =>
        Math.Abs(lon) <= 360 && Math.Abs(lat) <= 90
            ? Of(Datum.Wgs84, new Projection(ProjectionMethod.LambertAzimuthal, Math.IEEERemainder(lon, 360), lat, 1, 0, 0))
            : throw new SwaGpException(FormattableString.Invariant($"Longitude {lon} and latitude {lat} are not a place in degrees."));

    /// <summary>Reads "EPSG:2056", a bare code, WKT 1 (as in a .prj file) or a PROJ string: all that <see cref="ToString"/> writes.</summary>
    public static Crs Parse(string text)
    {
        text = text.Trim().TrimStart('\uFEFF');
        var digits = text.StartsWith("EPSG:", StringComparison.OrdinalIgnoreCase) ? text[5..] : text;
        return int.TryParse(digits, NumberStyles.AllowLeadingWhite, CultureInfo.InvariantCulture, out var code) ? FromEpsg(code)
            : text.StartsWith('+') ? ProjString.Read(text)
            : Wkt.Read(text);
    }

    /// <summary>Reads a .prj file, or any file that holds what <see cref="Parse"/> takes.</summary>
    public static Crs Read(string path) =>
        RasterFile.Reading(path, () =>
            new FileInfo(path).Length < 1 << 20 ? Parse(File.ReadAllText(path)) : throw Unusable("the file is too long for a .prj")
        );

    /// <summary>Whether both are the same system.</summary>
    public static bool operator ==(Crs? left, Crs? right) => Equals(left, right);

    /// <summary>Whether the systems differ.</summary>
    public static bool operator !=(Crs? left, Crs? right) => !Equals(left, right);

    /// <summary>The coordinates of a place. NaN where the projection does not reach.</summary>
    public (double X, double Y) Project(double lon, double lat) => projector.Value.Forward(lon, lat);

    /// <summary>The longitude, from −180 to 180, and latitude of a point. NaN where the projection does not reach.</summary>
    public (double Lon, double Lat) Unproject(double x, double y) => projector.Value.Inverse(x, y);

    /// <summary>The coordinates of many places.</summary>
    public (double[] X, double[] Y) Project(double[] lon, double[] lat) => Map(lon, lat, projector.Value.Forward);

    /// <summary>The longitudes and latitudes of many points.</summary>
    public (double[] Lon, double[] Lat) Unproject(double[] x, double[] y) => Map(x, y, projector.Value.Inverse);

    /// <summary>The bearing of true north at a point, in degrees clockwise from grid north. Add it to a true direction to get the grid's.</summary>
    public double TrueNorth(double x, double y)
    {
        if (IsGeographic)
        {
            return 0;
        }

        var (lon, lat) = Unproject(x, y);
        var (south, north) = (Project(lon, Math.Max(lat - 1e-3, -90)), Project(lon, Math.Min(lat + 1e-3, 90)));
        return double.RadiansToDegrees(Math.Atan2(north.X - south.X, north.Y - south.Y));
    }

    /// <summary>The system as WKT 1.</summary>
    public string ToWkt() => Wkt.Write(this);

    /// <summary>One short line that <see cref="Parse"/> reads back: the EPSG code, or else a PROJ string.</summary>
    public override string ToString() => text;

    /// <inheritdoc/>
    public bool Equals(Crs? other) => text == other?.text;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Crs);

    /// <inheritdoc/>
    public override int GetHashCode() => text.GetHashCode(StringComparison.Ordinal);

    internal static Crs? Find(int code) =>
        EpsgCatalogue.Entries.FirstOrDefault(entry => entry.Code == code) is { } known
            ? new Crs(known.Name, code, known.Datum, known.Projection)
        : Datum.Find(code == 4979 ? 4326 : code) is { } datum && datum.Code != code ? new Crs(datum.Name, datum.GeographicCode, datum, null)
        : null;

    /// <summary>The system with these parts, under its EPSG code if it has a known one.</summary>
    internal static Crs Of(Datum datum, Projection? projection)
    {
        if (projection is null)
        {
            return datum.Code != 0 ? FromEpsg(datum.GeographicCode) : new Crs("Longitude and latitude", null, datum, null);
        }

        var known = EpsgCatalogue.Entries.FirstOrDefault(entry => entry.Projection.Matches(projection) && entry.Datum.Matches(datum));
        return known is null ? new Crs($"Custom {projection.Method}", null, datum, projection) : FromEpsg(known.Code);
    }

    internal static SwaGpException Unusable(string cause) =>
        new(
            $"The coordinate system cannot be used: {cause}. Give the system as an EPSG code, WKT 1 or a PROJ string in metres or degrees, "
                + "or reproject the data, as with gdalwarp -t_srs EPSG:4326."
        );

    /// <summary>The metres on the ground that one unit of x and of y span at a point.</summary>
    internal (double X, double Y) MetresPerUnit(double x, double y)
    {
        var here = Unproject(x, y);
        var (east, north) = Terrain.MetresPerDegree(here.Lat);
        double To((double Lon, double Lat) there) =>
            double.Hypot(Math.IEEERemainder(there.Lon - here.Lon, 360) * east, (there.Lat - here.Lat) * north);
        return (To(Unproject(x + 100, y)) / 100, To(Unproject(x, y + 100)) / 100);
    }

    private static (double[], double[]) Map(double[] first, double[] second, Func<double, double, (double, double)> convert)
    {
        if (first.Length != second.Length)
        {
            throw new SwaGpException($"There are {first.Length} first coordinates, but {second.Length} second ones.");
        }

        var (a, b) = (new double[first.Length], new double[first.Length]);
        for (var i = 0; i < a.Length; i++)
        {
            (a[i], b[i]) = convert(first[i], second[i]);
        }

        return (a, b);
    }
}
