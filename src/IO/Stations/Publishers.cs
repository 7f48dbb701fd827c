namespace SwaGp.IO;

/// <summary>The headings that are understood: the usual ones, and each publisher's. <see cref="KnownColumn"/> explains the notation.</summary>
internal static class Publishers
{
    private const string Station = ColumnNames.Station;
    private const double TenMinutes = 1.0 / 6;

    /// <summary>The headings that mean the same in any file.</summary>
    public static readonly Publisher Any = new(
        "",
        "",
        new(Station, "station station_id station_abbr stations_id stn station_location station_code station_number stid site site_id icao"),
        new(Station, "station_name id name"),
        new("time", "time timestamp datetime reference_timestamp mess_datum valid valid_time zeitstempel zeit uhrzeit tid tijd heure"),
        new(Forecast.RunColumn, "reference_time forecast_reference_time"),
        new("date", "date datum yyyymmdd"),
        new("year", "year jahr yyyy"),
        new("month", "month monat"),
        new("day", "day tag"),
        new("hour", "hour hh stunde uur hhmm"),
        new("minute", "minute minuten minuut"),
        new(ColumnNames.ValidFrom, "valid_from von_datum"),
        new("lon", "lon longitude long lng station_coordinates_wgs84_lon geo_laenge geogr_laenge laengengrad station_longitude"),
        new("lat", "lat latitude station_coordinates_wgs84_lat geo_breite geogr_breite breitengrad station_latitude"),
        new("easting", "easting station_coordinates_lv95_east lv95_east"),
        new("northing", "northing station_coordinates_lv95_north lv95_north"),
        new("elevation", "elevation station_height_masl stationshoehe elev altitude alt hoehe station_elevation"),
        new("sensor_height", "sensor_height anemometer_height geberhoehe_ueber_grund"),
        new("gust", "gust gusts wind_gust wind_gusts gust_speed wind_gust_speed max_gust peak_gust boe boee boeenspitze windspitze rafale"),
        new("wind", "wind wind_speed mean_wind mean_wind_speed wspd windgeschwindigkeit"),
        new("wind_dir", "wind_dir wind_direction wind_from_direction wdir windrichtung"),
        new("temperature", "temperature air_temperature temp temperatur lufttemperatur"),
        // MeteoSwiss: z or s is ten minutes, h an hour and d a day; a final 1 is the one-second peak and 3 the three-second one.
        new("gust", "fkl010z1:m/s|fu3010z1:km/h", Period: TenMinutes),
        new("gust", "fkl010h1:m/s|fu3010h1:km/h", Period: 1),
        new("gust", "fkl010d1:m/s|fu3010d1:km/h", Period: 24),
        new("gust", "fkl010z3:m/s|fu3010z3:km/h fk1towz1:m/s|fu3towz1:km/h", Period: TenMinutes),
        new("gust", "fkl010h3:m/s|fu3010h3:km/h fk1towh1:m/s|fu3towh1:km/h", Period: 1),
        new("gust", "fkl010d3:m/s|fu3010d3:km/h fk1towd1:m/s|fu3towd1:km/h", Period: 24),
        new("wind", "fkl010z0:m/s|fu3010z0:km/h fkl010h0:m/s|fu3010h0:km/h fkl010d0:m/s|fu3010d0:km/h"),
        new("wind", "fk1towz0:m/s|fu3towz0:km/h fk1towh0:m/s|fu3towh0:km/h fk1towd0:m/s|fu3towd0:km/h"),
        new("wind_dir", "dkl010z0 dkl010h0 dkl010d0 dk1towz0 dv1towz0 dk1towh0"),
        new("temperature", "tre200s0:°C tre200h0:°C tre200d0:°C")
    );

    /// <summary>A file is the first of these whose marks it has.</summary>
    private static readonly Publisher[] All =
    [
        new(
            "MeteoSwiss",
            "station_abbr reference_timestamp | station_location date",
            new("time", "reference_timestamp:UTC"),
            new("date", "date:UTC")
        ),
        new(
            "MeteoSwiss's network list",
            "=Station =Abbr. | =Station =Abk.",
            new(Station, "abbr abk"),
            new("elevation", "station_height_m_a_sea_level stationshoehe_m_ue_m")
        ),
        new(
            "DWD's 10-minute data",
            "stations_id fx_10 | stations_id ff_10 | stations_id tt_10",
            new("time", "mess_datum:UTC"),
            new("gust", "fx_10:m/s", Period: TenMinutes),
            new("wind", "ff_10:m/s"),
            new("wind_dir", "dd_10"),
            new("temperature", "tt_10:°C")
        )
        {
            IdDigits = 5,
            EarlierClock = (new DateTime(2000, 1, 1), TimeSpan.FromHours(1)),
        },
        new(
            "DWD",
            "stations_id",
            new("time", "mess_datum:UTC"),
            new("gust", "fx_911:m/s", Period: 1),
            new("gust", "fx:m/s", Period: 24),
            new("wind", "f:m/s ff:m/s fm:m/s"),
            new("wind_dir", "d dd"),
            new("temperature", "tt_tu:°C tmk:°C")
        )
        {
            IdDigits = 5,
        },
        new(
            "DWD's current reports",
            "datum uhrzeit_utc windboen_letzte_stunde",
            new("date", "datum:UTC"),
            new("gust", "windboen_letzte_stunde:km/h", Period: 1),
            new("wind", "windgeschwindigkeit:km/h"),
            new("temperature", "temperatur_2m:°C")
        )
        {
            Preamble = Preambles.DwdReports,
        },
        new(
            "KNMI",
            "stn yyyymmdd",
            new("date", "yyyymmdd:UTC"),
            new("hour", "hh h"),
            new("gust", "fx:0.1_m/s", Period: 1),
            new("gust", "fxx:0.1_m/s", Period: 24),
            new("wind", "fh:0.1_m/s ff:0.1_m/s fg:0.1_m/s"),
            new("wind_dir", "dd ddvec", Missing: "0"),
            new("temperature", "t:0.1_°C tg:0.1_°C")
        )
        {
            Preamble = Preambles.Knmi,
        },
        // The zone is chosen for each download, so it is not known.
        new(
            "Iowa's ASOS archive",
            "station valid -time | station valid_utc sknt | station gust_sknt",
            new("gust", "gust:knots|gust_sknt:knots|gust_mph:mph|peak_wind_gust:knots"),
            new("wind", "sknt:knots|sped:mph"),
            new("wind_dir", "drct"),
            new("temperature", "tmpc:°C|tmpf:°F")
        ),
        new(
            "NOAA's GSOD",
            "date wdsp | date mxspd",
            new("date", "date:UTC"),
            new("gust", "gust:knots", "999.9", Period: 24),
            new("wind", "wdsp:knots", "999.9"),
            new("temperature", "temp:°F", "9999.9")
        ),
        new(
            "NOAA's ISD",
            "station date report_type wnd",
            new("date", "date:UTC"),
            new("elevation", "elevation", "9999"),
            new("gust", "oc1#0:0.1_m/s", "9999"),
            new("wind", "wnd#3:0.1_m/s", "9999"),
            new("wind_dir", "wnd#0"),
            new("temperature", "tmp#0:0.1_°C", "9999")
        ),
        // These files do not state their units, so the user must.
        new(
            "NOAA's LCD",
            "date hourlywindgustspeed | date hourlywindspeed",
            new("date", "date:LST"),
            new("gust", "hourlywindgustspeed:mph_or_m/s"),
            new("wind", "hourlywindspeed:mph_or_m/s"),
            new("wind_dir", "hourlywinddirection")
        ),
        new(
            "NDBC",
            "=MM =DD =hh gst | =MM =DD =hh wspd",
            new("year", "yy:UTC yyyy:UTC"),
            new("month", "mm"),
            new("day", "dd"),
            new("gust", "gst:m/s", "MM 99"),
            new("wind", "wspd:m/s", "MM 99"),
            new("wind_dir", "wdir wd", "MM"),
            new("temperature", "atmp:°C", "MM 999")
        ),
        new(
            "Environment Canada",
            "climate_id date_time | climate_id date_time_lst | climate_id date_time_utc | wind_spd_flag | spd_of_max_gust_flag",
            new(Station, "climate_id"),
            new("time", "time:LST"),
            new("gust", "spd_of_max_gust:km/h", "<31 <30", Period: 24),
            new("wind", "wind_spd:km/h"),
            new("wind_dir", "wind_dir:10s_deg", "0"),
            new("temperature", "mean_temp:°C")
        )
        {
            RowsMayEndAt = "time",
            Caveat = "daily gusts under 31 km/h are not reported, so those that are read are biased high.",
        },
        new(
            "SMHI",
            "datum tid_utc",
            new("gust", "byvind:m/s"),
            new("wind", "vindhastighet:m/s"),
            new("wind_dir", "vindriktning"),
            new("temperature", "lufttemperatur:°C")
        )
        {
            Preamble = Preambles.Smhi,
            RowsMayEndAt = "kvalitet",
        },
        new(
            "FMI",
            "observation_station | havaintoasema | vuosi",
            new(Station, "observation_station havaintoasema"),
            new("year", "vuosi"),
            new("month", "kuukausi kk"),
            new("day", "paeivae pv"),
            new("time", "aika klo"),
            new("gust", "maximum_gust_speed puuskanopeus"),
            new("wind", "tuulen_nopeus"),
            new("wind_dir", "average_wind_direction tuulen_suunta"),
            new("temperature", "average_temperature ilman_laempoetila")
        ),
        new(
            "Météo-France's hourly data",
            "num_poste aaaammjjhh",
            new(Station, "num_poste"),
            new("time", "aaaammjjhh"),
            new("elevation", "alti"),
            new("gust", "fxi:m/s fxi3s:m/s", Period: 1),
            new("wind", "ff:m/s"),
            new("wind_dir", "dd"),
            new("temperature", "t:°C")
        )
        {
            IdDigits = 8,
        },
        new(
            "Météo-France's daily data",
            "num_poste aaaammjj",
            new(Station, "num_poste"),
            new("date", "aaaammjj"),
            new("elevation", "alti"),
            new("gust", "fxi:m/s fxi3s:m/s", Period: 24),
            new("wind", "ffm:m/s")
        )
        {
            IdDigits = 8,
        },
        // In capitals, as in the first hourly data set, FFX is the humidity.
        new(
            "GeoSphere Austria",
            "time station =ffx | time station =tl",
            new("gust", "ffx:m/s"),
            new("wind", "ff:m/s"),
            new("wind_dir", "dd"),
            new("temperature", "tl:°C")
        ),
        new(
            "the Met Office's MIDAS Open",
            "src_id ob_end_time | src_id station_latitude",
            new(Station, "src_id"),
            new("time", "ob_end_time"),
            new("gust", "max_gust_speed:knots"),
            new("wind", "mean_wind_speed:knots"),
            new("wind_dir", "mean_wind_dir")
        )
        {
            IdDigits = 5,
            Preamble = Preambles.Badc,
        },
        new(
            "Meteostat",
            "wpgt | wspd coco | wspd wspd_source | wspd tavg",
            new("gust", "wpgt:km/h"),
            new("wind", "wspd:km/h"),
            new("temperature", "tavg:°C")
        )
        {
            Caveat = "Meteostat may fill gaps with a weather model's values, which are read as if measured.",
        },
        // A logger's program names its columns. These are the usual names, and the line below the header has their units.
        new(
            "a Campbell logger",
            "=TIMESTAMP =RECORD",
            new("gust", "ws_ms_max:m/s ws_mph_max:mph ws_kph_max:km/h", "7999 -7999 -6999 INF -INF"),
            new("wind", "ws_ms_avg:m/s ws_ms_s_wvt:m/s ws_mph_avg:mph ws_kph_avg:km/h", "7999 -7999 -6999 INF -INF"),
            new("wind_dir", "winddir_d1_wvt", "7999 -7999 -6999 INF -INF"),
            new("temperature", "airtc_avg:°C airtc:°C", "7999 -7999 -6999 INF -INF")
        )
        {
            Preamble = Preambles.Toa5,
            HasProcessingRow = true,
        },
    ];

    public static Publisher Of(string[] header)
    {
        var keys = header.Where(heading => heading is [not (>= '0' and <= '9'), ..]).Select(ColumnNames.Key).ToHashSet();
        return Array.Find(All, publisher => publisher.Tells(header, keys)) ?? Any;
    }
}
