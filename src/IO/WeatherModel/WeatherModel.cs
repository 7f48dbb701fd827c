using static SwaGp.IO.WeatherQuantity;

namespace SwaGp.IO;

/// <summary>
/// A weather model's output in NetCDF, Zarr or GRIB files, interpolated in space and linearly in time. It shows one member, and at each
/// time the latest run; <see cref="View"/> shows any other. Fields are read when they are needed, so years of hours fit.
/// Safe for many threads.
/// </summary>
public sealed class WeatherModel : IDisposable
{
    private readonly ModelFiles files;
    private readonly double? run;
    private Dictionary<WeatherQuantity, ModelSeries?> series = [];
    private bool ownsFiles;

    private WeatherModel(ModelFiles files, double? run, int? member) => (this.files, this.run, Member) = (files, run, member);

    /// <summary>The ensemble member that is read, or null if the files have no members.</summary>
    public int? Member { get; }

    /// <summary>The start of the one run that is read, or null if each time comes from the latest run that has it.</summary>
    public DateTime? Run => run is { } hours ? Time.FromHours(hours) : null;

    /// <summary>The numbers of the files' members, in order. There are none unless it is an ensemble.</summary>
    public IReadOnlyList<int> Members => Catalogue.Members.AsReadOnly();

    /// <summary>The starts of the files' runs, in order. A file that states no run counts as one that starts at its first time.</summary>
    public IReadOnlyList<DateTime> Runs => Array.ConvertAll(Catalogue.Runs, Time.FromHours);

    /// <summary>
    /// What was left out, stood in or looks wrong, in this and all other views. It grows as fields are read, so ask last.
    /// </summary>
    public IReadOnlyList<string> Notices
    {
        get
        {
            lock (files.Gate)
                return Catalogue.Notices.Lines;
        }
    }

    internal Mesh Mesh => Catalogue.Mesh;

    /// <summary>How many fields have been read from the files so far.</summary>
    internal int FieldsRead => files.FieldsRead;

    private ModelCatalogue Catalogue => files.Catalogue;

    /// <summary>Opens one file.</summary>
    public static WeatherModel Open(string path, WeatherModelOptions? options = null) => Open([path], options);

    /// <summary>
    /// Opens files on one grid, in any order, as they are or in archives. They may be split by time, variable, run or member.
    /// The grid file of an unstructured grid is one of them.
    /// </summary>
    public static WeatherModel Open(IEnumerable<string> paths, WeatherModelOptions? options = null)
    {
        var files = new ModelFiles(options ?? new());
        try
        {
            files.Index(paths);
            return Of(files);
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    /// <summary>Whether a file is NetCDF, Zarr or GRIB, or an archive with such a file.</summary>
    public static bool IsModelFile(string path)
    {
        using var archives = new Archives();
        return archives.Open(path).Any(file => GridFile.FormatOf(file) != GridFormat.Unknown);
    }

    /// <summary>
    /// What is recognised in a model's files, as named lines for a person: the grid, runs, members, variables and first values.
    /// </summary>
    public static IReadOnlyList<(string Name, string Value)> Describe(IEnumerable<string> paths, WeatherModelOptions? options = null)
    {
        using var files = new ModelFiles(options ?? new());
        files.Index(paths);
        return [.. ModelDescription.Lines(files)];
    }

    /// <summary>
    /// One run, one member or both, where null keeps what this model shows. A view shares the open files and the located places, and costs
    /// next to nothing. Its <see cref="Times"/> are the run's valid times. It need not be disposed of, and ends with the model.
    /// </summary>
    public WeatherModel View(DateTime? run = null, int? member = null)
    {
        RequireMember(files, member);
        return ViewAt(run is { } start ? Time.ToHours(start) : null, Members.Count == 0 ? null : member)
            ?? throw new SwaGpException(NoRun(Time.ToHours(run!.Value)));
    }

    /// <summary>Whether the files hold the quantity, or what it follows from.</summary>
    public bool Has(WeatherQuantity quantity) => Find(quantity) is not null;

    /// <summary>The times of a quantity's fields, in order. The elevation holds at all times, and has none.</summary>
    public IReadOnlyList<DateTime> Times(WeatherQuantity quantity) =>
        quantity == Elevation ? [] : Array.ConvertAll(SeriesOf(quantity).Times, Time.FromHours);

    /// <summary>Whether a time is one of the quantity's steps, or lies between two that no gap divides.</summary>
    public bool Covers(WeatherQuantity quantity, DateTime time) => Bracket(quantity, Time.ToHours(time)).Step >= 0;

    /// <summary>
    /// The start of the run behind a quantity at a time; between two steps, the later of their runs. Null if the time is not covered,
    /// or the files state no run.
    /// </summary>
    public DateTime? RunAt(WeatherQuantity quantity, DateTime time) =>
        quantity != Elevation && Sources(quantity, time) is [_, ..] fields && fields.All(field => field.Variable.StatesRun)
            ? Time.FromHours(fields.Max(field => field.RunStart))
            : null;

    /// <summary>
    /// The time over which the gust at a time is the maximum, and zero for the gust of an instant; between two steps, the longer of theirs.
    /// Null if the time is not covered, or the files do not say.
    /// </summary>
    public TimeSpan? GustInterval(DateTime time) =>
        Sources(Gust, time) is [_, ..] fields && fields.All(field => field.Interval is not null)
            ? TimeSpan.FromSeconds(Math.Round(3600 * fields.Max(field => field.Interval!.Value)))
            : null;

    /// <summary>Finds places, in degrees east and north, on the model's grid.</summary>
    public ModelPlaces Locate(double[] longitudes, double[] latitudes) => new(Mesh, longitudes, latitudes);

    /// <summary>
    /// A quantity at the places. It is NaN at those that are not inside the model, and beside its missing or impossible values.
    /// A time that the model does not cover is refused.
    /// </summary>
    public double[] Read(WeatherQuantity quantity, DateTime time, ModelPlaces places)
    {
        if (places.Mesh != Mesh)
            throw new SwaGpException("The places were located on another weather model. Locate them on this one.");
        if (quantity == WindDirection || (quantity == WindSpeed && !Stores(WindSpeed) && Has(U)))
            return
            [
                .. Read(U, time, places)
                    .Zip<double, double, double>(Read(V, time, places), quantity == WindSpeed ? Wind.Speed : Wind.Direction),
            ];
        var (values, hours) = (new double[places.Count], Time.ToHours(time));
        _ = SeriesOf(quantity);
        places.Weights.Sample(Frame(quantity, hours) ?? throw new SwaGpException(Uncovered(quantity, hours)), 0, values);
        return values;
    }

    /// <summary>Closes the files, unless this is a view.</summary>
    public void Dispose()
    {
        if (ownsFiles)
            files.Dispose();
    }

    /// <summary>The model of files that have been indexed.</summary>
    internal static WeatherModel Of(ModelFiles files)
    {
        var catalogue = files.Catalogue;
        catalogue.Settle(files.Label);
        RequireMember(files, catalogue.Options.Member);
        var model = new WeatherModel(files, null, catalogue.Members is [var lowest, ..] ? catalogue.Options.Member ?? lowest : null);
        WeatherQuantity[] weather = [Gust, U, WindSpeed, Temperature];
        catalogue.RequireUse(files.Label, weather.Count(model.Stores) > 0);
        var gusts = model
            .Find(Gust)
            ?.Candidates.Select(each => each[0].Field)
            .Where(field => field.Interval is not null && !field.IsFirstGust);
        if (gusts?.Select(field => field.Interval).Distinct().ToList() is [_, _, ..] mixed)
            catalogue.Notices.Add(
                $"The weather model's gusts are {ModelDescription.Intervals(mixed)}. The longer the time, the higher they are."
            );
        (model.ownsFiles, files.Views[(null, model.Member)]) = (true, new(files, null, model.Member) { series = model.series });
        return model;
    }

    /// <summary>The view of a run, by its start in hours, or this model for NaN. Null if there is no such run.</summary>
    internal WeatherModel? OfRun(double start) => double.IsNaN(start) ? this : ViewAt(start, null);

    private WeatherModel? ViewAt(double? start, int? member)
    {
        var (runs, chosen) = (Catalogue.Runs, run);
        if (start is { } hours)
        {
            var index = Array.BinarySearch(runs, hours - Time.Tolerance) is var found && found < 0 ? ~found : found;
            if (index == runs.Length || !(Math.Abs(runs[index] - hours) < 1.0 / 3600))
                return null;
            chosen = runs[index];
        }
        lock (files.Gate)
        {
            var key = (chosen, member ?? Member);
            return files.Views.TryGetValue(key, out var view) ? view : files.Views[key] = new(files, chosen, member ?? Member);
        }
    }

    /// <summary>Whether a quantity has fields of its own.</summary>
    internal bool Stores(WeatherQuantity quantity) => Own(quantity == V ? U : quantity) is not null;

    internal string WhyNot(WeatherQuantity quantity) =>
        (
            quantity is U or V or WindDirection
                ? $"{Catalogue.WhyNot(U)} together with the northward one, nor speed with direction"
                : Catalogue.WhyNot(quantity)
        ) + InRun;

    internal string NoRun(double start) =>
        $"The weather model has no run that starts at {Time.Format(start)}. "
        + $"Its runs, the latest first, are: {GridFile.Listed(Catalogue.Runs.Reverse().Select(Time.Format), 6)}.{Hidden}";

    internal string Uncovered(WeatherQuantity quantity, double hours)
    {
        var times = Find(quantity)?.Times;
        var cause =
            times is null ? "it has none at all"
            : hours > times[0] && hours < times[^1]
                ? $"the files have a gap from {Time.Format(times.Last(time => time < hours))} "
                    + $"to {Time.Format(times.First(time => time > hours))}"
            : $"the files run from {Time.Format(times[0])} to {Time.Format(times[^1])}";
        var advice =
            quantity == Gust && Catalogue.Fields(Gust, run, Member).Any(field => field.IsEmpty && Math.Abs(field.Time - hours) < 1e-6)
                ? "A run's first gust is a maximum over no time. Add an earlier run."
                : "Add the file for that time.";
        return $"The weather model has no {ModelNames.Describe(quantity)} for {Time.Format(hours)}{InRun}: {cause}. {advice}{Hidden}";
    }

    /// <summary>The fields on either side of a time, or null if it is not covered. With a scale, their neighbourhood means.</summary>
    internal ModelFrame? Frame(WeatherQuantity quantity, double hours, int kilometres = 0)
    {
        var (step, fraction) = Bracket(quantity, hours);
        if (step < 0)
            return null;
        lock (files.Gate)
        {
            var steps = SeriesOf(quantity);
            var earlier = files.Values(steps, step, quantity, kilometres);
            return new(earlier, fraction == 0 ? earlier : files.Values(steps, step + 1, quantity, kilometres), fraction);
        }
    }

    /// <summary>The series that a quantity comes from. Both wind components, and what follows from them, are kept under U.</summary>
    internal ModelSeries? Find(WeatherQuantity quantity) =>
        quantity switch
        {
            V or WindDirection => Own(U),
            WindSpeed => Own(WindSpeed) ?? Own(U),
            _ => Own(quantity),
        };

    private string InRun => run is { } start ? $" in the run of {Time.Format(start)}" : "";

    private string Hidden => Catalogue.HidesRuns ? " Later runs are hidden by WeatherModelOptions.LatestRun." : "";

    private static void RequireMember(ModelFiles files, int? member)
    {
        var members = files.Catalogue.Members;
        if (member is { } wanted && !members.Contains(wanted) && (members.Length > 0 || wanted != 0))
            throw new SwaGpException(
                $"{files.Label}: there is no member {wanted}. The members are: {GridFile.Listed(members.Select(each => $"{each}"))}."
            );
    }

    private ModelSeries? Own(WeatherQuantity quantity)
    {
        lock (files.Gate)
        {
            if (series.TryAdd(quantity, null) && quantity != WindDirection)
                Catalogue.Try(quantity, () => series[quantity] = ModelSeries.Of(files, quantity, run, Member));
            return series[quantity];
        }
    }

    private ModelSeries SeriesOf(WeatherQuantity quantity) =>
        Find(quantity) ?? throw new SwaGpException($"Nothing to read: {WhyNot(quantity)}. Add its file, or name its variable.");

    private (int Step, double Fraction) Bracket(WeatherQuantity quantity, double hours) =>
        Find(quantity) is not { } steps ? (-1, 0)
        : quantity == Elevation ? (0, 0)
        : Interpolation.Bracket(hours, steps.Times);

    /// <summary>The one or two fields behind a time. They are read only where there is a choice, which their values may settle.</summary>
    private ModelField[] Sources(WeatherQuantity quantity, DateTime time)
    {
        var (step, fraction) = Bracket(quantity, Time.ToHours(time));
        ModelField Source(int index) =>
            SeriesOf(quantity).Candidates[index] is [var only] ? only.Field : files.Slice(SeriesOf(quantity), index).Source;
        lock (files.Gate)
            return step < 0 ? [] : [.. Enumerable.Range(step, fraction == 0 ? 1 : 2).Select(Source)];
    }
}
