namespace SwaGp.Compute;

/// <summary>How an array covers the rows and columns of a <see cref="FusedLoop"/>.</summary>
[Flags]
internal enum Varies
{
    Never = 0,
    ByRow = 1,
    ByColumn = 2,
    ByBoth = ByRow | ByColumn,
}

/// <summary>An operation on earlier values, numbered from the inputs on through the steps. A unary one has B equal to A.</summary>
internal readonly record struct LoopStep(Op Op, int A, int B)
{
    public bool IsBinary => Op is Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Min or Op.Max;
}

/// <summary>A value that is stored whole, or as the sum of each row.</summary>
internal readonly record struct LoopOutput(int Value, bool IsSummed);

/// <summary>What a <see cref="FusedLoop"/> computes.</summary>
internal sealed record LoopPlan(Varies[] Inputs, LoopStep[] Steps, LoopOutput[] Outputs)
{
    /// <summary>The inputs, and then the outputs.</summary>
    public Varies[] Arrays { get; } = [.. Inputs, .. Outputs.Select(output => output.IsSummed ? Varies.ByRow : Varies.ByBoth)];

    /// <summary>Equal for plans that compute the same.</summary>
    public string Key => string.Join(' ', [.. Inputs.Cast<object>(), .. Steps.Cast<object>(), .. Outputs.Cast<object>()]);
}
