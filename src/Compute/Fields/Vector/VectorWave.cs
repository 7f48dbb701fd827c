using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>A <see cref="WaveTerm"/> laid out for the vector loops, in blocks of frequencies: their cosines, then their sines.</summary>
internal sealed unsafe class VectorWave<T>
    where T : struct, IFloatLanes<T>
{
    private const int Block = HadamardWeights.Frequencies;

    private readonly int count,
        members;
    private readonly VectorPhases<T> phases;
    private readonly VectorAmplitudes<T> amplitudes;

    /// <summary>The members' weights, unless they have picks.</summary>
    private readonly float[] weights = [];

    /// <summary>Of <see cref="HadamardWeights"/>, as [block, member]. An offset counts from the first block's.</summary>
    private readonly Pick[]? picks;

    public VectorWave(WaveTerm wave, int members, StationUpdate? update, Channels channels)
    {
        // The frequencies that fill up the last four have no amplitude.
        count = VectorEvaluator.RoundUp(wave.Count, PointTile<T>.Lines);
        this.members = members;
        (double Scale, double Direction, double Shift) Turned(int line) => wave.Factors?.Turned(line) ?? (1, 1, 0);
        phases = new VectorPhases<T>(wave, line => (Turned(line).Direction, Turned(line).Shift), update, channels);
        amplitudes = new VectorAmplitudes<T>(wave, line => Turned(line).Scale, channels);
        if (wave.Factors is { } factors)
        {
            picks = [.. factors.Picks.Select((pick, index) => PickOf(pick, index / members))];
            return;
        }

        weights = GC.AllocateUninitializedArray<float>(2 * count * members);
        for (int first = 0; first < count; first += Block)
        {
            int size = Math.Min(Block, count - first) * members;
            Pack(wave.CosWeights.AsSpan(first * members), 1, weights.AsSpan(2 * first * members, size));
            Pack(wave.SinWeights.AsSpan(first * members), WaveShape<T>.SinFactor, weights.AsSpan(2 * first * members + size, size));
        }
    }

    /// <summary>Adds the term to the sums of the tile, which holds length of the rows' points from the first on.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddTo(in PointTile<T> tile, ReadOnlySpan<double> rows, int points, int firstPoint, int length)
    {
        bool anyOutside = phases.Prepare(tile, rows, points, firstPoint, length);
        int kept = 0;
        fixed (float* allWeights = weights)
        fixed (Pick* allPicks = picks)
        {
            for (int first = 0; first < count; first += Block)
            {
                int lines = Math.Min(Block, count - first);
                float* cosines = tile.Features + kept * HadamardWeights.Size * T.Width,
                    sines = cosines + (allPicks == null ? lines : Block) * T.Width;
                amplitudes.Advance(tile, first, lines);
                phases.Fill(tile, anyOutside, first, lines, sines);
                if (allPicks == null)
                {
                    WaveShape<T>.Apply(tile.Spare, cosines, sines, lines * T.Width);
                    MemberProduct<T>.Add(cosines, 2 * lines, allWeights + 2 * first * members, members, tile.Sums);
                    continue;
                }

                HadamardProduct<T>.Transform(tile.Spare, lines, cosines);
                if (++kept * HadamardWeights.Size * T.Width == PointTile<T>.KeptFeatures || first + lines == count)
                {
                    int earliest = first / Block + 1 - kept;
                    float* origin = tile.Features - earliest * HadamardWeights.Size * T.Width;
                    HadamardProduct<T>.AddPicked(origin, kept, allPicks + earliest * members, members, tile.Sums);
                    kept = 0;
                }
            }
        }
    }

    /// <summary>The earlier half of a block's rows comes from the sines. See <see cref="HadamardWeights.Turned"/>.</summary>
    private static Pick PickOf(byte pick, int block)
    {
        int row = pick % HadamardWeights.Size;
        double factor = (pick < HadamardWeights.Size ? 1 : -1) * (row < Block ? WaveShape<T>.SinFactor : 1);
        return new Pick((uint)((block * HadamardWeights.Size + (row ^ Block)) * T.Width), (float)factor);
    }

    private static void Pack(ReadOnlySpan<double> source, double factor, Span<float> target) =>
        Rounding.ToSingle(source[..Math.Min(source.Length, target.Length)], target, scale: factor);
}
