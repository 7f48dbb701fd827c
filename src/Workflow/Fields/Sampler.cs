using System.Collections.Concurrent;
using System.Numerics.Tensors;

namespace SwaGp.Workflow;

/// <summary>A run of cells at one time, as [member][cell]. A vector's values are its speeds. The arrays are reused afterwards.</summary>
internal sealed record Chunk(int FirstCell, float[][] Values, float[][]? U = null, float[][]? V = null);

/// <summary>Evaluates a model on a grid, a chunk at a time on each thread, in memory that does not grow with the grid.</summary>
internal sealed class Sampler
{
    private readonly Analysis analysis;
    private readonly ModelInputs inputs;
    private readonly Context context;
    private readonly PathOptions paths;
    private readonly ConcurrentBag<float[][]> buffers = [];
    private readonly long seed;
    private readonly (int Least, int Most) chunkSizes;

    /// <summary>One posterior and one draw serve all the leads of a run.</summary>
    private (double Anchor, Posterior Posterior)? conditioned;
    private (Posterior Posterior, Action<Points, float[][]> Fill)? drawn;

    public Sampler(Analysis analysis, Context context, EnsembleOptions options)
    {
        (this.analysis, inputs, this.context, seed) = (analysis, analysis.Inputs, context, options.Seed);
        Predictors = new(analysis, context.Start);
        Members = Workflow.Require.InRange("EnsembleOptions.Members", options.Members, 1, 10_000);
        paths = PathOptions.Defaults.WithFeatures(options.Features).WithDevice(options.Device).WithThreads(1);
        paths = options.White ? paths : paths.WithoutWhite();
        inputs.Run.Tell(NoticeKind.NoSpread, paths.Notices(analysis.Model));

        // Chunks are long enough to make few, large writes. A GPU needs still more work for each launch.
        var onCpu = options.Device.IsCpu();
        var most = Math.Clamp((onCpu ? 1 << 22 : 1 << 24) / Members / 512 * 512, 512, onCpu ? 1 << 16 : 1 << 18);
        chunkSizes = (onCpu ? Math.Min(most, 1 << 13) : most, most);
    }

    public int Members { get; }

    public GridPredictors Predictors { get; }

    /// <summary>Whether a grid may be missing throughout, as one band of a larger one may.</summary>
    public bool MayBeEmpty { get; init; }

    /// <summary>Hands over the members of every cell, from many threads.</summary>
    public void Sample(Grid grid, DateTime time, Action<Chunk> consume, Action<int> advance)
    {
        var fill = Draw(time, paths.WithCellSize(inputs.CellSizeOf(grid)));
        ForChunks(
            grid,
            time,
            advance,
            (first, places) =>
            {
                var (points, count) = (analysis.Variable.IsVector ? WindVector.Points(places) : places, places.Count);
                var fields =
                    buffers.TryTake(out var spare) && spare[0].Length == points.Count
                        ? spare
                        : [.. Enumerable.Range(0, Members).Select(_ => GC.AllocateUninitializedArray<float>(points.Count, pinned: true))];
                fill(points, fields);
                consume(
                    analysis.Variable.IsVector
                        ? new(
                            first,
                            Array.ConvertAll(fields, WindVector.Speeds),
                            Array.ConvertAll(fields, both => both[..count]),
                            Array.ConvertAll(fields, both => both[count..])
                        )
                        : new(first, fields)
                );

                // Counted first: once they are in the bag, another thread may overwrite them.
                var missing = fields[0].AsSpan(0, count).Count(float.NaN);
                buffers.Add(fields);
                return missing;
            }
        );
    }

    /// <summary>Hands over the exact distribution of every cell, from many threads.</summary>
    public void Predict(Grid grid, DateTime time, Levels levels, Action<int, Distribution> consume, Action<int> advance)
    {
        var posterior = Condition(time, threads: 1);
        ForChunks(
            grid,
            time,
            advance,
            (first, places) =>
            {
                var known = Known(places);
                var prediction = posterior.PredictField(known is null ? places : places.Take(known));
                consume(first, Distribution.Exact(prediction, known, places.Count, levels));
                return places.Count - prediction.Count;
            }
        );
    }

    /// <summary>Says where the fields so far have left the training range.</summary>
    public void TellOfRange()
    {
        Predictors.TakeOutside();
        inputs.Run.Tell(Predictors.Outside, "cells");
    }

    /// <summary>The cells that have every predictor, or null if all do.</summary>
    private int[]? Known(Points places)
    {
        var gappy = inputs.Needed.Select(places.View).Where(column => !TensorPrimitives.IsFiniteAll<double>(column)).ToList();
        var all = Enumerable.Range(0, places.Count);
        return gappy.Count == 0 ? null : [.. all.Where(cell => gappy.TrueForAll(column => double.IsFinite(column[cell])))];
    }

    private Posterior Condition(DateTime time, int threads)
    {
        var anchor = context.Anchor(Time.ToHours(time));
        if (conditioned?.Anchor != anchor)
        {
            var model = context.ModelAt(anchor).WithThreads(threads);
            conditioned = (anchor, model.Condition(context.Timeline.Context(model, anchor)));
            inputs.Run.Tell(
                NoticeKind.Conditioning,
                conditioned.Value.Posterior.Notices.Select(notice => $"{Show.Time(anchor)}: {notice}")
            );
        }

        return conditioned.Value.Posterior;
    }

    private Action<Points, float[][]> Draw(DateTime time, PathOptions options)
    {
        var posterior = Condition(time, inputs.Run.Threads);
        if (drawn?.Posterior != posterior)
        {
            var own = Timeline.Seed(analysis.Model, context.Anchor(Time.ToHours(time)), seed);
            var driven = Forecast.Driver(analysis.Model) is null ? null : posterior.SampleDriven(Members, own, options);
            var ensemble = driven?.Paths ?? posterior.Sample(Members, own, options);
            var doubts = ensemble.Notices.Except(paths.Notices(analysis.Model));
            inputs.Run.Tell(NoticeKind.Spread, doubts.Select(notice => $"{Show.Time(time)}: {notice}"));
            inputs.Run.Tell(NoticeKind.Device, $"Device: {ensemble.Device}.");
            drawn = (posterior, driven is null ? ensemble.Fill : driven.Fill);
        }

        return drawn.Value.Fill;
    }

    /// <summary>Runs a job, which returns its number of missing cells, on the predictors of each chunk.</summary>
    private void ForChunks(Grid grid, DateTime time, Action<int> advance, Func<int, Points, int> job)
    {
        // Together the threads hold an eighth of the grid, so that none waits long for the last, and four full chunks at most.
        var held = Math.Min(grid.Count / 8, 4 * chunkSizes.Most);
        var chunkCells = Math.Clamp(held / inputs.Run.Threads / 512 * 512, chunkSizes.Least, chunkSizes.Most);
        var missing = 0;
        inputs.Run.For(
            (grid.Count + chunkCells - 1) / chunkCells,
            index =>
            {
                var (first, count) = (index * chunkCells, Math.Min(chunkCells, grid.Count - index * chunkCells));
                Interlocked.Add(ref missing, job(first, Predictors.At(grid, first, count, time)));
                advance(count);
            }
        );
        if (missing == grid.Count && !MayBeEmpty)
        {
            inputs.Sources.TellOfWeather();
            throw new SwaGpException(
                $"At {Show.Time(time)} every cell is missing in the DEM or the weather model, or lies outside them. "
                    + "Give files that cover one region."
            );
        }

        if (missing > 0)
        {
            inputs.Run.Tell(
                NoticeKind.MissingCells,
                $"{missing} of {grid.Count} cells are missing in the field: the DEM or the weather model has no value there.",
                missing,
                grid.Count
            );
        }
    }
}
