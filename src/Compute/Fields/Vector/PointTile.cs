namespace SwaGp.Compute;

/// <summary>Four vectors of points, and the scratch that one thread evaluates them in. Every buffer is rows of Width values.</summary>
internal unsafe struct PointTile<T>
    where T : struct, IFloatLanes<T>
{
    /// <summary>The features that are multiplied at once. With the sums of 51 members they stay in the first-level cache.</summary>
    public const int FeatureRows = HadamardWeights.Size;

    /// <summary>Transformed blocks of features are kept up to so many values, so that the sums are read and written less often.</summary>
    public const int KeptFeatures = 4096;

    /// <summary>The rows that a pass sweeps at once.</summary>
    public const int SlotRows = LineTable.Block;

    /// <summary>Frequencies and stations are taken this many at once, and their tables are filled up to match.</summary>
    public const int Lines = 4;

    /// <summary>A row for each of the plan's <see cref="Compute.Channels"/>.</summary>
    public float* Channels;

    /// <summary>The phase rows of the current <see cref="WaveTerm"/>.</summary>
    public double* PhaseRows;

    /// <summary>One row that marks some points: those whose phases all need float64, or those that an update is for.</summary>
    public float* Marks;

    /// <summary>A row for each member.</summary>
    public float* Sums;

    public float* Features;

    /// <summary>Twice <see cref="SlotRows"/> rows at least, for one step's own use: amplitudes, or a decay's distances.</summary>
    public float* Spare;

    /// <summary>Slots 1 and up of a <see cref="PassList"/>.</summary>
    public float* Slots;

    public readonly float* Channel(ChannelRun run) => Channels + run.First * T.Width;
}
