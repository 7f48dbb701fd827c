using Microsoft.FSharp.Core;

namespace SwaGp;

/// <summary>A reading at each of some points. NaN marks a missing reading.</summary>
public sealed class Observations
{
    /// <summary>One reading a point.</summary>
    public Observations(Points points, double[] values)
        : this(Core.ObservationsModule.create(values, points.Inner)) { }

    internal Observations(Core.Observations inner) => Inner = inner;

    internal Core.Observations Inner { get; }

    /// <summary>No readings: conditioning on them gives the prior.</summary>
    public static Observations None { get; } = new(Core.ObservationsModule.none);

    /// <summary>The number of readings, missing ones included.</summary>
    public int Count => Inner.Count;

    /// <summary>Where the readings were taken.</summary>
    public Points Points => new(Inner.Points);

    /// <summary>The observations of all parts in turn, with the columns that they all have.</summary>
    public static Observations Concat(params IEnumerable<Observations> parts) =>
        new(Core.ObservationsModule.concat(parts.Select(part => part.Inner)));

    /// <summary>The readings.</summary>
    public double[] Values() => Core.ObservationsModule.values(Inner);

    /// <summary>The observations at the given indices, in that order.</summary>
    public Observations Take(int[] indices) => new(Core.ObservationsModule.take(indices, Inner));

    /// <summary>The observations whose index passes the test.</summary>
    public Observations Where(Func<int, bool> keep) => new(Core.ObservationsModule.where(FuncConvert.FromFunc(keep), Inner));

    /// <summary>One task for each value of the "time" column, earliest first.</summary>
    public Observations[] ByTime() => [.. Core.ObservationsModule.byTime(Inner).Select(task => new Observations(task))];
}
