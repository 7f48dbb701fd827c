using System.Collections.Concurrent;
using System.CommandLine;
using SwaGp.Cli.Inputs;
using SwaGp.Cli.Options;

namespace SwaGp.Cli.Fields;

/// <summary>A run of cells at one time, as [member][cell]. A vector's values are its speeds. The arrays are reused afterwards.</summary>
internal sealed record Chunk(int FirstCell, float[][] Values, float[][]? U = null, float[][]? V = null);

/// <summary>Evaluates a model on a grid, a chunk at a time on each thread, in memory that does not grow with the grid.</summary>
internal sealed class Sampler
{
    public static readonly Option<Device> DeviceChoice = Flag.Choice(
        "--device",
        "Where members are evaluated.",
        ("auto", Device.Auto),
        ("cpu", Device.Cpu),
        ("cuda", Device.Cuda),
        ("opencl", Device.OpenCl),
        ("ilgpu-cpu", Device.IlgpuCpu)
    );

    private static readonly Option<int> MemberCount = Flag.Whole("--members", 51, 1, 10_000, "The members of the ensemble.");
    private static readonly Option<int> FeatureCount = Flag.Whole("--features", 2048, 2, 262_144, "The Fourier features of each member.");
    private static readonly Option<bool> NoWhite = Flag.Switch(
        "--no-white",
        "Leave out variation below the grid's scale: smoother maps, too little spread at a point."
    );

    private readonly Call call;
    private readonly Sources sources;
    private readonly Context context;
    private readonly PathOptions paths;
    private readonly ConcurrentBag<float[][]> buffers = [];
    private readonly int chunkCells;

    public Sampler(Call call, GaussianProcess model, Sources sources, Context context)
    {
        (this.call, Model, this.sources, this.context, Variable, Members) = (
            call,
            model,
            sources,
            context,
            Variable.Of(model),
            call.Get(MemberCount)
        );
        paths = PathOptions.Defaults.WithFeatures(call.Get(FeatureCount)).WithDevice(call.Get(DeviceChoice)).WithThreads(1);
        paths = call.Get(NoWhite) ? paths.WithoutWhite() : paths;

        // Chunks are long enough to make few, large writes. A GPU needs still more work for each launch.
        var onCpu = call.Get(DeviceChoice).Describe().StartsWith("CPU", StringComparison.Ordinal);
        chunkCells = Math.Clamp((onCpu ? 1 << 21 : 1 << 24) / Members / 512 * 512, 512, onCpu ? 1 << 15 : 1 << 18);
    }

    public static Option[] Options => [MemberCount, FeatureCount, NoWhite, Common.Seed, Common.Threads, DeviceChoice];

    public GaussianProcess Model { get; }

    public Variable Variable { get; }

    public int Members { get; }

    /// <summary>Whether a grid may be missing throughout, as one band of a larger one may.</summary>
    public bool MayBeEmpty { get; init; }

    /// <summary>Refuses at once a time, or a predictor, that the sources cannot supply.</summary>
    public void Require(Grid grid, IEnumerable<DateTime> times)
    {
        var (names, predictors) = (sources.Needed, sources.Predictors);
        if (
            times
                .SelectMany(time => names.Select(name => predictors.Uncovered(name, Time.ToHours(time))))
                .FirstOrDefault(cause => cause is not null) is
            { } cause
        )
        {
            throw new SwaGpException(cause);
        }

        // This also derives the terrain's layers, on all threads.
        sources.WarnIfFar(predictors.OnGrid(grid, grid.Rows / 2 * grid.Columns + grid.Columns / 2, 1, times.First(), names), "the grid lies");
    }

    /// <summary>Hands over the members of every cell, from many threads.</summary>
    public void Sample(Grid grid, DateTime time, Action<Chunk> consume, Action<int> advance)
    {
        var ensemble = Condition(Model, time).Sample(Members, Timeline.Seed(Model, Time.ToHours(time), call.Get(Common.Seed)), paths);
        call.Terminal.Notice($"Device: {ensemble.Device}.");
        ForChunks(grid, time, advance, (first, places) =>
        {
            var (points, count) = (Variable.IsVector ? WindVector.Points(places) : places, places.Count);
            var fields =
                buffers.TryTake(out var spare) && spare[0].Length == points.Count
                    ? spare
                    : [.. Enumerable.Range(0, Members).Select(_ => new float[points.Count])];
            ensemble.Fill(points, fields);
            consume(
                Variable.IsVector
                    ? new(
                        first,
                        Array.ConvertAll(fields, WindVector.Speeds),
                        Array.ConvertAll(fields, both => both[..count]),
                        Array.ConvertAll(fields, both => both[count..])
                    )
                    : new(first, fields)
            );
            buffers.Add(fields);
            return fields[0].AsSpan(0, count).Count(float.NaN);
        });
    }

    /// <summary>Hands over the exact distribution of every cell, from many threads.</summary>
    public void Predict(Grid grid, DateTime time, Action<int, Distribution> consume, Action<int> advance)
    {
        var posterior = Condition(Model.WithThreads(1), time);
        ForChunks(grid, time, advance, (first, places) =>
        {
            var columns = places.Names.Select(places.Column).ToList();
            int[] known = [.. Enumerable.Range(0, places.Count).Where(cell => columns.TrueForAll(column => double.IsFinite(column[cell])))];
            consume(first, Distribution.Exact(posterior.Predict(places.Take(known)), known, places.Count));
            return places.Count - known.Length;
        });
    }

    private Posterior Condition(GaussianProcess model, DateTime time)
    {
        var posterior = model.Condition(context.Timeline.Context(model, Time.ToHours(time)));
        call.Terminal.Notice(posterior.Notices.Select(notice => $"{Common.Show(time)}: {notice}"));
        return posterior;
    }

    /// <summary>Runs a job, which returns its number of missing cells, on the predictors of each chunk.</summary>
    private void ForChunks(Grid grid, DateTime time, Action<int> advance, Func<int, Points, int> job)
    {
        var (names, missing) = (sources.Needed, 0);
        var starts = Partitioner.Create(
            Enumerable.Range(0, (grid.Count + chunkCells - 1) / chunkCells),
            EnumerablePartitionerOptions.NoBuffering
        );
        Parallel.ForEach(starts, new ParallelOptions { MaxDegreeOfParallelism = Common.ThreadCount(call) }, index =>
        {
            var (first, count) = (index * chunkCells, Math.Min(chunkCells, grid.Count - index * chunkCells));
            Interlocked.Add(ref missing, job(first, sources.Predictors.OnGrid(grid, first, count, time, names)));
            advance(count);
        });
        if (missing == grid.Count && !MayBeEmpty)
        {
            throw new SwaGpException($"At {Common.Show(time)} every cell is missing in the DEM or outside the weather model. Give files that cover one region.");
        }

        if (missing > 0)
        {
            call.Terminal.Notice(
                $"{missing} of {grid.Count} cells are missing in the DEM or outside the weather model, and so in the field."
            );
        }
    }
}
