using System.CommandLine;
using SwaGp.Cli.Figures;
using SwaGp.Cli.Options;

namespace SwaGp.Cli.Commands;

internal sealed class SampleCommand()
    : ToolCommand(
        "sample",
        "Write an ensemble of fields on a DEM's grid, and a picture of it.",
        "swagp sample model.json --context stations.csv --dem dem.tif --nwp model/*.nc --time 2024-10-19T14:00Z --out field.nc",
        [
            Common.ModelFile,
            Out,
            .. Times.Options,
            .. ContextFlags.Options,
            .. FieldFlags.Options,
            NoPicture,
            .. MapFlags.Options,
            Common.Caption,
            .. SourceFlags.Options,
        ]
    )
{
    private static readonly Option<string> Out = Flag.Text(
        "--out",
        "FIELD.nc",
        "The NetCDF file to write, FIELD.zarr for a compressed Zarr store, or FIELD.tif for a summary in GeoTIFF.",
        required: true
    );
    private static readonly Period Times = new("The time of the field, in UTC unless it has an offset.", required: true);
    private static readonly Option<bool> NoPicture = Flag.Switch("--no-picture", "Draw no FIELD.png of the first time.");

    public override void Run(Call call)
    {
        var (path, times) = (Path.TrimEndingDirectorySeparator(call.Need(Out)), Times.Read(call));
        var options = FieldFlags.Read(call) with { Preview = !call.Get(NoPicture) };
        call.RequireWritable(path, Out);
        var model = GaussianProcess.Load(call.Need(Common.ModelFile));
        if (Common.ThreadCount(call) > 1)
        {
            Rehearsal.Start(model, options.Exact);
        }

        using var sources = SourceFlags.Open(call);
        var analysis = ContextFlags.Open(call, model, sources);
        if (options is { Preview: true, Shard: null })
        {
            // Found while the model is conditioned, which leaves cores idle.
            _ = Task.Run(() => Typefaces.Installed);
        }

        var field = call.Terminal.WithBar(() => analysis.Write(path, times, options));
        if (field.Preview is { } preview)
        {
            var source = options.Exact ? "Exact distribution" : $"{options.Ensemble.Members} members";
            var cells = $"{field.Grid.Columns} × {field.Grid.Rows} cells of {field.CellSize:0} m";
            var basis = preview.StationsUsed > 0 ? $"given {preview.StationsUsed} stations" : "WITHOUT STATIONS: this is the prior";
            var run = preview.Run is { } start ? $": {RunMarks.Name(start, times[0], times[0])}" : "";
            var titles = new Titles(
                $"{analysis.Variable.Label} at {times[0]:yyyy-MM-dd HH:mm} UTC{run}",
                $"{source} on {cells}, {basis}",
                options.Caption ?? ""
            );
            Maps.Figure(preview, titles, MapFlags.Read(call, analysis.Variable)).Save(Path.ChangeExtension(path, ".png"));
            call.Terminal.Written(Path.ChangeExtension(path, ".png"));
        }
    }
}
