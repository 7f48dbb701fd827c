using SwaGp.Cli.Options;
using SwaGp.IO;

namespace SwaGp.Cli.Inputs;

/// <summary>A table's accepted readings, with every known predictor that most of them have.</summary>
internal sealed class TrainingSet : IDisposable
{
    private readonly Call call;
    private readonly Sources sources;
    private readonly HashSet<string> sparse;

    public TrainingSet(Call call)
    {
        var paths = call.Need(Common.Tables);
        (this.call, File, Variable) = (call, Readings.Name(paths), Variable.Named(call.Get(Common.Variable)));
        var table = Readings.Table(call, paths, Variable);
        AllStations = table.Points.Stations();
        var readings = Readings.Accepted(call, table, Variable);
        if (readings.Count == 0)
        {
            throw new SwaGpException($"{File}: there is no usable reading of {Variable.Column}.");
        }

        sources = new Sources(call, table);
        var points = sources.Derive(readings.Points, PredictorSource.Standard, File);
        string[] essential = [Time.Column, "easting", "northing", .. Anchors()];
        sources.Predictors.Require(essential.Where(name => !points.Has(name)), $"{File}: ");
        readings = new Observations(Named(points), readings.Values()).Take(sources.Complete(points, essential, File, "are left out"));

        var present = PredictorSource.Standard.Where(readings.Points.Has).ToList();
        sparse = [.. present.Where(name => readings.Points.Column(name).Count(double.IsNaN) > readings.Count / 2)];
        var kept = Points.FromColumns(readings.Points.Names.Except(sparse).Select(name => (name, readings.Points.Column(name))));
        Stations = new Observations(kept.WithStations(readings.Points.Stations()!), readings.Values());
    }

    public string File { get; }

    public Variable Variable { get; }

    /// <summary>The station of each of the table's rows, before any was left out.</summary>
    public string[]? AllStations { get; }

    /// <summary>One reading a station and time: for a vector, its speed.</summary>
    public Observations Stations { get; }

    /// <summary>A preset for these readings. The user is told what it has to do without.</summary>
    public (GaussianProcess Model, TrainingOptions Training) Prepare(string name)
    {
        var preset = Preset.Create(name, Variable.Name, Stations.Points);
        if (preset.LeftOut.Count > 0)
        {
            var causes = preset.LeftOut.GroupBy(WhyLeftOut).Select(group => $"{string.Join(", ", group)} ({group.Key})");
            call.Terminal.Notice($"{name} leaves out {string.Join("; ", causes)}.");
        }

        return (sources.Noted(preset.Model, Stations.Points).WithThreads(Common.ThreadCount(call)), preset.Training);
    }

    /// <summary>The readings that have the predictors of all the models, as the models take them.</summary>
    public Observations For(IEnumerable<GaussianProcess> models)
    {
        var names = models.SelectMany(model => model.Predictors).Except([WindVector.Column]);
        return Readings.ForModel(Stations.Take(sources.Complete(Stations.Points, names, File, "are left out")), Variable);
    }

    public void Dispose() => sources.Dispose();

    /// <summary>Unnamed stations are told apart by their position.</summary>
    private static Points Named(Points points) =>
        points.Stations() is not null
            ? points
            : points.WithStations(points.Column("easting").Zip(points.Column("northing"), (x, y) => $"{x:0} {y:0}"));

    private string WhyLeftOut(string name) =>
        sparse.Contains(name) ? "missing in most rows"
        : Stations.Points.Has(name) ? "too few distinct values"
        : sources.Predictors.WhyAbsent(name).Replace(" (", ": ").Replace(")", "");

    /// <summary>A predictor from each source that was given. Readings outside a source are left out, rather than the source.</summary>
    private IEnumerable<string> Anchors()
    {
        string[] scales = ["tpi_500", "tpi_2000", "tpi_8000"],
            fields = [Variable.Forecast, "nwp_wind", "nwp_gust"];
        if (sources.Predictors.Terrain is { } terrain)
        {
            yield return scales.FirstOrDefault(terrain.Supports, scales[^1]);
        }

        if (sources.Predictors.Weather is { } weather)
        {
            yield return fields.FirstOrDefault(name => Derivation.ModelInputs(name).All(input => weather.Has(input.Quantity)), fields[0]);
        }
    }
}
