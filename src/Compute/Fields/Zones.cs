namespace SwaGp.Compute;

/// <summary>(row[Row] − Centre) / Unit.</summary>
internal readonly record struct Measure(int Row, double Centre, double Unit);

/// <summary>
/// A short cut for a <see cref="StationUpdate"/>, which an evaluator may take. A point's zone is its three axes at most, rounded to whole
/// numbers. Each zone is made when first asked for, or has none.
/// </summary>
internal sealed record Zones(Measure[] Axes, Measure[] Boxed, Func<int[], Zone?> Make);

/// <summary>Where each boxed measure lies between its low and its high, the skeleton, if any, stands for the update.</summary>
internal sealed record Zone(double[] Low, double[] High, Func<Skeleton?> Compress);

/// <summary>Some of the stations, with weights that also carry the others', as [station, member].</summary>
internal sealed record Skeleton(int[] Stations, double[] Weights);
