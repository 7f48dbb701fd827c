using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace SwaGp.Compute;

internal static class VectorEvaluator
{
    /// <summary>The float32 evaluator on vectors of 128, 256 or 512 bits. A width that the processor lacks is emulated.</summary>
    public static IFieldEvaluator Create(FieldPlan plan, int bits) =>
        bits switch
        {
            512 => new VectorEvaluator<Floats512>(plan),
            256 => new VectorEvaluator<Floats256>(plan),
            128 => new VectorEvaluator<Floats128>(plan),
            _ => throw new ArgumentOutOfRangeException(nameof(bits), bits, "Vectors have 128, 256 or 512 bits."),
        };

    public static int RoundUp(int value, int unit) => (value + unit - 1) / unit * unit;
}

/// <summary>
/// Evaluates a plan a tile of points at a time. A chunk of features is made, multiplied into the members' sums and overwritten by the
/// next, all in the first-level cache. Every point takes the same steps in the same order, whichever lane it falls in.
/// </summary>
internal sealed unsafe class VectorEvaluator<T> : IFieldEvaluator
    where T : struct, IFloatLanes<T>
{
    private readonly FieldPlan plan;
    private readonly Channels channels = new();
    private readonly VectorUpdate<T>? update;
    private readonly ZonedUpdate<T>? zoned;
    private readonly VectorWave<T>[] waves;
    private readonly (ChannelRun Seed, ChannelRun Amplitude)[] whites;
    private readonly ChannelRun mean;
    private readonly PassList output;
    private readonly TileLayout<T> layout;

    public VectorEvaluator(FieldPlan plan)
    {
        this.plan = plan.Checked();

        // The update comes first, because its stations hold every channel that exists by then.
        update = plan.Update is { Count: > 0 } ? new VectorUpdate<T>(plan.Update, plan.Members, channels) : null;
        zoned = update is not null && plan.Update!.Zones is { } zones ? new ZonedUpdate<T>(update, zones, channels) : null;
        waves = Array.ConvertAll(plan.Waves, wave => new VectorWave<T>(wave, plan.Members, update is null ? null : plan.Update, channels));
        whites = Array.ConvertAll(plan.Whites, white =>
            (channels.AddSeed(white.KeyRow, white.Stream), channels.AddRounded(white.AmplitudeRow))
        );
        mean = channels.AddRounded(plan.MeanRow);
        output = PassList.Of(plan.Output, channels);
        layout = new TileLayout<T>(
            channels,
            PhaseRows: plan.Waves.Select(wave => wave.PhaseRows.Length).DefaultIfEmpty().Max(),
            Sums: plan.Members,
            Features: PointTile<T>.KeptFeatures / T.Width,
            Spare: 0,
            Slots: Math.Max(output.Slots, update?.Slots ?? 1)
        );
    }

    public int Block => 512;

    public void Evaluate(ReadOnlySpan<double> rows, int count, float[][] fields, int offset)
    {
        plan.CheckCall(rows, count, fields, offset);
        var job = new Job(this, rows, count, fields, offset);
        layout.Sweep(rows, count, ref job);
    }

    public void Dispose() { }

    /// <summary>The members' arrays are far apart, and are fetched while their values are computed.</summary>
    [MethodImpl(Compile.Hot)]
    private void Prefetch(float[][] fields, int offset)
    {
        for (int member = 0; Sse.IsSupported && member < plan.Members; member++)
        {
            float* target = (float*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(fields[member])) + offset;
            for (int p = 16; p <= T.Width; p += 16)
            {
                Sse.Prefetch1(target + p - 1);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Sum(in PointTile<T> tile, ReadOnlySpan<double> rows, int count, int first, int length)
    {
        // −0 is the neutral element of floating-point sums.
        new Span<float>(tile.Sums, plan.Members * T.Width).Fill(-0f);

        foreach (VectorWave<T> wave in waves)
        {
            wave.AddTo(tile, rows, count, first, length);
        }

        // The update may be large, and the thousands of small terms before it would each be rounded to its size.
        if (zoned is null)
        {
            update?.AddTo(tile, skipped: 0);
        }
        else
        {
            zoned.AddTo(tile, length);
        }

        foreach ((ChannelRun seed, ChannelRun amplitude) in whites)
        {
            AddWhite(tile.Channel(seed), tile.Channel(amplitude), plan.Members, tile.Sums);
        }

        for (int member = 0; member < plan.Members; member++)
        {
            var sum = new MemberRow<T, IShape.Four>(tile.Sums + member * T.Width);
            sum.Add(tile.Channel(mean));
            sum.Store(tile.Sums + member * T.Width);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Write(in PointTile<T> tile, float[][] fields, int offset, int length)
    {
        for (int first = 0; first < plan.Members; first += PointTile<T>.SlotRows)
        {
            int members = Math.Min(PointTile<T>.SlotRows, plan.Members - first);
            VectorPasses<T>.Run(output, tile, tile.Sums + first * T.Width, members, tile.Features);
            for (int member = 0; member < members; member++)
            {
                if (length < T.Width)
                {
                    new Span<float>(tile.Features + member * T.Width, length).CopyTo(fields[first + member].AsSpan(offset));
                    continue;
                }

                fixed (float* target = &fields[first + member][offset])
                {
                    new MemberRow<T, IShape.Four>(tile.Features + member * T.Width).Store(target);
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void AddWhite(float* seeds, float* amplitudes, int members, float* sums)
    {
        for (int member = 0; member < members; member += 2, sums += 2 * T.Width)
        {
            for (int p = 0; p < T.Width; p += T.Count)
            {
                KeyedLanes<T>.NormalPair(T.Load(seeds + p), T.Load(seeds + T.Width + p), (uint)member, out T first, out T second);
                T.MultiplyAdd(first, T.Load(amplitudes + p), T.Load(sums + p)).Store(sums + p);
                if (member + 1 < members)
                {
                    T.MultiplyAdd(second, T.Load(amplitudes + p), T.Load(sums + T.Width + p)).Store(sums + T.Width + p);
                }
            }
        }
    }

    private readonly ref struct Job(VectorEvaluator<T> own, ReadOnlySpan<double> rows, int count, float[][] fields, int offset)
        : ITileJob<T>
    {
        private readonly ReadOnlySpan<double> rows = rows;

        public void Run(in PointTile<T> tile, int first, int length)
        {
            own.Prefetch(fields, offset + first);
            own.Sum(tile, rows, count, first, length);
            own.Write(tile, fields, offset + first, length);
        }
    }
}
