using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>‖M k‖² for a matrix M and each point's k. M is kept in panels of six rows, each cut after its last column that is not 0.</summary>
internal sealed unsafe class SquaredRows
{
    public const int Panel = 6;

    /// <summary>Smaller entries are dropped, and sums start from this, so that no product or square is a denormal.</summary>
    private const float Tiny = 1e-15f;

    private readonly float[] entries;
    private readonly int[] depths;

    public SquaredRows(double[] matrix, int columns)
    {
        int rows = matrix.Length / columns;
        depths = new int[(rows + Panel - 1) / Panel];
        for (int row = 0; row < rows; row++)
        {
            depths[row / Panel] = Math.Max(depths[row / Panel], matrix.AsSpan(row * columns, columns).LastIndexOfAnyExcept(0) + 1);
        }

        entries = new float[Panel * depths.Sum()];
        for (int panel = 0, start = 0; panel < depths.Length; start += Panel * depths[panel++])
        {
            for (int row = panel * Panel; row < Math.Min(rows, (panel + 1) * Panel); row++)
            {
                Pack(matrix.AsSpan(row * columns, depths[panel]), start + row % Panel);
            }
        }
    }

    /// <summary>Adds to one row of the tile. The features are a row for each column, and the scratch has those of one panel.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddTo<T>(float* features, float* scratch, float* target)
        where T : struct, IFloatLanes<T>
    {
        var total = new MemberRow<T, IShape.Four>(target);
        fixed (float* start = entries)
        {
            float* panel = start;
            foreach (int depth in depths)
            {
                for (int i = 0; i < Panel * T.Width; i += T.Count)
                {
                    ((T)Tiny).Store(scratch + i);
                }

                MemberProduct<T>.Add(features, depth, panel, Panel, scratch);
                panel += Panel * depth;
                for (int row = 0; row < Panel; row++)
                {
                    total.AddSquaredGap(new MemberRow<T, IShape.Four>(scratch + row * T.Width), 0);
                }
            }
        }

        total.Store(target);
    }

    [MethodImpl(Compile.Hot)]
    private void Pack(ReadOnlySpan<double> row, int start)
    {
        for (int column = 0; column < row.Length; column++)
        {
            entries[start + column * Panel] = Math.Abs(row[column]) < Tiny ? 0 : (float)row[column];
        }
    }
}
