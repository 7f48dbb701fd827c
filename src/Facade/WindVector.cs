namespace SwaGp;

/// <summary>Wind as a vector. Each place is two points, told apart by the column "component": 0 for u, then 1 for v.</summary>
public static class WindVector
{
    /// <summary>The name of the column.</summary>
    public const string Column = Core.WindVector.Column;

    /// <summary>All the points for u, then all of them for v.</summary>
    public static Points Points(Points places) => new(Core.WindVector.points(places.Inner));

    /// <summary>Readings of u and v from speeds and directions (degrees clockwise from north, from). A calm needs no direction.</summary>
    public static Observations Observations(Observations speeds, double[] directions) =>
        new(Core.WindVector.observations(directions, speeds.Inner));

    /// <summary>The first features at the points of u, and the second at those of v.</summary>
    public static Features Choose(Features u, Features v) => new(Core.WindVector.choose(u.Inner, v.Inner));

    /// <summary>A learned 2 × 2 covariance of u and v, from the identity. Multiply it into a kernel of space.</summary>
    public static Kernel Coregional() => new(Core.WindVector.coregional());

    /// <summary>The speed at each place, from values at <see cref="Points"/>.</summary>
    public static float[] Speeds(float[] values) => Core.WindVector.speeds(values);

    /// <summary>The direction at each place, from values at <see cref="Points"/>.</summary>
    public static float[] Directions(float[] values) => Core.WindVector.directions(values);
}
