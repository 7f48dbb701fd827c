using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>The amplitudes of a <see cref="WaveTerm"/>, a block of frequencies at a time.</summary>
internal sealed unsafe class VectorAmplitudes<T>
    where T : struct, IFloatLanes<T>
{
    /// <summary>Also the number of signs in one hashed word.</summary>
    private const int Block = LineTable.Block;

    private readonly int count;
    private readonly (ChannelRun Rows, float[] Table)[] factors;
    private readonly ChannelRun[] signs;

    /// <summary>Whether the first of the factors is a logarithm.</summary>
    private readonly bool exponential;

    /// <summary>For each block, whether it has the amplitudes of the one before, which then stay.</summary>
    private readonly bool[] repeats;

    /// <summary>Each frequency's amplitude is multiplied by its scale.</summary>
    public VectorAmplitudes(WaveTerm wave, Func<int, double> scale, Channels channels)
    {
        (ChannelRun, float[]) Plain(Amplitude factor) =>
            (
                channels.AddRounded(factor.Rows),
                LineTable.Create(wave.Count, factor.Rows.Length, (line, d) => (float)factor.Vectors[line * factor.Rows.Length + d])
            );

        // The scales and the factors of one row ride on a wider factor.
        Amplitude[] singles = Array.FindAll(wave.Amplitudes, each => each.Rows.Length == 1),
            wide = Array.FindAll(wave.Amplitudes, each => each.Rows.Length != 1);
        ChannelRun run = channels.AddProducts(Array.ConvertAll(singles, each => each.Rows[0]), wide.FirstOrDefault()?.Rows);
        float Entry(int line, int d) =>
            (float)singles.Aggregate(scale(line) * (wide.Length == 0 ? 1 : wide[0].Vectors[line * run.Count + d]), (product, each) =>
                product * each.Vectors[line]
            );

        (count, exponential) = (wave.Count, wave.Exponent is not null);
        factors = [(run, LineTable.Create(wave.Count, run.Count, Entry)), .. wide.Skip(1).Select(Plain)];
        factors = wave.Exponent is null ? factors : [Plain(wave.Exponent), .. factors];
        signs = Array.ConvertAll(wave.Signs, sign => channels.AddSeed(sign.KeyRow, sign.Stream));
        repeats = new bool[VectorEvaluator.RoundUp(wave.Count, Block) / Block];
        for (int block = 1; block < repeats.Length; block++)
        {
            int lines = Math.Min(Block, count - block * Block);
            repeats[block] = signs.Length == 0 && Array.TrueForAll(factors, each => Repeats(each.Table, block, each.Rows.Count, lines));
        }
    }

    /// <summary>Leaves in the tile the amplitudes of some frequencies from the first of a block on. Blocks come in their order.</summary>
    [MethodImpl(Compile.Inline)]
    public void Advance(in PointTile<T> tile, int first, int lines)
    {
        if (!repeats[first / Block])
        {
            Fill(tile, first, lines, tile.Spare);
        }
        else if (first + lines > count)
        {
            new Span<float>(tile.Spare + (count - first) * T.Width, (first + lines - count) * T.Width).Clear();
        }
    }

    private static bool Repeats(float[] table, int block, int depth, int lines) =>
        Enumerable
            .Range(block * depth, depth)
            .All(row => table.AsSpan(row * Block, lines).SequenceEqual(table.AsSpan((row - depth) * Block, lines)));

    [MethodImpl(Compile.Hot)]
    private void Fill(in PointTile<T> tile, int first, int lines, float* target)
    {
        float* product = null;
        foreach ((ChannelRun rows, float[] vectors) in factors)
        {
            fixed (float* table = vectors)
            {
                PointSums<T>.Dot(tile.Channel(rows), rows.Count, table + first * rows.Count, lines, product, target);
            }

            // What is below 2⁻⁴⁰ is nothing beside the other amplitudes, and would soon be a denormal.
            for (int i = 0; exponential && product == null && i < lines * T.Width; i += T.Count)
            {
                FloatMath<T>.Exp2(T.Load(target + i) * FloatMath<T>.Log2OfE, -40).Store(target + i);
            }

            product = target;
        }

        foreach (ChannelRun seed in signs)
        {
            for (int p = 0; p < T.Width; p += T.Count)
            {
                T word = KeyedLanes<T>.Word(T.Load(tile.Channel(seed) + p), T.Load(tile.Channel(seed) + T.Width + p), (uint)first / Block);
                for (int line = 0; line < lines; line++, word <<= 1)
                {
                    FloatMath<T>.FlipWhereTopBit(T.Load(target + line * T.Width + p), word).Store(target + line * T.Width + p);
                }
            }
        }
    }
}
