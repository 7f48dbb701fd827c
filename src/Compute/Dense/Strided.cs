using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>A view of a matrix: entry (i, j) is at Start + i·Down + j·Across. A step may be negative.</summary>
internal readonly unsafe struct Strided(double* start, nint down, nint across = 1)
{
    public readonly double* Start = start;
    public readonly nint Down = down;
    public readonly nint Across = across;

    public Strided Transposed
    {
        [MethodImpl(AggressiveInlining)]
        get => new(Start, Across, Down);
    }

    [MethodImpl(AggressiveInlining)]
    public double* At(nint row, nint column) => Start + (row * Down) + (column * Across);

    [MethodImpl(AggressiveInlining)]
    public Strided From(nint row, nint column) => new(At(row, column), Down, Across);

    /// <summary>Copies a block, whose rows or whose columns are contiguous, to a matrix with contiguous rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void CopyTo<T>(int rows, int columns, Strided to)
        where T : unmanaged, IDoubles<T>
    {
        if (Across != 1)
        {
            Transpose(columns, rows, Start, Across, to.Start, to.Down);
            return;
        }

        var whole = columns & -T.Count;
        var rest = T.First(columns - whole);
        for (var i = 0; i < rows; i++)
        {
            double* source = At(i, 0),
                target = to.At(i, 0);
            for (nint j = 0; j < whole; j += T.Count)
            {
                T.Store(target + j, T.Load(source + j));
            }

            if (whole < columns)
            {
                T.Store(target + whole, T.Load(source + whole, rest), rest);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Transpose(int rows, int columns, double* from, nint fromStride, double* to, nint toStride)
    {
        if (!Avx.IsSupported || rows < 4 || columns < 4)
        {
            for (nint i = 0; i < rows; i++)
            {
                for (nint j = 0; j < columns; j++)
                {
                    to[(j * toStride) + i] = from[(i * fromStride) + j];
                }
            }

            return;
        }

        // The last block each way is moved back until it fits, and so overlaps the one before.
        for (var i = 0; i < rows; i += 4)
        {
            var top = Math.Min(i, rows - 4);
            double* source = from + (top * fromStride),
                target = to + top;
            for (var left = columns; left > 0; left -= 4, source += 4, target += 4 * toStride)
            {
                if (left < 4)
                {
                    source -= 4 - left;
                    target -= (4 - left) * toStride;
                }

                TransposeFourByTwo(source, fromStride, target, toStride);
                TransposeFourByTwo(source + 2, fromStride, target + (2 * toStride), toStride);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void TransposeFourByTwo(double* from, nint fromStride, double* to, nint toStride)
    {
        var even = Vector256.Create(Vector128.Load(from), Vector128.Load(from + (2 * fromStride)));
        var odd = Vector256.Create(Vector128.Load(from + fromStride), Vector128.Load(from + (3 * fromStride)));
        Avx.UnpackLow(even, odd).Store(to);
        Avx.UnpackHigh(even, odd).Store(to + toStride);
    }
}
