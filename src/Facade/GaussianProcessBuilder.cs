namespace SwaGp;

/// <summary>Composes a <see cref="GaussianProcess"/>. Immutable: each call returns a new builder.</summary>
public sealed class GaussianProcessBuilder
{
    private readonly Parts parts;

    internal GaussianProcessBuilder()
        : this(new Parts(Mean.Zero, null, Transform.Identity, null)) { }

    private GaussianProcessBuilder(Parts parts) => this.parts = parts;

    /// <summary>Sets the prior mean of the transformed reading.</summary>
    public GaussianProcessBuilder WithMean(Mean mean) => new(parts with { Mean = mean });

    /// <summary>Sets the kernel.</summary>
    public GaussianProcessBuilder WithKernel(Kernel kernel) => new(parts with { Kernel = kernel });

    /// <summary>Sets the transform.</summary>
    public GaussianProcessBuilder WithTransform(Transform transform) => new(parts with { Transform = transform });

    /// <summary>Sets the noise.</summary>
    public GaussianProcessBuilder WithNoise(Noise noise) => new(parts with { Noise = noise });

    /// <summary>The model, untrained.</summary>
    public GaussianProcess Build()
    {
        var kernel = parts.Kernel ?? throw new SwaGpException("The model has no kernel. Give it one with WithKernel.");
        var model = new GaussianProcess(Core.GpModule.create(parts.Mean.Inner, kernel.Inner)).WithTransform(parts.Transform);
        return parts.Noise is null ? model : model.WithNoise(parts.Noise);
    }

    /// <summary>The model, trained on tasks that are each the readings of one time.</summary>
    public GaussianProcess Fit(IEnumerable<Observations> tasks, TrainingOptions? options = null) => Build().Fit(tasks, options);

    /// <summary>The model, trained with the default options, reporting after every step.</summary>
    public GaussianProcess Fit(
        IEnumerable<Observations> tasks,
        IProgress<TrainingProgress> progress,
        CancellationToken cancellation = default
    ) => Fit(tasks, TrainingOptions.Defaults.WithProgress(progress.Report).WithCancellation(cancellation));

    private sealed record Parts(Mean Mean, Kernel? Kernel, Transform Transform, Noise? Noise);
}
