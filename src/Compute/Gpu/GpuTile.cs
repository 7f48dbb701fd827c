using System.Runtime.CompilerServices;
using ILGPU;

namespace SwaGp.Compute;

/// <summary>
/// What the kernels see of the device's memory: the plan's tables, and a block of points. Channels and Sums are rows of Stride points,
/// so that neighbouring threads touch neighbouring addresses.
/// </summary>
internal readonly record struct GpuMemory(
    ArrayView<float> Numbers,
    ArrayView<uint> Words,
    ArrayView<GpuFactor> Factors,
    ArrayView<Pass> Passes,
    ArrayView<float> Channels,
    ArrayView<float> Sums,
    int Stride,
    int Members,
    int PaddedMembers
)
{
    [MethodImpl(Compile.Inline)]
    public float Value(int channel, int point) => Channels[channel * Stride + point];

    [MethodImpl(Compile.Inline)]
    public uint Word(int channel, int point) => Interop.FloatAsInt(Value(channel, point));

    /// <summary>A word of the seed whose halves are in this channel and the next.</summary>
    [MethodImpl(Compile.Inline)]
    public uint Hash(int channel, int point, int index) => Keyed.Word(Word(channel, point), Word(channel + 1, point), (uint)index);
}

/// <summary>The maker of a tile's features.</summary>
internal interface IGpuFeatures
{
    int Rows { get; }

    /// <summary>Where the weights start in the numbers, a row of PaddedMembers for each feature.</summary>
    int Weights { get; }

    /// <summary>Writes <see cref="GpuTile.Depth"/> features of the point, from the first on, down the thread's column of the tile.</summary>
    void Fill(GpuMemory memory, int point, int first, ArrayView<float> tile);
}

/// <summary>
/// The product of features and weights. A group takes a point for each of its threads and 64 members. Sixteen features at a time
/// pass through shared memory with their weights, and each thread holds the sums of 8 points by 8 members in registers.
/// </summary>
internal static class GpuTile
{
    /// <summary>The most threads in a group. Any multiple of 8 up to this serves.</summary>
    public const int Points = 128;

    public const int Members = Octet.Count * Octet.Count,
        Depth = 2 * Octet.Count;

    [MethodImpl(Compile.Inline)]
    public static void Accumulate<TFeatures>(GpuMemory memory, TFeatures source)
        where TFeatures : struct, IGpuFeatures
    {
        ArrayView<float> features = SharedMemory.Allocate<float>(Depth * Points),
            weights = SharedMemory.Allocate<float>(Depth * Members);
        int firstPoint = Grid.IdxX * Group.DimX,
            firstMember = Grid.IdxY * Members;

        // A thread's points lie a step apart, so that a warp reads consecutive banks of shared memory.
        int step = Group.DimX / Octet.Count,
            column = Group.IdxX % step,
            row = Group.IdxX / step * Octet.Count;
        Octet a = default,
            b = default,
            c = default,
            d = default,
            e = default,
            f = default,
            g = default,
            h = default;
        for (int first = 0; first < source.Rows; first += Depth)
        {
            source.Fill(memory, firstPoint + Group.IdxX, first, features);
            for (int i = Group.IdxX; i < Depth * Members; i += Group.DimX)
            {
                weights[i] = memory.Numbers[source.Weights + (first + i / Members) * memory.PaddedMembers + firstMember + i % Members];
            }

            Group.Barrier();
            for (int k = 0; k < Depth; k++)
            {
                Octet x = Octet.Load(features, k * Points + column, step),
                    w = Octet.Load(weights, k * Members + row);
                a += x * Octet.All(w.A);
                b += x * Octet.All(w.B);
                c += x * Octet.All(w.C);
                d += x * Octet.All(w.D);
                e += x * Octet.All(w.E);
                f += x * Octet.All(w.F);
                g += x * Octet.All(w.G);
                h += x * Octet.All(w.H);
            }

            Group.Barrier();
        }

        int member = firstMember + row,
            point = firstPoint + column;
        AddToSums(memory, member, point, step, a);
        AddToSums(memory, member + 1, point, step, b);
        AddToSums(memory, member + 2, point, step, c);
        AddToSums(memory, member + 3, point, step, d);
        AddToSums(memory, member + 4, point, step, e);
        AddToSums(memory, member + 5, point, step, f);
        AddToSums(memory, member + 6, point, step, g);
        AddToSums(memory, member + 7, point, step, h);
    }

    [MethodImpl(Compile.Inline)]
    private static void AddToSums(GpuMemory memory, int member, int point, int step, Octet values)
    {
        if (member < memory.Members)
        {
            int first = member * memory.Stride + point;
            (Octet.Load(memory.Sums, first, step) + values).Store(memory.Sums, first, step);
        }
    }
}
