namespace SwaGp.Compute;

/// <summary>The evaluators walk their arrays with pointers, so every size is checked first. A failure is a fault of the caller's code.</summary>
internal static class PlanChecks
{
    public static FieldPlan Checked(this FieldPlan plan)
    {
        Require(plan.Members >= 0, "a negative number of members");
        CheckRows(plan, plan.MeanRow);
        foreach (WaveTerm wave in plan.Waves)
        {
            CheckRows(plan, wave.PhaseRows);
            CheckSize(wave.Frequencies, wave.Count, wave.PhaseRows.Length);
            CheckSize(wave.CosWeights, wave.Count, plan.Members);
            CheckSize(wave.SinWeights, wave.Count, plan.Members);
            if (wave.Factors is { } factors)
            {
                int blocks = VectorEvaluator.RoundUp(wave.Count, HadamardWeights.Frequencies) / HadamardWeights.Frequencies;
                CheckSize(factors.Diagonal, blocks, HadamardWeights.Size);
                CheckSize(factors.Picks, blocks, plan.Members);
                double[][] halves = [.. factors.Diagonal.Select(Math.Abs).Chunk(HadamardWeights.Frequencies)];
                Require(halves.Chunk(2).All(block => block[0].SequenceEqual(block[1])), "a cosine and a sine of unlike weights");
            }

            foreach (Amplitude amplitude in wave.Exponent is null ? wave.Amplitudes : [.. wave.Amplitudes, wave.Exponent])
            {
                CheckRows(plan, amplitude.Rows);
                CheckSize(amplitude.Vectors, wave.Count, amplitude.Rows.Length);
            }
        }

        if (plan.Update is { } update)
        {
            CheckSize(update.Stations, plan.Rows, update.Count);
            CheckSize(update.Weights, update.Count, plan.Members);
        }

        return plan;
    }

    public static MarginalPlan Checked(this MarginalPlan plan)
    {
        Require(plan.Update.Count > 0, "no stations");
        CheckSize(plan.Update.Stations, plan.Rows, plan.Update.Count);
        CheckSize(plan.Update.Weights, plan.Update.Count, 1);
        CheckSize(plan.Inverse, plan.Update.Count, plan.Update.Count);
        return plan;
    }

    public static Skeleton Checked(this Skeleton skeleton, int members)
    {
        CheckSize(skeleton.Weights, skeleton.Stations.Length, members);
        return skeleton;
    }

    public static void CheckCall(this FieldPlan plan, ReadOnlySpan<double> rows, int count, float[][] fields, int offset)
    {
        plan.CheckCall(rows, count);
        Require(offset >= 0 && fields.Length >= plan.Members, "a negative offset, or fewer fields than members");
        for (int member = 0; member < plan.Members; member++)
        {
            Require(fields[member].Length - offset >= count, "a field that is too short");
        }
    }

    public static void CheckCall(this FieldPlan plan, ReadOnlySpan<double> rows, int count) =>
        Require(count >= 0 && rows.Length >= (long)plan.Rows * count, "too few values for its rows");

    private static void CheckRows(FieldPlan plan, params ReadOnlySpan<int> rows)
    {
        foreach (int row in rows)
        {
            Require((uint)row < plan.Rows, "a row that the plan does not have");
        }
    }

    private static void CheckSize(Array matrix, int rows, int columns) =>
        Require(rows >= 0 && matrix.Length == (long)rows * columns, "a matrix of the wrong size");

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new ArgumentException($"The field evaluator was given {fault}.");
        }
    }
}
