using System.CommandLine;
using SwaGp.Cli.Options;

namespace SwaGp.Cli.Inputs;

/// <summary>The readings that a trained model is conditioned on.</summary>
internal sealed class Context
{
    public static readonly Option<string[]> Tables = Flag.Files(
        "--context",
        "TABLE",
        "Station readings to condition on. Without them: the prior."
    );

    private static readonly Option<DateTime?> Until = Flag.Time(
        "--until",
        "Use no later reading. With a space-time model, later times are then nowcasts."
    );
    private static readonly Option<int> Window = Flag.Whole(
        "--window",
        10,
        1,
        1000,
        "The most times that a space-time model is conditioned on."
    );
    private static readonly Option<bool> DropSuspects = Flag.Switch(
        "--drop-suspects",
        "Leave out the readings that the other stations contradict."
    );

    private readonly Call call;
    private readonly GaussianProcess model;

    /// <summary>Reads what the model needs for the given times, in hours since 1970.</summary>
    public Context(Call call, Sources sources, GaussianProcess model, IEnumerable<double> times)
    {
        (this.call, this.model) = (call, model);
        var variable = Variable.Of(model);
        if (call.All(Tables) is { Length: > 0 } paths)
        {
            var file = Readings.Name(paths);
            call.Terminal.Notice(model.IsPointwise ? [$"A pointwise model such as nnpp takes no notice of {file}. The result is its prior."] : []);
            var readings = Readings.Accepted(call, Readings.Table(call, paths, variable, model), variable);
            readings = Relevant(
                readings.Points.Has(Time.Column) ? readings : throw new SwaGpException($"{file}: there is no column of times."),
                times
            );
            var points = sources.DeriveNeeded(readings.Points, file);
            Stations = new Observations(points, readings.Values()).Take(sources.Complete(points, sources.Needed, file, "are left out"));
        }

        if (call.Get(DropSuspects) && Stations.Count > 0)
        {
            var suspects = CrossCheck.Suspects(
                model,
                Readings.ForModel(Stations, variable),
                CrossCheck.Deviations,
                CrossCheck.GapFor(variable.Name)
            );
            var rows = suspects.Select(suspect => suspect.Row % Stations.Count).ToHashSet();
            call.Terminal.Notice($"{rows.Count} of {Stations.Count} readings are contradicted by the other stations, and are left out.");
            Stations = Stations.Where(row => !rows.Contains(row));
        }

        Timeline = Over(Stations);
    }

    public static Option[] Options => [Tables, Until, Window, DropSuspects];

    /// <summary>One reading a station and time, with its predictors: for a vector, its speed.</summary>
    public Observations Stations { get; } = Observations.None;

    public Timeline Timeline { get; }

    /// <summary>The timeline of some of the <see cref="Stations"/>.</summary>
    public Timeline Over(Observations readings) =>
        new Timeline(Readings.ForModel(readings, Variable.Of(model))).WithWindow(call.Get(Window));

    /// <summary>Says at which times there is nothing to condition on, although readings were given.</summary>
    public void NoticeGaps(IReadOnlyCollection<double> times)
    {
        if (call.All(Tables).Length > 0 && times.Where(time => Timeline.Context(model, time).Count == 0).ToList() is [var first, ..] gaps)
        {
            var when =
                gaps.Count > 1
                    ? $"{gaps.Count} of {times.Count} times, the first {Common.Show(Time.FromHours(first))}"
                    : Common.Show(Time.FromHours(first));
            call.Terminal.Notice($"The context has no reading for {when}. There the result is the prior.");
        }
    }

    private static long Seconds(double hours) => (long)Math.Round(3600 * hours);

    /// <summary>Predictors are derived only for the readings that can matter, so a long table needs no long weather model.</summary>
    private Observations Relevant(Observations readings, IEnumerable<double> times)
    {
        var (hours, wanted) = (readings.Points.Column(Time.Column), times.Select(Seconds).ToHashSet());
        var last = call.Get(Until) is { } until ? Seconds(Time.ToHours(until)) : long.MaxValue;
        return readings.Where(row => Seconds(hours[row]) <= last && (model.IsTemporal || wanted.Contains(Seconds(hours[row]))));
    }
}
