using System.Buffers;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>What an evaluator does with a tile that holds length of a block's points, from the first on.</summary>
internal interface ITileJob<T>
    where T : struct, IFloatLanes<T>
{
    void Run(in PointTile<T> tile, int first, int length);
}

/// <summary>The rows of each of a <see cref="PointTile{T}"/>'s buffers. Slots are those of the longest <see cref="PassList"/>.</summary>
internal sealed unsafe record TileLayout<T>(Channels Channels, int PhaseRows, int Sums, int Features, int Spare, int Slots)
    where T : struct, IFloatLanes<T>
{
    private const int CacheLine = 64 / sizeof(float);

    /// <summary>Channels are derived for so many points at once, in loops that are long enough to pay.</summary>
    private const int Batch = 256;

    /// <summary>The further line keeps a batch's rows out of one set of the cache.</summary>
    private const int Stride = Batch + CacheLine;

    /// <summary>Runs a job on each tile of some points, in their order. Zeros fill the last one up.</summary>
    [MethodImpl(Compile.Hot)]
    public void Sweep<TJob>(ReadOnlySpan<double> rows, int count, ref TJob job)
        where TJob : ITileJob<T>, allows ref struct
    {
        int spare = Math.Max(Spare, 2 * PointTile<T>.SlotRows),
            tileRows = Channels.Count + 2 * PhaseRows + 1 + Sums + Features + spare + (Slots - 1) * PointTile<T>.SlotRows;
        float[] scratch = ArrayPool<float>.Shared.Rent(Channels.Count * Stride + tileRows * T.Width + CacheLine);
        fixed (float* unaligned = scratch)
        {
            float* batch = (float*)(((nint)unaligned + 63) & -64);
            var tile = new PointTile<T> { Channels = batch + Channels.Count * Stride };
            tile.PhaseRows = (double*)(tile.Channels + Channels.Count * T.Width);
            tile.Marks = (float*)(tile.PhaseRows + PhaseRows * T.Width);
            tile.Sums = tile.Marks + T.Width;
            tile.Features = tile.Sums + Sums * T.Width;
            tile.Spare = tile.Features + Features * T.Width;
            tile.Slots = tile.Spare + spare * T.Width;
            for (int first = 0; first < count; first += T.Width)
            {
                if (first % Batch == 0)
                {
                    var values = new Span<float>(batch, Channels.Count * Stride);
                    values[..(count - first < Batch ? values.Length : 0)].Clear();
                    Channels.Fill(rows, count, first, Math.Min(Batch, count - first), values, Stride);
                }

                for (int channel = 0; channel < Channels.Count; channel++)
                {
                    new MemberRow<T, IShape.Four>(batch + channel * Stride + first % Batch).Store(tile.Channels + channel * T.Width);
                }

                job.Run(tile, first, Math.Min(T.Width, count - first));
            }
        }

        ArrayPool<float>.Shared.Return(scratch);
    }
}
