using static SwaGp.IO.ProjectionMethod;

namespace SwaGp.IO;

/// <summary>The keys of OGC GeoTIFF 1.1 that hold numbers.</summary>
internal enum GeoKey
{
    ModelType = 1024,
    RasterType = 1025,
    GeodeticCrs = 2048,
    Datum = 2050,
    PrimeMeridian = 2051,
    AngularUnits = 2054,
    Ellipsoid = 2056,
    SemiMajorAxis = 2057,
    SemiMinorAxis = 2058,
    InverseFlattening = 2059,
    PrimeMeridianLongitude = 2061,
    ToWgs84 = 2062,
    ProjectedCrs = 3072,
    Projection = 3074,
    Method = 3075,
    LinearUnits = 3076,
    Parallel1 = 3078,
    Parallel2 = 3079,
    OriginLongitude = 3080,
    OriginLatitude = 3081,
    FalseEasting = 3082,
    FalseNorthing = 3083,
    FalseOriginLongitude = 3084,
    FalseOriginLatitude = 3085,
    FalseOriginEasting = 3086,
    FalseOriginNorthing = 3087,
    CentreLongitude = 3088,
    CentreLatitude = 3089,
    CentreEasting = 3090,
    CentreNorthing = 3091,
    ScaleAtOrigin = 3092,
    ScaleAtCentre = 3093,
    Azimuth = 3094,
    RectifiedGridAngle = 3096,
    VerticalCrs = 4096,
    VerticalUnits = 4099,
}

/// <summary>A GeoTIFF's key directory, and the coordinate system that it describes.</summary>
internal sealed class GeoKeys
{
    private const int DoublesTag = 34736,
        TextTag = 34737,
        UserDefined = 32767,
        Metre = 9001,
        Degree = 9102,
        Greenwich = 8901;

    private readonly SortedDictionary<GeoKey, double[]> keys = [];
    private readonly string citations = "";

    /// <summary>Reads the directory: a header of four numbers, then (key, tag, count, value or offset) for each key.</summary>
    public GeoKeys(double[] directory, double[] doubles, string text)
    {
        citations = text;
        if (directory.Length > 0 && (directory.Length < 4 || directory[0] != 1 || directory.Length < 4 + 4 * directory[3]))
        {
            throw RasterFile.Damaged("its GeoTIFF keys are cut short");
        }

        for (var at = 4; directory.Length > 0 && at < 4 + 4 * directory[3]; at += 4)
        {
            var (key, tag, count, value) = ((GeoKey)directory[at], directory[at + 1], directory[at + 2], directory[at + 3]);
            if (tag == DoublesTag)
            {
                keys[key] =
                    count > 0 && value >= 0 && value + count <= doubles.Length
                        ? doubles[(int)value..(int)(value + count)]
                        : throw RasterFile.Damaged($"GeoTIFF key {(int)key} points outside its values");
            }
            else if (tag != TextTag)
            {
                keys[key] = [value];
            }
        }
    }

    /// <summary>The keys of a raster whose cells are areas.</summary>
    public GeoKeys(Crs crs)
    {
        Set((GeoKey.ModelType, crs.IsGeographic ? 2 : 1), (GeoKey.RasterType, 1));
        if (crs.Epsg is { } code)
        {
            Set((crs.IsGeographic ? GeoKey.GeodeticCrs : GeoKey.ProjectedCrs, code));
            return;
        }

        SetDatum(crs.Datum);
        if (crs.Projection is { } projection)
        {
            SetProjection(projection);
        }
    }

    /// <summary>Whether the tie point names a cell's centre rather than its corner.</summary>
    public bool IsPoint => this[GeoKey.RasterType] == 2;

    /// <summary>The metres in a unit of height. EPSG:6360 and 8228 are NAVD88 in US survey feet and in feet.</summary>
    public double MetresPerHeight =>
        (this[GeoKey.VerticalUnits], this[GeoKey.VerticalCrs]) switch
        {
            (9002, _) or (null, 8228) => 0.3048,
            (9003, _) or (null, 6360) => 1200.0 / 3937,
            _ => 1,
        };

    private double? this[GeoKey key] => keys.TryGetValue(key, out var values) ? values[0] : null;

    /// <summary>The values of the key directory tag and of the tag of doubles.</summary>
    public (ushort[] Directory, double[] Doubles) Encode()
    {
        List<int> directory = [1, 1, 0, keys.Count];
        List<double> doubles = [];
        foreach (var (key, values) in keys)
        {
            var isDouble = key is (>= GeoKey.SemiMajorAxis and <= GeoKey.ToWgs84) or (>= GeoKey.Parallel1 and <= GeoKey.RectifiedGridAngle);
            directory.AddRange(isDouble ? [(int)key, DoublesTag, values.Length, doubles.Count] : [(int)key, 0, 1, (int)values[0]]);
            doubles.AddRange(isDouble ? values : []);
        }

        return ([.. directory.Select(value => (ushort)value)], [.. doubles]);
    }

    /// <summary>The system, or null if the keys name none.</summary>
    public Crs? ToCrs()
    {
        if (Code(GeoKey.LinearUnits) is not (0 or Metre) && this[GeoKey.ModelType] != 2)
        {
            throw Crs.Unusable($"its unit is {(Code(GeoKey.LinearUnits) is 9002 or 9003 ? "the foot, " : "")}not the metre");
        }

        var code = Code(GeoKey.ProjectedCrs);
        var hasParameters = Code(GeoKey.Method) != 0 || Code(GeoKey.Projection) is not (0 or UserDefined);
        const string Esri = "ESRI PE String = ";
        return this[GeoKey.ModelType] switch
        {
            2 => Crs.Of(ReadDatum(), null),
            _ when Crs.Find(code) is { IsGeographic: false } known => known,
            _ when citations.IndexOf(Esri, StringComparison.Ordinal) is >= 0 and var at => Wkt.Read(citations[(at + Esri.Length)..]),
            _ when hasParameters && ReadDatum() is var datum => Crs.Of(datum, ReadProjection(datum)),
            _ when code is not (0 or UserDefined) => throw Crs.Unusable($"EPSG:{code} is not built in"),
            null when Code(GeoKey.GeodeticCrs) != 0 => Crs.Of(ReadDatum(), null),
            _ => null,
        };
    }

    private int Code(GeoKey key) => (int)(this[key] ?? 0);

    private double? First(params GeoKey[] choices) => choices.Select(key => this[key]).FirstOrDefault(value => value is not null);

    private Datum ReadDatum()
    {
        if (
            Code(GeoKey.AngularUnits) is not (0 or Degree or 9122)
            || Code(GeoKey.PrimeMeridian) is not (0 or Greenwich or UserDefined)
            || this[GeoKey.PrimeMeridianLongitude] is not (null or 0)
        )
        {
            throw Crs.Unusable("its longitudes are not degrees from Greenwich");
        }

        var code = Code(GeoKey.GeodeticCrs);
        if ((Crs.Find(code)?.Datum ?? Datum.Find(Code(GeoKey.Datum))) is { } known)
        {
            return known;
        }

        var spheroid = Spheroid.Known.FirstOrDefault(spheroid => spheroid.Code == Code(GeoKey.Ellipsoid))
            ?? (this[GeoKey.SemiMajorAxis], this[GeoKey.InverseFlattening], this[GeoKey.SemiMinorAxis]) switch
            {
                ({ } radius, { } inverseFlattening, _) => Spheroid.Of(radius, inverseFlattening),
                ({ } radius, _, var polarRadius) => Spheroid.OfRadii(radius, polarRadius ?? radius),
                _ => throw Crs.Unusable(code is 0 or UserDefined ? "it names no datum" : $"EPSG:{code} is not built in"),
            };
        return Datum.Unnamed(spheroid, keys.GetValueOrDefault(GeoKey.ToWgs84));
    }

    private Projection ReadProjection(Datum datum)
    {
        if (Code(GeoKey.Projection) is (> 16000 and <= 16060) or (> 16100 and <= 16160))
        {
            return Projection.Utm(Code(GeoKey.Projection) % 100, isSouth: Code(GeoKey.Projection) > 16100);
        }

        var method = Code(GeoKey.Method) switch
        {
            1 => TransverseMercator,
            7 => Mercator,
            8 or 9 => LambertConic,
            10 => LambertAzimuthal,
            11 => Albers,
            16 => ObliqueStereographic,
            5 => Swiss,
            9815 when this[GeoKey.Azimuth] == 90 && this[GeoKey.RectifiedGridAngle] is null or 90 => Swiss,
            var other => throw Crs.Unusable($"its projection (GeoTIFF method {other}, code {Code(GeoKey.Projection)}) is not supported"),
        };
        return Projection.Stated(
            method,
            datum.Spheroid,
            (
                First(GeoKey.FalseOriginLongitude, GeoKey.OriginLongitude, GeoKey.CentreLongitude),
                First(GeoKey.FalseOriginLatitude, GeoKey.OriginLatitude, GeoKey.CentreLatitude)
            ),
            First(GeoKey.ScaleAtOrigin, GeoKey.ScaleAtCentre),
            (
                First(GeoKey.FalseOriginEasting, GeoKey.FalseEasting, GeoKey.CentreEasting),
                First(GeoKey.FalseOriginNorthing, GeoKey.FalseNorthing, GeoKey.CentreNorthing)
            ),
            (this[GeoKey.Parallel1], this[GeoKey.Parallel2])
        );
    }

    private void Set(params (GeoKey Key, double Value)[] entries)
    {
        foreach (var (key, value) in entries)
        {
            keys[key] = [value];
        }
    }

    private void SetDatum(Datum datum)
    {
        Set((GeoKey.GeodeticCrs, datum.Code == 0 ? UserDefined : datum.GeographicCode), (GeoKey.AngularUnits, Degree));
        if (datum.Code == 0)
        {
            var spheroid = datum.Spheroid;
            Set((GeoKey.Datum, UserDefined), (GeoKey.Ellipsoid, UserDefined), (GeoKey.SemiMajorAxis, spheroid.Radius));
            Set(
                spheroid.InverseFlattening == 0
                    ? (GeoKey.SemiMinorAxis, spheroid.Radius)
                    : (GeoKey.InverseFlattening, spheroid.InverseFlattening)
            );
            if (datum.IsShifted || !spheroid.IsEarthCentred)
            {
                keys[GeoKey.ToWgs84] = datum.Shift;
            }
        }
    }

    private void SetProjection(Projection p)
    {
        var method = p.Method switch
        {
            TransverseMercator => 1,
            LambertConic => p.HasTwoParallels ? 8 : 9,
            LambertAzimuthal => 10,
            Albers => 11,
            ObliqueStereographic => 16,
            Swiss => 9815,
            _ => 7,
        };
        var (longitude, latitude, easting, northing) = method switch
        {
            8 => (GeoKey.FalseOriginLongitude, GeoKey.FalseOriginLatitude, GeoKey.FalseOriginEasting, GeoKey.FalseOriginNorthing),
            10 or 9815 => (GeoKey.CentreLongitude, GeoKey.CentreLatitude, GeoKey.FalseEasting, GeoKey.FalseNorthing),
            _ => (GeoKey.OriginLongitude, GeoKey.OriginLatitude, GeoKey.FalseEasting, GeoKey.FalseNorthing),
        };
        Set((GeoKey.ProjectedCrs, UserDefined), (GeoKey.Projection, UserDefined), (GeoKey.Method, method), (GeoKey.LinearUnits, Metre));
        Set((longitude, p.Longitude), (latitude, p.Latitude), (easting, p.FalseEasting), (northing, p.FalseNorthing));
        Set(
            p.HasTwoParallels ? [(GeoKey.Parallel1, p.Parallel1), (GeoKey.Parallel2, p.Parallel2)]
            : p.Method == Swiss ? [(GeoKey.ScaleAtCentre, p.Scale), (GeoKey.Azimuth, 90), (GeoKey.RectifiedGridAngle, 90)]
            : p.HasScale ? [(GeoKey.ScaleAtOrigin, p.Scale)]
            : []
        );
    }
}
