namespace SwaGp.IO;

/// <summary>One file's rows in our names and units.</summary>
internal sealed record Sheet(Origin Origin, string[] Header, int[] Lines, string[]? Stations, Dictionary<string, double[]> Columns)
{
    /// <summary>The names whose column the options asked for, and this file has.</summary>
    public HashSet<string> Asked { get; init; } = [];

    /// <summary>When each row of a station list starts to hold, in hours since 1970.</summary>
    public Lazy<double[]>? ValidFrom { get; init; }

    public int Count => Lines.Length;
}
