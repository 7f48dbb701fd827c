namespace SwaGp;

/// <summary>Wind as components (u eastward, v northward) and as speed and direction (degrees clockwise from north, from).</summary>
public static class Wind
{
    /// <summary>√(u² + v²).</summary>
    public static double Speed(double u, double v) => Core.Wind.speed(u, v);

    /// <summary>(270° − atan2(v, u)) mod 360°: where the wind comes from. A calm has the direction 270°.</summary>
    public static double Direction(double u, double v) => Core.Wind.direction(u, v);

    /// <summary>(u, v) = −speed × (sin direction, cos direction). A calm needs no direction.</summary>
    public static (double U, double V) Components(double speed, double direction) => Core.Wind.components(speed, direction);
}

/// <summary>The formulas of the derived predictors. Times are hours since 1970, UTC.</summary>
public static class Predictors
{
    /// <summary>hour_sin and hour_cos: the sine and cosine of 2π × (hour of the day, UTC) / 24.</summary>
    public static (double Sin, double Cos) Hour(double time) => Core.Predictors.hour(time);

    /// <summary>season_sin and season_cos: the sine and cosine of 2π × (time since 1 January) / (length of that year).</summary>
    public static (double Sin, double Cos) Season(double time) => Core.Predictors.season(time);

    /// <summary>nwp_gust_change: the model's gust an hour after, minus its gust an hour before.</summary>
    public static double Change(double before, double after) => Core.Predictors.change(before, after);

    /// <summary>elevation_difference: the model's surface minus the true one, so positive in valleys and negative on summits.</summary>
    public static double ElevationDifference(double model, double actual) => Core.Predictors.elevationDifference(model, actual);
}
