namespace SwaGp;

/// <summary>The deviation of a reading about the process, in the readings' units. T′ at the prior mean carries it to z.</summary>
public sealed class Noise
{
    internal Noise(Core.Noise inner) => Inner = inner;

    internal Core.Noise Inner { get; }

    /// <summary>A deviation from any features of width 1.</summary>
    public static Noise FromFeatures(Features deviation) => new(Core.NoiseModule.ofFeatures(deviation.Inner));

    /// <summary>A fixed deviation, which may be 0.</summary>
    public static Noise Constant(double deviation) => new(Core.NoiseModule.constant(deviation));

    /// <summary>A deviation learned from the given start.</summary>
    public static Noise Learned(double start) => new(Core.NoiseModule.learned(start));

    /// <summary>Each reading's own deviation, from a column.</summary>
    public static Noise Column(string name) => new(Core.NoiseModule.column(name));

    /// <summary>Takes T′ at the reading, so that a field follows its stations most closely.</summary>
    public Noise AtReading() => new(Core.NoiseModule.atReading(Inner));

    /// <summary>Takes the deviation to be on the transformed scale already.</summary>
    public Noise Latent() => new(Core.NoiseModule.latent(Inner));
}
