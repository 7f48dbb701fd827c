using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>A <see cref="WaveTerm"/> laid out for the vector loops, in chunks of frequencies: their cosines, then their sines.</summary>
internal sealed unsafe class VectorWave<T> where T : struct, IFloatLanes<T>
{
    /// <summary>Also the number of signs in one hashed word.</summary>
    private const int Chunk = PointTile.FeatureRows / 2;

    private readonly int count, members;
    private readonly int[] phaseRows;
    private readonly double[] turns;
    private readonly (ChannelRun Rows, float[] Vectors)[] amplitudes;
    private readonly ChannelRun[] signs;
    private readonly float[] weights;

    public VectorWave(WaveTerm wave, int members, Channels channels)
    {
        // The frequencies that fill up the last four have no weight.
        count = VectorEvaluator.RoundUp(wave.Count, PointSums<T>.Lines);
        this.members = members;
        phaseRows = wave.PhaseRows;
        turns = new double[count * phaseRows.Length];
        TensorPrimitives.Divide(wave.Frequencies, Math.Tau, turns);
        amplitudes = Array.ConvertAll(wave.Amplitudes, amplitude =>
        {
            float[] vectors = new float[count * amplitude.Rows.Length];
            TensorPrimitives.ConvertTruncating<double, float>(amplitude.Vectors, vectors);
            return (channels.AddRounded(amplitude.Rows), vectors);
        });
        signs = Array.ConvertAll(wave.Signs, sign => channels.AddSeed(sign.KeyRow, sign.Stream));
        weights = GC.AllocateUninitializedArray<float>(2 * count * members);
        for (int first = 0; first < count; first += Chunk)
        {
            int size = Math.Min(Chunk, count - first) * members;
            Pack(wave.CosWeights.AsSpan(first * members), FloatMath<T>.CosFactor, weights.AsSpan(2 * first * members, size));
            Pack(wave.SinWeights.AsSpan(first * members), FloatMath<T>.SinFactor, weights.AsSpan(2 * first * members + size, size));
        }
    }

    /// <summary>Adds the term to the sums of the tile, which holds length of the rows' points from the first on.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddTo(in PointTile tile, ReadOnlySpan<double> rows, int points, int firstPoint, int length)
    {
        for (int d = 0; d < phaseRows.Length; d++)
        {
            DealEvenAndOdd(rows.Slice(phaseRows[d] * points + firstPoint, length), tile.PhaseRows + d * tile.Width, tile.Width);
        }

        fixed (double* allTurns = turns)
        fixed (float* allWeights = weights)
        {
            for (int first = 0; first < count; first += Chunk)
            {
                int lines = Math.Min(Chunk, count - first);
                float* cosines = tile.Features, sines = cosines + lines * tile.Width;
                FillAmplitudes(tile, first, lines, cosines);
                PointSums<T>.Angles(tile.PhaseRows, phaseRows.Length, tile.Width, allTurns + first * phaseRows.Length, lines, sines);
                TurnIntoWaves(cosines, sines, lines * tile.Width);
                MemberProduct<T>.Add(cosines, 2 * lines, tile.Width, allWeights + 2 * first * members, members, tile.Sums);
            }
        }
    }

    private static void Pack(ReadOnlySpan<double> source, double factor, Span<float> target)
    {
        int length = Math.Min(source.Length, target.Length);
        TensorPrimitives.ConvertTruncating(source[..length], target);
        target[length..].Clear();
        TensorPrimitives.Multiply(target, (float)factor, target);
    }

    [MethodImpl(Compile.Hot)]
    private static void DealEvenAndOdd(ReadOnlySpan<double> row, double* target, int width)
    {
        for (int p = 0; p < width; p++)
        {
            int lane = p & (T.Count - 1);
            target[p - lane + (lane & 1) * (T.Count / 2) + (lane >> 1)] = p < row.Length ? row[p] : 0;
        }
    }

    /// <summary>Amplitudes become cosines and angles become sines, in place.</summary>
    [MethodImpl(Compile.Hot)]
    private static void TurnIntoWaves(float* amplitudes, float* angles, nint length)
    {
        for (nint i = 0; i < length; i += T.Count)
        {
            FloatMath<T>.ScaledSinCos(T.Load(angles + i), T.Load(amplitudes + i), out T sin, out T cos);
            cos.Store(amplitudes + i);
            sin.Store(angles + i);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void FillAmplitudes(in PointTile tile, int first, int lines, float* target)
    {
        int width = tile.Width;
        float* product = null;
        foreach ((ChannelRun rows, float[] vectors) in amplitudes)
        {
            fixed (float* table = vectors)
            {
                PointSums<T>.Dot(tile.Channel(rows), rows.Count, width, table + first * rows.Count, rows.Count, lines, product, target);
            }

            product = target;
        }

        for (int i = 0; product == null && i < lines * width; i += T.Count)
        {
            ((T)1).Store(target + i);
        }

        foreach (ChannelRun seed in signs)
        {
            for (int p = 0; p < width; p += T.Count)
            {
                T word = KeyedLanes<T>.Word(T.Load(tile.Channel(seed) + p), T.Load(tile.Channel(seed) + width + p), (uint)first / Chunk);
                for (int line = 0; line < lines; line++, word <<= 1)
                {
                    FloatMath<T>.FlipWhereTopBit(T.Load(target + line * width + p), word).Store(target + line * width + p);
                }
            }
        }
    }
}
