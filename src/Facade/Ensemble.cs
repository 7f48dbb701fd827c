namespace SwaGp;

/// <summary>Drawn members. Each is a function, with the same value at a point whatever else is asked with it.</summary>
public sealed class Ensemble
{
    internal Ensemble(Core.Ensemble inner) => Inner = inner;

    internal Core.Ensemble Inner { get; }

    /// <summary>The number of members.</summary>
    public int Members => Core.Paths.members(Inner);

    /// <summary>What evaluates the members, such as "CPU, AVX-512".</summary>
    public string Device => Core.Paths.device(Inner);

    /// <summary>What a user should know of these members, such as a spread over 12% off the exact posterior's.</summary>
    public IReadOnlyList<string> Notices => [.. Core.Paths.noticesOf(Inner)];

    /// <summary>The members at the points, as [member][point]. A point with a missing predictor gets NaN.</summary>
    public float[][] At(Points points) => Core.Paths.at(points.Inner, Inner);

    /// <summary>Writes member m at point p to fields[m][p]. The arrays may be longer, so that one set serves every chunk of a grid.</summary>
    public void Fill(Points points, float[][] fields) => Core.Paths.fill(fields, points.Inner, Inner);

    /// <summary>The same members in float64, on the CPU: slower, and the reference for <see cref="At"/>.</summary>
    public double[][] AtFloat64(Points points) => Core.Paths.atFloat64(points.Inner, Inner);
}

/// <summary>How members are drawn. Immutable: start from <see cref="Defaults"/>.</summary>
public sealed class PathOptions
{
    internal PathOptions(Core.PathOptions inner) => Inner = inner;

    internal Core.PathOptions Inner { get; }

    /// <summary>2048 features, on the best device, of the process with its white terms and without the readings' noise.</summary>
    public static PathOptions Defaults => new(Core.Paths.defaults);

    /// <summary>Sets the number of Fourier features, shared between the kernel's terms.</summary>
    public PathOptions WithFeatures(int features) => new(Core.Paths.withFeatures(features, Inner));

    /// <summary>Sets the device.</summary>
    public PathOptions WithDevice(Device device) => new(Core.Paths.withDevice(device.Inner(), Inner));

    /// <summary>Sets the threads that evaluate the members (default: the model's). 1 suits a caller who shares out the chunks.</summary>
    public PathOptions WithThreads(int threads) => new(Core.Paths.withThreads(threads, Inner));

    /// <summary>Says that the points will be a grid's cells of this size in metres, side by side. A fine grid is then faster.</summary>
    public PathOptions WithCellSize(double metres) => new(Core.Paths.withCellSize(metres, Inner));

    /// <summary>Gives every feature a normal weight, as in the paper. The default weights of ±1 give the same mean and covariance in half the time.</summary>
    public PathOptions WithGaussianWeights() => new(Core.Paths.withGaussianWeights(Inner));

    /// <summary>Leaves out the kernel's white terms: smoother maps, with too little spread for a point.</summary>
    public PathOptions WithoutWhite() => new(Core.Paths.withoutWhite(Inner));

    /// <summary>Draws new readings, noise included, rather than the process itself. Replicates have noise of their own.</summary>
    public PathOptions OfReadings() => new(Core.Paths.ofReadings(Inner));

    /// <summary>What a user should know before drawing a model's members with these options.</summary>
    public IReadOnlyList<string> Notices(GaussianProcess model) => [.. Core.Paths.notices(Inner, model.Inner)];
}
