using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Pinned scratch memory that only grows. Kept in a thread-static field, it makes calls free of allocation.</summary>
internal unsafe struct Workspace
{
    private double[]? memory;

    /// <summary>Room for so many doubles, on a 64-byte boundary, holding anything. It is valid until the next call.</summary>
    public double* Take(long length)
    {
        if (memory is null || memory.Length < length + 8)
        {
            memory = GC.AllocateUninitializedArray<double>(checked((int)(length + (length / 4) + 8)), pinned: true);
        }

        return (double*)(((nint)Unsafe.AsPointer(ref memory[0]) + 63) & ~63);
    }

    /// <summary>A row length of an odd number of cache lines, so that a column spreads over the whole cache.</summary>
    public static int Stride(int columns) => ((columns + 7) & ~7) | 8;
}
