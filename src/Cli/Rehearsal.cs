namespace SwaGp.Cli;

/// <summary>
/// Conditioning and sampling are compiled when first used, which takes half a second of one core. A rehearsal on made-up numbers
/// has that done on a spare core while the files are read. Nothing of its result is used.
/// </summary>
internal static class Rehearsal
{
    private const int Places = 40;

    /// <summary>A failure stays in the task: the real work meets it again, if it matters.</summary>
    public static void Start(GaussianProcess model, bool exact) =>
        _ = Task.Factory.StartNew(() => Run(model.WithThreads(1), exact), TaskCreationOptions.LongRunning);

    private static void Run(GaussianProcess model, bool exact)
    {
        var random = new Random(0);
        double[] Column() => [.. Enumerable.Range(0, Places).Select(_ => 1 + random.NextDouble())];
        var points = Points.FromColumns(model.Predictors.Select(name => (name, Column())));
        var posterior = model.Condition(new Observations(points, Column()));
        if (exact)
        {
            posterior.PredictField(points);
        }
        else
        {
            posterior.Sample(11, 0, PathOptions.Defaults.WithDevice(Device.Cpu)).At(points);
        }
    }
}
