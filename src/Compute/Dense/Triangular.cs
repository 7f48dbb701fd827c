using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>Triangular factors, solutions and inverses, cut so that nearly all their work is matrix products.</summary>
internal static unsafe class Triangular<T>
    where T : unmanaged, IDoubles<T>
{
    /// <summary>The rows that are eliminated at once, in registers.</summary>
    public const int Band = 8;

    private const int Block = 128;

    [ThreadStatic]
    private static Workspace blockRow;

    /// <summary>Replaces b by l⁻¹·b, reading only the lower triangle of l.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Solve(int n, Strided l, int columns, Strided b)
    {
        if (n <= Band)
        {
            Substitution<T>.Solve(n, l, columns, b);
            return;
        }

        var half = ((n / 2) + Band - 1) & -Band;
        Solve(half, l, columns, b);
        MatrixProduct<T>.Blocked(n - half, columns, half, l.From(half, 0), b, b.From(half, 0), Update.Subtract);
        Solve(n - half, l.From(half, half), columns, b.From(half, 0));
    }

    /// <summary>
    /// Replaces the upper triangle of a small matrix by u, where uᵀ·u is the matrix, and spoils the band under the diagonal.
    /// The upper factor is the one whose rows, and so whose registers, run along the elimination. Gives the failing pivot or −1.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static int FactorUpper(int n, Strided u)
    {
        for (var i = 0; i < n; i += Band)
        {
            var rows = Math.Min(Band, n - i);
            Strided above = u.From(0, i),
                corner = u.From(i, i);
            MatrixProduct<T>.Direct(rows, n - i, i, above.Transposed, above, corner, Update.Subtract);
            if (FactorCorner(rows, corner.Start, corner.Down) is >= 0 and var pivot)
            {
                return i + pivot;
            }

            Substitution<T>.Solve(rows, corner.Transposed, n - i - rows, corner.From(0, rows));
        }

        return -1;
    }

    /// <summary>See <see cref="Matrices.Cholesky"/>. The upper triangle is the workspace: it holds what is left to factor.</summary>
    public static int Cholesky(int n, Strided a, int threads)
    {
        Mirror(n, a);
        for (var i = 0; i < n; i += Block)
        {
            var (size, corner) = (Math.Min(Block, n - i), a.From(i, i));
            if (FactorUpper(size, corner) is >= 0 and var pivot)
            {
                return i + pivot;
            }

            MirrorCorners(size, corner.Transposed);
            for (var j = Band; j < size; j += Band)
            {
                corner.From(0, j).Transposed.CopyTo<T>(Math.Min(Band, size - j), j, corner.From(j, 0));
            }

            var step = new Step(corner, default, n - i);
            ForBlocks(n - i - size, threads, step, &SolvePanel);
            ForBlocks(n - i - size, threads, step, &UpdateRest);
            for (var row = 0; row < size; row++)
            {
                new Span<double>(corner.At(row, row + 1), n - i - row - 1).Clear();
            }
        }

        return -1;
    }

    /// <summary>See <see cref="Matrices.InvertLower"/>. Each block of rows follows from the inverse above it.</summary>
    public static void Invert(int n, Strided l, int threads)
    {
        var saved = new Strided(blockRow.Take((long)Block * Workspace.Stride(n)), Workspace.Stride(n));
        for (var i = 0; i < n; i += Block)
        {
            var size = Math.Min(Block, n - i);
            l.From(i, 0).CopyTo<T>(size, i + size, saved);
            for (var row = i; row < i + size; row++)
            {
                new Span<double>(l.At(row, i), n - i).Clear();
                *l.At(row, row) = 1;
            }

            ForBlocks(i + size, threads, new Step(l, saved, i + size), &InvertBlock);
        }
    }

    /// <summary>Fills the upper triangle from the lower.</summary>
    public static void Mirror(int n, Strided a)
    {
        MirrorCorners(n, a);
        for (var i = Band; i < n; i += Band)
        {
            a.From(i, 0).Transposed.CopyTo<T>(i, Math.Min(Band, n - i), a.From(0, i));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static int FactorCorner(int n, double* u, nint down)
    {
        for (var i = 0; i < n; i++)
        {
            var row = u + (i * down);
            if (!(row[i] > 0))
            {
                return i;
            }

            var (inverse, root) = (1 / row[i], Math.Sqrt(row[i]));
            for (var below = i + 1; below < n; below++)
            {
                var factor = -row[below] * inverse;
                var target = u + (below * down);
                for (var j = below; j < n; j++)
                {
                    target[j] = double.MultiplyAddEstimate(factor, row[j], target[j]);
                }

                row[below] = -factor * root;
            }

            row[i] = root;
        }

        return -1;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void MirrorCorners(int n, Strided a)
    {
        for (var i = 0; i < n; i++)
        {
            for (var j = i & -Band; j < i; j++)
            {
                *a.At(j, i) = *a.At(i, j);
            }
        }
    }

    private static void SolvePanel(Step step, int start)
    {
        var (a, j) = (step.Matrix, Block + start);
        var columns = Math.Min(Block, step.Size - j);
        Solve(Block, a, columns, a.From(0, j));
        a.From(0, j).Transposed.CopyTo<T>(columns, Block, a.From(j, 0));
    }

    private static void UpdateRest(Step step, int start)
    {
        var (a, i) = (step.Matrix, Block + start);
        MatrixProduct<T>.Blocked(
            Math.Min(Block, step.Size - i),
            step.Size - i,
            Block,
            a.From(i, 0),
            a.From(0, i),
            a.From(i, i),
            Update.Subtract
        );
    }

    private static void InvertBlock(Step step, int j)
    {
        var (x, i) = (step.Matrix, (step.Size - 1) & -Block);
        var (rows, columns) = (step.Size - i, Math.Min(Block, step.Size - j));
        if (j < i)
        {
            MatrixProduct<T>.Blocked(rows, columns, i - j, step.Saved.From(0, j), x.From(j, j), x.From(i, j), Update.SetNegated);
        }

        Solve(rows, step.Saved.From(0, i), columns, x.From(i, j));
    }

    /// <summary>The blocks are the same for any number of threads, and so are the results.</summary>
    private static void ForBlocks(int length, int threads, Step step, delegate*<Step, int, void> work)
    {
        if (threads > 1 && length > 2 * Block)
        {
            InParallel((length + Block - 1) / Block, threads, step, work);
            return;
        }

        for (var start = 0; start < length; start += Block)
        {
            work(step, start);
        }
    }

    private static void InParallel(int blocks, int threads, Step step, delegate*<Step, int, void> work)
    {
        // The first blocks are the longest, so they are handed out in order.
        var next = -1;
        Parallel.For(0, blocks, new() { MaxDegreeOfParallelism = threads }, _ => work(step, Interlocked.Increment(ref next) * Block));
    }

    private readonly record struct Step(Strided Matrix, Strided Saved, int Size);
}
