namespace SwaGp.Compute;

/// <summary>Evaluates the members of one <see cref="FieldPlan"/>. Any number of threads may call it at once.</summary>
internal interface IFieldEvaluator : IDisposable
{
    /// <summary>The number of points a call that suits the device.</summary>
    int Block { get; }

    /// <summary>Writes member m of point p to fields[m][offset + p]. Row r of point p is rows[r × count + p].</summary>
    void Evaluate(ReadOnlySpan<double> rows, int count, float[][] fields, int offset);
}
