namespace SwaGp.Workflow;

/// <summary>One output file, with its part of the grid and its times.</summary>
internal sealed record Piece(string Path, Grid Grid, DateTime[] Times)
{
    /// <summary>Opens its sink, if it is a part of a store and no file of its own.</summary>
    public Func<IFieldSink>? Part { get; init; }
}

/// <summary>Streams an analysis into a field's files: one, a shard's own, or the store that shards share.</summary>
internal sealed class FieldWriter(Analysis analysis, FieldOptions options, DateTime? start)
{
    private readonly ModelInputs inputs = analysis.Inputs;
    private readonly Provenance provenance = new(analysis, options, start);

    public FieldResult Write(string path, DateTime[] times)
    {
        if (FieldSink.FormatOf(path) is not { } format || (format == FieldFormat.GeoTiff && options.Shard is not null))
        {
            var others = options.Shard is null ? ", .zarr or .tif" : " or .zarr for FieldOptions.Shard";
            throw new SwaGpException($"A field's file must end in .nc{others}, but is '{path}'.");
        }

        OutputFile.RequireWritable(path);
        var grid = options.Grid.On(inputs.Terrain);
        var (pieces, run) = ((Piece[])[new(path, grid, times)], (ShardedRun?)null);
        var content = new FieldContent(options, analysis.Variable, provenance.CellMethods, summarises: format == FieldFormat.GeoTiff);
        ShardedStore? store = null;
        if (options.Shard is not null && format == FieldFormat.Zarr)
        {
            store = new(path, Describe(pieces[0], content, provenance.Fingerprint("in one store")), options.Shard, inputs.Run);
            pieces = store.Missing();
        }
        else if (options.Shard is { } shard)
        {
            run = new(path, provenance.Fingerprint(times.Length > 1 ? "by time" : $"{Show.Time(times[0])} in {shard.Count} bands"));
            run.RequireNoStrangers();
            var own = shard.Pieces(path, grid, times);
            pieces = [.. own.Where(piece => !File.Exists(piece.Path))];
            var text = $"Shard {shard.Index} of {shard.Count}: {pieces.Length} of its {own.Length} files are still to do.";
            inputs.Run.Tell(NoticeKind.Shard, text, pieces.Length, own.Length);
        }

        var preview = pieces.Length > 0 ? Write(pieces, content, run, isBand: pieces[0].Grid != grid) : null;
        string[] files =
            store is null ? [.. pieces.Select(piece => piece.Path)]
            : store.TryFinish() ? [path]
            : [];
        return new(files, grid, inputs.CellSizeOf(grid)) { Preview = preview };
    }

    private FieldDescription Describe(Piece piece, FieldContent content, string? fingerprint) =>
        provenance.Describe(piece, content, fingerprint) with
        {
            Precision = options.Precision,
        };

    private FieldPreview? Write(Piece[] pieces, FieldContent content, ShardedRun? run, bool isBand)
    {
        var (grid, times) = (pieces[0].Grid, pieces.SelectMany(piece => piece.Times).ToList());
        var hours = times.ConvertAll(Time.ToHours);
        using var headStart = new TerrainHeadStart(inputs, grid);
        var context = new Context(analysis, hours, start is { } known ? Time.ToHours(known) : null, loaded: provenance.Memory);
        var sampler = new Sampler(analysis, context, options.Ensemble) { MayBeEmpty = isBand };
        sampler.Predictors.Require(grid, times);
        context.Account(hours);

        var members = options.Exact ? 0 : options.Ensemble.Members;
        var preview = options is { Shard: null, Preview: true } ? new FieldPreview(analysis, grid, members, context, hours[0]) : null;

        var advance = inputs.Run.Stage("Sampling", (double)grid.Count * times.Count);
        foreach (var piece in pieces)
        {
            AtomicFile.RemoveAbandoned(piece.Path);
            using var output = piece.Part?.Invoke() ?? FieldSink.Create(piece.Path, Describe(piece, content, run?.Fingerprint));
            foreach (var (index, time) in piece.Times.Index())
            {
                provenance.Record(output, index, time, context);
                void Consume(int firstCell, Chunk? chunk, Distribution? distribution)
                {
                    headStart.Stop();
                    foreach (var (variable, layer, values) in content.Layers(chunk, distribution))
                    {
                        output.Write(variable, index, layer, firstCell, values);
                    }

                    (index == 0 ? preview : null)?.Add(firstCell, chunk, distribution);
                }

                if (options.Exact)
                {
                    sampler.Predict(grid, time, content.Levels!, (first, distribution) => Consume(first, null, distribution), advance);
                }
                else
                {
                    Distribution? Summarise(Chunk chunk) => content.Levels is { } levels ? Distribution.Of(chunk.Values, levels) : null;
                    sampler.Sample(grid, time, chunk => Consume(chunk.FirstCell, chunk, Summarise(chunk)), advance);
                }

                Provenance.Record(output, sampler.Predictors.TakeOutside());
            }

            run?.RequireNoStrangers();
            output.Commit();
            if (piece.Part is null)
            {
                inputs.Run.Written(piece.Path);
            }
        }

        sampler.TellOfRange();
        inputs.Sources.TellOfWeather();
        return preview;
    }
}
