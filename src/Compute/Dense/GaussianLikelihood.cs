using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>−log N(residual | 0, A) with A = K + diag(noise), and its slopes, as one operation.</summary>
internal static unsafe class GaussianLikelihood
{
    [ThreadStatic]
    private static Workspace workspace;

    /// <summary>
    /// The kernel and its slope are triangles of pairs. With α = A⁻¹·residual, the slope by a stored entry is (A⁻¹ − ααᵀ)ᵢⱼ,
    /// and half of that on the diagonal; the slope by the residual is α. Gives −1, or the first pivot that is not positive.
    /// </summary>
    public static int Evaluate(
        int n,
        ReadOnlySpan<double> kernel,
        ReadOnlySpan<double> noise,
        ReadOnlySpan<double> residual,
        out double loss,
        Span<double> kernelSlope,
        Span<double> noiseSlope,
        Span<double> residualSlope
    )
    {
        Doubles.Require(kernel, PairLayout.RowStart(n));
        Doubles.Require(kernelSlope, PairLayout.RowStart(n));
        Doubles.Require(residual, n);
        Doubles.Require(residualSlope, n);
        fixed (
            double* k = kernel,
                r = residual,
                slope = kernelSlope,
                alpha = residualSlope
        )
        {
            return Doubles.Width switch
            {
                8 => Evaluate<Doubles512>(n, k, noise, r, out loss, slope, noiseSlope, alpha),
                4 => Evaluate<Doubles256>(n, k, noise, r, out loss, slope, noiseSlope, alpha),
                _ => Evaluate<Doubles128>(n, k, noise, r, out loss, slope, noiseSlope, alpha),
            };
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static int Evaluate<T>(
        int n,
        double* kernel,
        ReadOnlySpan<double> noise,
        double* residual,
        out double loss,
        double* slope,
        Span<double> noiseSlope,
        double* alpha
    )
        where T : unmanaged, IDoubles<T>
    {
        var factors = new InverseFactor<T>(n, ref workspace);
        if (factors.Eliminate(kernel, noise, out var logDeterminant) is >= 0 and var pivot)
        {
            loss = double.NaN;
            return pivot;
        }

        loss = 0.5 * (factors.Solve(residual, alpha) + logDeterminant + (n * Math.Log(2 * Math.PI)));
        factors.InverseLessOuter(slope);
        for (var i = 0; i < n; i++)
        {
            var row = slope + PairLayout.RowStart(i);
            var half = noiseSlope[i] = 0.5 * row[i];
            for (var j = i & -T.Count; j <= (i | (PairLayout.Padding - 1)); j += T.Count)
            {
                T.Store(row + j, T.Load(row + j) & T.First(i - j));
            }

            row[i] = half;
        }

        return -1;
    }
}
