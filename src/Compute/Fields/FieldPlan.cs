using System.Numerics.Tensors;

namespace SwaGp.Compute;

/// <summary>
/// A drawn ensemble as plain numbers. Each point comes as <paramref name="Rows"/> float64 values, and member m there is
/// Output(row[MeanRow] + Σ waves + Σ whites + update). Matrices are row-major.
/// </summary>
internal sealed record FieldPlan(
    int Rows,
    int Members,
    int MeanRow,
    WaveTerm[] Waves,
    WhiteTerm[] Whites,
    StationUpdate? Update,
    Formula Output
);

/// <summary>
/// Σ_j a_j (CosWeights[j, m] cos θ_j + SinWeights[j, m] sin θ_j) over <paramref name="Count"/> frequencies, where
/// θ_j = Σ_d Frequencies[j, d] row[PhaseRows[d]] in radians, and a_j is the product of the amplitudes and the signs.
/// </summary>
internal sealed record WaveTerm(
    int Count,
    int[] PhaseRows,
    double[] Frequencies,
    Amplitude[] Amplitudes,
    KeyedSign[] Signs,
    double[] CosWeights,
    double[] SinWeights
)
{
    /// <summary>The same weights in factors, if they have that form. An evaluator may use either.</summary>
    public HadamardWeights? Factors { get; init; }

    /// <summary>The logarithm of a further factor of a_j, if there is one.</summary>
    public Amplitude? Exponent { get; init; }
}

/// <summary>Σ_d Vectors[j, d] row[Rows[d]] for frequency j.</summary>
internal sealed record Amplitude(int[] Rows, double[] Vectors);

/// <summary>±1, hashed from the point's key, the stream and the frequency's index. A key is a whole number below 2⁵².</summary>
internal sealed record KeyedSign(int KeyRow, ulong Stream);

/// <summary>row[AmplitudeRow] times a standard normal hashed from the point's key, the stream and the member's index.</summary>
internal sealed record WhiteTerm(int KeyRow, int AmplitudeRow, ulong Stream);

/// <summary>Σ_i k(point, station i) Weights[i, m]. Stations[r, i] is row r of station i.</summary>
internal sealed record StationUpdate(Covariance Covariance, int Count, double[] Stations, double[] Weights)
{
    /// <summary>A short cut, if there is one.</summary>
    public Zones? Zones { get; private init; }

    public StationUpdate Through(Zones? zones) => this with { Zones = zones };

    /// <summary>The middle of the stations' values in a row, and how far they reach from it.</summary>
    public (double Centre, double Reach) Extent(int row)
    {
        ReadOnlySpan<double> values = Stations.AsSpan(row * Count, Count);
        double low = TensorPrimitives.Min(values),
            high = TensorPrimitives.Max(values);
        return ((low + high) / 2, (high - low) / 2);
    }
}

/// <summary>A kernel over the rows of two points.</summary>
internal abstract record Covariance
{
    /// <summary>The profile of the squared Euclidean distance over the rows. The profile has no <see cref="Op.Row"/>.</summary>
    internal sealed record Stationary(int[] Rows, Formula Profile) : Covariance;

    /// <summary>The dot product over the rows.</summary>
    internal sealed record Linear(int[] Rows) : Covariance;

    /// <summary>1 where the keys are equal, else 0.</summary>
    internal sealed record Same(int KeyRow) : Covariance;

    /// <summary>A function of another covariance's value. The function has no <see cref="Op.Row"/>.</summary>
    internal sealed record Mapped(Covariance Argument, Formula Function) : Covariance;

    internal sealed record Sum(Covariance[] Terms) : Covariance;

    internal sealed record Product(Covariance[] Factors) : Covariance;

    public int[] StationaryRows() => [.. Leaves().OfType<Stationary>().SelectMany(leaf => leaf.Rows).Distinct()];

    public int[] LinearRows() => [.. Leaves().OfType<Linear>().SelectMany(leaf => leaf.Rows).Distinct()];

    public bool ReadsKeys() => Leaves().OfType<Same>().Any();

    private IEnumerable<Covariance> Leaves() =>
        this switch
        {
            Mapped mapped => mapped.Argument.Leaves(),
            Sum sum => sum.Terms.SelectMany(term => term.Leaves()),
            Product product => product.Factors.SelectMany(factor => factor.Leaves()),
            _ => [this],
        };
}

/// <summary>A function of one number and the point's rows. Each step reads earlier ones; the last is the result.</summary>
internal sealed record Formula(Step[] Steps);

/// <summary>Left and Right index earlier steps; for <see cref="Op.Row"/>, Left is the row. Value is a constant's.</summary>
internal readonly record struct Step(Op Op, int Left, int Right, double Value);
