using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Evaluates a <see cref="MarginalPlan"/> in float32. Any number of threads may call it at once.</summary>
internal abstract class MarginalEvaluator
{
    public static MarginalEvaluator Create(MarginalPlan plan, int bits) =>
        bits switch
        {
            512 => new MarginalEvaluator<Floats512>(plan),
            256 => new MarginalEvaluator<Floats256>(plan),
            _ => new MarginalEvaluator<Floats128>(plan),
        };

    /// <summary>
    /// Writes four results from the offset on: the mean and variance of z, and the mean and deviation of the output.
    /// Gives the number of points that their district served.
    /// </summary>
    public abstract int Evaluate(ReadOnlySpan<double> rows, int count, double[][] results, int offset);
}

/// <summary>A point's district serves it if the tail that is left is small. Otherwise it gets the whole inverse.</summary>
internal sealed unsafe class MarginalEvaluator<T> : MarginalEvaluator
    where T : struct, IFloatLanes<T>
{
    /// <summary>A tail may be worth this much of z's deviation, and this share of its variance.</summary>
    private const double MostDeviation = 1e-4,
        MostShare = 2e-3;

    private readonly MarginalPlan plan;
    private readonly Channels channels = new();
    private readonly VectorUpdate<T> update;
    private readonly Lazy<SquaredRows> inverse;
    private readonly Lazy<Packed?>[] districts = [];
    private readonly ChannelRun place;
    private readonly float[] centres = [];
    private readonly PassList output;
    private readonly int stations;
    private readonly TileLayout<T> layout;

    public MarginalEvaluator(MarginalPlan plan)
    {
        this.plan = plan.Checked();
        stations = plan.Update.Count;
        update = new VectorUpdate<T>(plan.Update, 1, channels);
        inverse = new(() => new SquaredRows(plan.Inverse, stations));
        output = PassList.Of(plan.Output, channels);
        if (plan.Districts is { } all)
        {
            double[] middle = Array.ConvertAll(all.Rows, row => plan.Update.Extent(row).Centre);
            place = new ChannelRun(channels.Count, all.Rows.Length);
            foreach ((int row, double centre) in all.Rows.Zip(middle))
            {
                channels.AddCentred(row, centre);
            }

            centres = LineTable.Create(all.Centres.Length, place.Count, (district, d) => (float)(all.Centres[district][d] - middle[d]));
            districts = [.. all.Centres.Select((_, index) => new Lazy<Packed?>(() => Pack(all.Make(index))))];
        }

        // The spare rows hold one for each district, or each near station, or two for each node of a pass.
        int covariances = VectorEvaluator.RoundUp(stations, PointTile<T>.Lines),
            spare = Math.Max(covariances, districts.Length + PointTile<T>.Lines);
        layout = new TileLayout<T>(channels, PhaseRows: 0, SquaredRows.Panel, covariances, spare, Math.Max(output.Slots, update.Slots));
    }

    public override int Evaluate(ReadOnlySpan<double> rows, int count, double[][] results, int offset)
    {
        var job = new Job(this, rows, count, results, offset);
        layout.Sweep(rows, count, ref job);
        return job.Served;
    }

    private Packed? Pack(District? district) =>
        district is null
            ? null
            : new Packed(
                district.Near,
                new SquaredRows(district.NearInverse, district.Near.Length),
                new SquaredRows(district.Far, stations),
                new SquaredRows(district.Probes, stations)
            );

    /// <summary>Leaves every station's covariance in the features.</summary>
    [MethodImpl(Compile.Hot)]
    private void AddMeans(in PointTile<T> tile, ReadOnlySpan<double> prior, Span<double> mean)
    {
        default(MemberRow<T, IShape.Four>).Store(tile.Sums);
        for (int first = 0; first < stations; first += PointTile<T>.FeatureRows)
        {
            float* covariances = tile.Features + first * T.Width;
            update.Weigh(tile, first, update.Cover(tile, first, covariances), covariances);
        }

        for (int p = 0; p < mean.Length; p++)
        {
            mean[p] = prior[p] + tile.Sums[p];
        }
    }

    [MethodImpl(Compile.Hot)]
    private int Explain(in PointTile<T> tile, ReadOnlySpan<double> prior, Span<double> variance)
    {
        const int Served = -1,
            Unserved = -2;
        float* home = stackalloc float[3 * T.Width],
            explained = home + T.Width,
            tail = explained + T.Width;
        int served = 0;
        FindHomes(tile, home);
        for (int first = 0; first < prior.Length && districts.Length > 0; first++)
        {
            if (home[first] is >= 0 and var index && districts[(int)index].Value is { } district)
            {
                Explain(tile, district, explained, tail);
                for (int p = first; p < prior.Length; p++)
                {
                    if (home[p] == index)
                    {
                        double left = variance[p] = prior[p] - explained[p] - tail[p];
                        bool isSmall = tail[p] <= MostShare * left && tail[p] * tail[p] <= 4 * MostDeviation * MostDeviation * left;
                        (home[p], served) = isSmall ? (Served, served + 1) : (Unserved, served);
                    }
                }
            }
        }

        if (served < prior.Length)
        {
            default(MemberRow<T, IShape.Four>).Store(explained);
            inverse.Value.AddTo<T>(tile.Features, tile.Sums, explained);
            for (int p = 0; p < prior.Length; p++)
            {
                variance[p] = home[p] == Served ? variance[p] : Math.Max(0, prior[p] - explained[p]);
            }
        }

        return served;
    }

    [MethodImpl(Compile.Hot)]
    private static void Explain(in PointTile<T> tile, Packed district, float* explained, float* tail)
    {
        for (int near = 0; near < district.Near.Length; near++)
        {
            new MemberRow<T, IShape.Four>(tile.Features + district.Near[near] * T.Width).Store(tile.Spare + near * T.Width);
        }

        default(MemberRow<T, IShape.Four>).Store(explained);
        default(MemberRow<T, IShape.Four>).Store(tail);
        district.NearInverse.AddTo<T>(tile.Spare, tile.Sums, explained);
        district.Far.AddTo<T>(tile.Features, tile.Sums, explained);
        district.Probes.AddTo<T>(tile.Features, tile.Sums, tail);
    }

    [MethodImpl(Compile.Hot)]
    private void FindHomes(in PointTile<T> tile, float* home)
    {
        fixed (float* table = centres)
        {
            for (int first = 0; first < districts.Length; first += LineTable.Block)
            {
                PointSums<T>.Distance(
                    new Gaps(new ChannelRun(0, place.Count), 0),
                    tile.Channel(place),
                    table + first * place.Count,
                    Math.Min(LineTable.Block, districts.Length - first),
                    tile.Spare + first * T.Width
                );
            }
        }

        for (int p = 0; p < T.Width; p += T.Count)
        {
            T least = float.MaxValue,
                best = 0;
            for (int district = 0; district < districts.Length; district++)
            {
                T distance = T.Load(tile.Spare + district * T.Width + p);
                (best, least) = (T.IfLess(distance, least, district, best), T.AtMost(distance, least));
            }

            best.Store(home + p);
        }
    }

    /// <summary>The sums are taken about the median, so that a small spread about a large mean keeps its digits.</summary>
    [MethodImpl(Compile.Hot)]
    private void Moments(
        in PointTile<T> tile,
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> variance,
        Span<double> mean,
        Span<double> spread
    )
    {
        float* centres = tile.Sums,
            deviations = centres + T.Width,
            medians = deviations + T.Width,
            sums = medians + T.Width,
            squares = sums + T.Width;
        float* latent = tile.Spare,
            values = latent + PointTile<T>.SlotRows * T.Width;
        new Span<float>(tile.Sums, SquaredRows.Panel * T.Width).Clear();
        for (int p = 0; p < centre.Length; p++)
        {
            (centres[p], deviations[p]) = ((float)centre[p], MathF.Sqrt((float)variance[p]));
        }

        VectorPasses<T>.Run(output, tile, centres, 1, medians);
        for (int first = 0; first < plan.Nodes.Length; first += PointTile<T>.SlotRows)
        {
            int nodes = Math.Min(PointTile<T>.SlotRows, plan.Nodes.Length - first);
            for (int node = 0; node < nodes; node++)
            {
                var z = new MemberRow<T, IShape.Four>(centres);
                z.AddProduct(new MemberRow<T, IShape.Four>(deviations), (float)plan.Nodes[first + node]);
                z.Store(latent + node * T.Width);
            }

            VectorPasses<T>.Run(output, tile, latent, nodes, values);
            for (int node = 0; node < nodes; node++)
            {
                T weight = (float)plan.NodeWeights[first + node];
                for (int p = 0; p < T.Width; p += T.Count)
                {
                    T gap = T.Load(values + node * T.Width + p) - T.Load(medians + p);
                    (T.Load(sums + p) + weight * gap).Store(sums + p);
                    T.MultiplyAdd(weight * gap, gap, T.Load(squares + p)).Store(squares + p);
                }
            }
        }

        for (int p = 0; p < centre.Length; p++)
        {
            (mean[p], spread[p]) = ((double)medians[p] + sums[p], Math.Sqrt(Math.Max(0, squares[p] - (double)sums[p] * sums[p])));
        }
    }

    private ref struct Job(MarginalEvaluator<T> own, ReadOnlySpan<double> rows, int count, double[][] results, int offset) : ITileJob<T>
    {
        private readonly ReadOnlySpan<double> rows = rows;

        public int Served { get; private set; }

        public void Run(in PointTile<T> tile, int first, int length)
        {
            Span<double> mean = results[0].AsSpan(offset + first, length),
                variance = results[1].AsSpan(offset + first, length);
            own.AddMeans(tile, rows.Slice(own.plan.MeanRow * count + first, length), mean);
            Served += own.Explain(tile, rows.Slice(own.plan.VarianceRow * count + first, length), variance);
            own.Moments(tile, mean, variance, results[2].AsSpan(offset + first, length), results[3].AsSpan(offset + first, length));
        }
    }

    private sealed record Packed(int[] Near, SquaredRows NearInverse, SquaredRows Far, SquaredRows Probes);
}
