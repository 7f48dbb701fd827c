namespace SwaGp.IO;

/// <summary>"east_slope_2000" or "north_slope_2000", at any scale: the two derivatives along a DEM's axes, turned to true north.</summary>
internal sealed record TrueSlope(bool IsEast, string Scale)
{
    private const string OfX = "we_derivative_",
        OfY = "sn_derivative_";

    public string Name => $"{(IsEast ? "east" : "north")}_slope_{Scale}";

    public string AlongX => OfX + Scale;

    public string AlongY => OfY + Scale;

    /// <summary>The derivative that it equals where the DEM's north is true.</summary>
    public string Unturned => IsEast ? AlongX : AlongY;

    public static TrueSlope? Parse(string name) =>
        name.Split("_slope_") is [("east" or "north") and var side, var scale] && Terrain.IsDescriptor(OfX + scale)
            ? new(side == "east", scale)
            : null;

    public static bool FollowsGrid(string name) =>
        name.StartsWith(OfX, StringComparison.Ordinal) || name.StartsWith(OfY, StringComparison.Ordinal);

    public static (double[] East, double[] North) Turn(double[] trueNorth, double[] alongX, double[] alongY)
    {
        var (east, north) = (GC.AllocateUninitializedArray<double>(alongX.Length), GC.AllocateUninitializedArray<double>(alongX.Length));
        for (var site = 0; site < east.Length; site++)
        {
            (east[site], north[site]) = Globe.TurnSlopes(trueNorth[site], alongX[site], alongY[site]);
        }

        return (east, north);
    }
}
