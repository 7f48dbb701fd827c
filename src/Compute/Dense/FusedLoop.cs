using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>Many element-by-element operations in one pass over memory.</summary>
/// <remarks>
/// A loop is interpreted until it has done enough work to be worth compiling. Both ways give the same bits.
/// A stored output may be the same array as an input of its shape.
/// </remarks>
internal sealed unsafe class FusedLoop(LoopPlan plan)
{
    /// <summary>The most that a loop's steps may cost together. Beyond about this the compiler stops inlining.</summary>
    public const int MostCost = 48;

    // Compiling takes a few milliseconds, and so does interpreting this many elements. A call counts as some elements more.
    private const long WorthCompiling = 2_000_000;
    private const int ElementsOfCall = 4_000;
    private const int Chunk = 512;

    private static readonly ConcurrentDictionary<string, FusedLoop> Known = new();

    [ThreadStatic]
    private static Workspace values;

    private readonly bool isOneRow = plan.Arrays.All(array => array is Varies.Never or Varies.ByBoth);

    // At the width for whole registers, and one further for the ragged end.
    private readonly LoopBody?[] bodies = new LoopBody?[10];
    private long interpreted;

    /// <summary>The one loop for all equal plans, so that none is compiled twice.</summary>
    public static FusedLoop Of(LoopPlan plan) => Known.GetOrAdd(plan.Key, _ => new(plan));

    public static int Cost(Op op) => op is Op.Exp or Op.Log or Op.Tanh or Op.Sin or Op.Cos ? 10 : 1;

    /// <summary>The inputs and then the outputs lie in one memory, from the given starts.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(Span<double> memory, ReadOnlySpan<int> starts, int rows, int columns)
    {
        var compiled = interpreted >= WorthCompiling && RuntimeFeature.IsDynamicCodeCompiled;
        if (!compiled)
        {
            interpreted += ((long)rows * columns) + ElementsOfCall;
        }

        Run(memory, starts, rows, columns, compiled);
    }

    [SkipLocalsInit]
    [MethodImpl(AggressiveOptimization)]
    public void Run(Span<double> memory, ReadOnlySpan<int> starts, int rows, int columns, bool compiled)
    {
        (rows, columns) = isOneRow ? (1, rows * columns) : (rows, columns);
        var (kinds, width) = (plan.Arrays, Doubles.Width);
        var arrays = stackalloc double*[kinds.Length];
        fixed (double* start = memory)
        {
            for (var i = 0; i < kinds.Length; i++)
            {
                var array = memory.Slice(starts[i], ((kinds[i] & Varies.ByRow) != 0 ? rows : 1) * RowLength(kinds[i], columns));
                arrays[i] = start + starts[i];
                if (i >= plan.Inputs.Length && kinds[i] == Varies.ByRow)
                {
                    array.Clear();
                }
            }

            // Whole registers, and then the columns that are left.
            var whole = columns & -width;
            Pass(arrays, rows, columns, whole, width, compiled);
            if (whole < columns)
            {
                for (var i = 0; i < kinds.Length; i++)
                {
                    arrays[i] += (kinds[i] & Varies.ByColumn) != 0 ? whole : 0;
                }

                Pass(arrays, rows, columns, columns - whole, width, compiled);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static int RowLength(Varies kind, int columns) => (kind & Varies.ByColumn) != 0 ? columns : 1;

    [MethodImpl(AggressiveOptimization)]
    private void Pass(double** arrays, int rows, int columns, int count, int width, bool compiled)
    {
        if (compiled && count > 0)
        {
            var ragged = count < width;
            (bodies[width + (ragged ? 1 : 0)] ??= LoopCompiler.Compile(plan, width, ragged))(arrays, rows, columns, count);
        }

        for (var row = 0; !compiled && count > 0 && row < rows; row++)
        {
            Interpret(arrays, row, columns, count, width);
        }
    }

    /// <summary>The plain twin: one operation after another on a chunk of a row. Sums gather lane by lane, as in a register.</summary>
    private void Interpret(double** arrays, int row, int columns, int count, int width)
    {
        var (inputs, steps, outputs) = plan;
        var results = values.Take((steps.Length + outputs.Length) * Chunk);
        var lanes = results + (steps.Length * Chunk);
        new Span<double>(lanes, outputs.Length * width).Clear();

        double* RowOf(int array) =>
            arrays[array] + ((plan.Arrays[array] & Varies.ByRow) != 0 ? row * RowLength(plan.Arrays[array], columns) : 0);

        for (var at = 0; at < count; at += Chunk)
        {
            var length = Math.Min(Chunk, count - at);

            Span<double> Value(int index) =>
                index >= inputs.Length ? new(results + ((index - inputs.Length) * Chunk), length)
                : (inputs[index] & Varies.ByColumn) != 0 ? new(RowOf(index) + at, length)
                : new(RowOf(index), 1);

            for (var i = 0; i < steps.Length; i++)
            {
                if (steps[i].IsBinary)
                {
                    Elementwise.Binary(steps[i].Op, Value(steps[i].A), Value(steps[i].B), Value(inputs.Length + i));
                }
                else
                {
                    Elementwise.Unary(steps[i].Op, Value(steps[i].A), Value(inputs.Length + i));
                }
            }

            for (var i = 0; i < outputs.Length; i++)
            {
                var value = Value(outputs[i].Value);
                if (!outputs[i].IsSummed)
                {
                    value.CopyTo(new(RowOf(inputs.Length + i) + at, length));
                }

                for (var j = 0; outputs[i].IsSummed && j < length; j++)
                {
                    lanes[(i * width) + (j & (width - 1))] += value[j];
                }
            }
        }

        for (var i = 0; i < outputs.Length; i++)
        {
            if (outputs[i].IsSummed)
            {
                *RowOf(inputs.Length + i) += Elementwise.Sum(new(lanes + (i * width), width));
            }
        }
    }
}
