using Timelines = SwaGp.Core.TimelineModule;

namespace SwaGp;

/// <summary>Readings of many times, in hours since 1970. A model of time is given a window of them; any other, one time.</summary>
public sealed class Timeline
{
    internal Timeline(Core.Timeline inner) => Inner = inner;

    internal Core.Timeline Inner { get; }

    /// <summary>Indexes the readings that are present by their "time" column. A window holds 10 times.</summary>
    public Timeline(Observations observations)
        : this(Timelines.create(observations.Inner)) { }

    /// <summary>The seed of a time's members. A model of time keeps one seed, which makes them coherent. Any other draws afresh.</summary>
    public static long Seed(GaussianProcess model, double time, long seed) =>
        Timelines.seed(model.Inner, time, Core.Seed.NewSeed(seed)).Item;

    /// <summary>The times that have readings, earliest first.</summary>
    public double[] Times() => Timelines.times(Inner);

    /// <summary>Sets the most times in a window.</summary>
    public Timeline WithWindow(int times) => new(Timelines.withWindow(times, Inner));

    /// <summary>Only what had been read by the given time: predictions for later times are nowcasts.</summary>
    public Timeline Until(double time) => new(Timelines.until(time, Inner));

    /// <summary>The readings of one time.</summary>
    public Observations At(double time) => new(Timelines.at(time, Inner));

    /// <summary>The readings to condition a model on for a time. A window is dense near the time and ever sparser away from it.</summary>
    public Observations Context(GaussianProcess model, double time) => new(Timelines.context(model.Inner, time, Inner));

    /// <summary>The tasks to train a model on: each time alone, or for a model of time three pairs of neighbouring times.</summary>
    public Observations[] Tasks(GaussianProcess model) => [.. Timelines.tasks(model.Inner, Inner).Select(task => new Observations(task))];

    /// <summary>The process at points of any times, each given the context of its time.</summary>
    public Prediction Predict(GaussianProcess model, Points points) => new(Timelines.predict(model.Inner, points.Inner, Inner));

    /// <summary>New readings at points of any times, each given the context of its time.</summary>
    public Prediction PredictReadings(GaussianProcess model, Points points) =>
        new(Timelines.predictReadings(model.Inner, points.Inner, Inner));

    /// <summary>Members at points of any times, as [member][point], each time given its context.</summary>
    public float[][] Sample(GaussianProcess model, Points points, int members, long seed, PathOptions? options = null) =>
        Timelines.sample((options ?? PathOptions.Defaults).Inner, members, Core.Seed.NewSeed(seed), model.Inner, points.Inner, Inner);
}
