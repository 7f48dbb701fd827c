using Transforms = SwaGp.Core.TransformModule;

namespace SwaGp;

/// <summary>An increasing map z = T(y) from readings to the scale on which they are Gaussian.</summary>
public sealed class Transform
{
    internal Transform(Core.Transform inner) => Inner = inner;

    internal Core.Transform Inner { get; }

    /// <summary>z = y</summary>
    public static Transform Identity => new(Transforms.identity);

    /// <summary>z = −log(a/y − c)/b, with constants that training fits to its readings. Until then they are the paper's.</summary>
    public static Transform Gust => new(Transforms.gust);

    /// <summary>z = (y − mean)/deviation of the training readings.</summary>
    public static Transform Standardise => new(Transforms.standardise);

    /// <summary>z = log y. A reading under half the least positive training reading is moved there and counted.</summary>
    public static Transform Log => new(Transforms.log);

    /// <summary>z = −log(a/y − c)/b. A reading under T⁻¹(−5), or over 99% of the ceiling a/c, is moved there and counted.</summary>
    public static Transform GustWith(double a, double b, double c) => new(Transforms.gustWith(a, b, c));

    /// <summary>z = (y^λ − 1)/λ for λ ≥ 0, with the floor of <see cref="Log"/>.</summary>
    public static Transform BoxCox(double lambda) => new(Transforms.boxCox(lambda));

    /// <summary>An increasing function and its inverse, which may hold learned parameters and read predictors.</summary>
    public static Transform Custom(Func<Features, Features> forward, Func<Features, Features> inverse) =>
        new(Transforms.custom(Features.Lower(forward), Features.Lower(inverse)));

    /// <summary>z = sinh(δ asinh y − ε), for values of order 1, with ε = tanh u₀ and δ = exp(tanh(u₁)/2) from two features u.</summary>
    public static Transform Learned(Features features) => new(Transforms.learned(features.Inner));

    /// <summary>This transform, then the next.</summary>
    public Transform AndThen(Transform next) => new(Transforms.andThen(next.Inner, Inner));

    /// <summary>T(y) of each reading, for a transform that reads no predictor.</summary>
    public double[] Forward(params double[] readings) => Transforms.forward(readings, Inner);

    /// <summary>T⁻¹(z) of each value, for a transform that reads no predictor.</summary>
    public double[] Inverse(params double[] values) => Transforms.inverse(values, Inner);
}
