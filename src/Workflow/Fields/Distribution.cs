using System.Numerics.Tensors;

namespace SwaGp.Workflow;

/// <summary>The levels of the quantiles and the thresholds that a summary holds.</summary>
internal sealed record Levels(double[] Quantiles, double[] Thresholds);

/// <summary>The statistics of a run of cells, from members or exact. Quantiles and exceedances are indexed [level][cell].</summary>
internal sealed record Distribution(float[] Mean, float[] Spread, float[][] Quantiles, float[][] Exceedance)
{
    public static Distribution Of(float[][] members, Levels levels)
    {
        var (all, end) = (Summary.All(members, levels.Quantiles, levels.Thresholds), 2 + levels.Quantiles.Length);
        return new(all[0], all[1], all[2..end], all[end..]);
    }

    /// <summary>From a prediction at some of so many cells, or with null at all of them. The others are missing.</summary>
    public static Distribution Exact(Prediction prediction, int[]? cells, int count, Levels levels)
    {
        float[] Scatter(float[] values)
        {
            if (cells is null)
            {
                return values;
            }

            var all = new float[count];
            Array.Fill(all, float.NaN);
            for (var index = 0; index < cells.Length; index++)
            {
                all[cells[index]] = values[index];
            }

            return all;
        }

        float[] Rounded(double[] values)
        {
            var rounded = GC.AllocateUninitializedArray<float>(values.Length);
            TensorPrimitives.ConvertTruncating<double, float>(values, rounded);
            return Scatter(rounded);
        }

        return new(
            Rounded(prediction.Mean()),
            Rounded(prediction.Spread()),
            [.. levels.Quantiles.Select(prediction.Quantile).Select(Rounded)],
            [.. levels.Thresholds.Select(prediction.RoundedExceedance).Select(Scatter)]
        );
    }
}
