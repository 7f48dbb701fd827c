namespace SwaGp.IO;

/// <summary>An ellipsoid by its equatorial radius in metres and its inverse flattening, which is 0 for a sphere.</summary>
internal sealed record Spheroid(string Name, int Code, string ProjName, double Radius, double InverseFlattening)
{
    public static readonly Spheroid Wgs84 = new("WGS 84", 7030, "WGS84", 6378137, 298.257223563);
    public static readonly Spheroid Grs80 = new("GRS 1980", 7019, "GRS80", 6378137, 298.257222101);
    public static readonly Spheroid Bessel = new("Bessel 1841", 7004, "bessel", 6377397.155, 299.1528128);
    public static readonly Spheroid Airy = new("Airy 1830", 7001, "airy", 6377563.396, 299.3249646);
    public static readonly Spheroid International = new("International 1924", 7022, "intl", 6378388, 297);
    public static readonly Spheroid[] Known = [Wgs84, Grs80, Bessel, Airy, International];

    public double PolarRadius => InverseFlattening == 0 ? Radius : Radius * (1 - 1 / InverseFlattening);

    /// <summary>A modern ellipsoid, or the sphere of a weather model.</summary>
    public bool IsEarthCentred => this == Wgs84 || this == Grs80 || InverseFlattening == 0;

    public static Spheroid Of(double radius, double inverseFlattening) =>
        radius is > 6.3e6 and < 6.4e6 && inverseFlattening is 0 or (> 250 and < 350)
            ? Known.FirstOrDefault(known =>
                Math.Abs(known.Radius - radius) < 1e-3 && Math.Abs(known.InverseFlattening - inverseFlattening) < 5e-7
            ) ?? new Spheroid("unnamed", 0, "", radius, inverseFlattening)
            : throw Crs.Unusable("its ellipsoid is not the Earth's");

    public static Spheroid OfRadii(double radius, double polarRadius) =>
        Of(radius, radius == polarRadius ? 0 : radius / (radius - polarRadius));
}

/// <summary>
/// A geodetic datum, with the EPSG codes of its geographic system and of itself (0 if it has none). The shift to WGS 84 is
/// three translations in metres, three position-vector rotations in arc seconds and a scale in parts per million.
/// </summary>
internal sealed record Datum(string Name, int GeographicCode, string WktName, int Code, Spheroid Spheroid, double[] Shift)
{
    private static readonly double[] None = new double[7],
        Swiss = [674.374, 15.056, 405.346, 0, 0, 0, 0];

    public static readonly Datum Wgs84 = new("WGS 84", 4326, "WGS_1984", 6326, Spheroid.Wgs84, None);

    /// <summary>The modern datums are taken to be WGS 84, from which they differ by a metre or two.</summary>
    private static readonly Datum[] Known =
    [
        Wgs84,
        Modern("ETRS89", 4258, "European_Terrestrial_Reference_System_1989", 6258),
        Modern("NAD83", 4269, "North_American_Datum_1983", 6269),
        Modern("NAD83(CSRS)", 4617, "NAD83_Canadian_Spatial_Reference_System", 6140),
        Modern("NAD83(2011)", 6318, "NAD83_National_Spatial_Reference_System_2011", 1116),
        Modern("RGF93 v1", 4171, "Reseau_Geodesique_Francais_1993_v1", 6171),
        Modern("SWEREF99", 4619, "SWEREF99", 6619),
        Modern("IRENET95", 4173, "IRENET95", 6173),
        Modern("ISN93", 4659, "Islands_Net_1993", 6659),
        Modern("ETRF2000-PL", 9702, "ETRF2000_Poland", 1305),
        Modern("Slovenia 1996", 4765, "Slovenia_Geodetic_Datum_1996", 6765),
        Modern("RDN2008", 6706, "Rete_Dinamica_Nazionale_2008", 1132),
        Modern("GDA94", 4283, "Geocentric_Datum_of_Australia_1994", 6283),
        Modern("GDA2020", 7844, "Geocentric_Datum_of_Australia_2020", 1168),
        Modern("NZGD2000", 4167, "New_Zealand_Geodetic_Datum_2000", 6167),
        Modern("SIRGAS 2000", 4674, "Sistema_de_Referencia_Geocentrico_para_las_AmericaS_2000", 6674),
        Modern("JGD2011", 6668, "Japanese_Geodetic_Datum_2011", 1128),
        new("CH1903+", 4150, "CH1903+", 6150, Spheroid.Bessel, Swiss),
        new("CH1903", 4149, "CH1903", 6149, Spheroid.Bessel, Swiss),
        new("DHDN", 4314, "Deutsches_Hauptdreiecksnetz", 6314, Spheroid.Bessel, [598.1, 73.7, 418.2, 0.202, 0.045, -2.455, 6.7]),
        new("MGI", 4312, "Militar-Geographische_Institut", 6312, Spheroid.Bessel, [577.326, 90.129, 463.919, 5.137, 1.474, 5.297, 2.4232]),
        new("Amersfoort", 4289, "Amersfoort", 6289, Spheroid.Bessel, [565.417, 50.3319, 465.552, -0.398957, 0.343988, -1.8774, 4.0725]),
        new("RT90", 4124, "Rikets_koordinatsystem_1990", 6124, Spheroid.Bessel, [414.1, 41.3, 603.1, -0.855, 2.141, -7.023, 0]),
        new(
            "OSGB36",
            4277,
            "Ordnance_Survey_of_Great_Britain_1936",
            6277,
            Spheroid.Airy,
            [446.448, -125.157, 542.06, 0.15, 0.247, 0.842, -20.489]
        ),
        new("ED50", 4230, "European_Datum_1950", 6230, Spheroid.International, [-87, -98, -121, 0, 0, 0, 0]),
        new(
            "BD72",
            4313,
            "Reseau_National_Belge_1972",
            6313,
            Spheroid.International,
            [-106.8686, 52.2978, -103.7239, 0.3366, -0.457, 1.8422, -1.2747]
        ),
        new("Monte Mario", 4265, "Monte_Mario", 6265, Spheroid.International, [-104.1, -49.1, -9.9, 0.971, -2.917, 0.714, -11.68]),
        new("GGRS87", 4121, "Greek_Geodetic_Reference_System_1987", 6121, Spheroid.Grs80, [-199.87, 74.79, 246.62, 0, 0, 0, 0]),
        new("Israel 1993", 4141, "Israel_1993", 6141, Spheroid.Grs80, [-24.0024, -17.1032, -17.8444, -0.33077, -1.85269, 1.66969, 5.4248]),
    ];

    /// <summary>The names that ESRI's .prj files and older versions of GDAL use.</summary>
    private static readonly Dictionary<string, int> Aliases = new()
    {
        ["ETRS1989"] = 4258,
        ["NORTHAMERICAN1983"] = 4269,
        ["NORTHAMERICAN1983CSRS"] = 4617,
        ["NAD19832011"] = 6318,
        ["RGF1993"] = 4171,
        ["RESEAUGEODESIQUEFRANCAIS1993"] = 4171,
        ["ISLANDSNETWORK1993"] = 4659,
        ["GDA1994"] = 4283,
        ["NZGD2000"] = 4167,
        ["RT1990"] = 4124,
        ["MILITARGEOGRAPHISCHEINSTITUTE"] = 4312,
        ["OSGB1936"] = 4277,
        ["EUROPEAN1950"] = 4230,
        ["BELGE1972"] = 4313,
        ["GGRS1987"] = 4121,
        ["ISRAEL"] = 4141,
        ["WORLDGEODETICSYSTEM1984"] = 4326,
    };

    public bool IsShifted => Shift.Any(term => term != 0);

    /// <summary>The datum with this EPSG code, its own or that of its geographic system.</summary>
    public static Datum? Find(int code) => Known.FirstOrDefault(datum => datum.GeographicCode == code || datum.Code == code);

    public static Datum? Find(string name)
    {
        var key = Letters(name.StartsWith("D_", StringComparison.Ordinal) ? name[2..] : name);
        return Aliases.TryGetValue(key, out var code)
            ? Find(code)
            : Known.FirstOrDefault(datum => Letters(datum.WktName) == key || Letters(datum.Name) == key);
    }

    /// <summary>A datum known only by its numbers. Without a shift it must be Earth-centred, or it would be hundreds of metres off.</summary>
    public static Datum Unnamed(Spheroid spheroid, double[]? shift)
    {
        if (shift is null && !spheroid.IsEarthCentred)
        {
            throw Crs.Unusable("its datum is unknown and has no shift to WGS 84 (TOWGS84)");
        }

        if (shift is not null && (shift.Length is not (3 or 7) || !shift.All(term => Math.Abs(term) < 1e4)))
        {
            throw Crs.Unusable("its shift to WGS 84 is not three or seven plausible numbers");
        }

        var datum = new Datum("unnamed", 0, "unknown", 0, spheroid, shift is null ? None : [.. shift, .. new double[7 - shift.Length]]);
        return datum.Matches(Wgs84) ? Wgs84 : datum;
    }

    /// <summary>A name without the spaces, underscores and case in which writers differ.</summary>
    public static string Letters(string name) =>
        string.Concat(name.Where(c => char.IsAsciiLetterOrDigit(c) || c == '+')).ToUpperInvariant();

    public bool Matches(Datum other) =>
        (Code != 0 && other.Code != 0)
            ? Code == other.Code
            : Spheroid == other.Spheroid && Shift.Zip(other.Shift).All(p => Math.Abs(p.First - p.Second) < 1e-3);

    private static Datum Modern(string name, int geographicCode, string wktName, int code) =>
        new(name, geographicCode, wktName, code, Spheroid.Grs80, None);
}
