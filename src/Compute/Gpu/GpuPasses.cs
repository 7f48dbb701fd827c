using System.Runtime.CompilerServices;
using ILGPU;

namespace SwaGp.Compute;

/// <summary>
/// Runs a <see cref="PassList"/> in one GPU thread, for one point and eight stations or members.
/// All threads take the same passes, so the branches do not divide a warp.
/// </summary>
internal static class GpuPasses
{
    /// <summary>A thread's local memory is sized when the kernel is compiled.</summary>
    public const int MostSlots = 32;

    [MethodImpl(Compile.Inline)]
    public static ArrayView<float> AllocateSlots() => LocalMemory.Allocate<float>(MostSlots * Octet.Count);

    /// <summary>Leaves the results for the stations or members from the first on in the first eight of the slots' values.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Run(GpuMemory memory, GpuFormula formula, int point, int first, ArrayView<float> slots)
    {
        for (int i = formula.Passes.First; i < formula.Passes.End; i++)
        {
            Pass pass = memory.Passes[i];
            int target = pass.Target * Octet.Count,
                stations = formula.Stations + pass.Channels.First * formula.Stride + first;
            if (pass.Kind == PassKind.Distance)
            {
                Distance(memory, pass.Channels, pass.Split, point, stations, formula.Stride).Store(slots, target);
            }
            else if (pass.Kind is PassKind.Dot or PassKind.DotTimes)
            {
                Octet factor = pass.Kind == PassKind.Dot ? Octet.All(1) : Octet.Load(slots, pass.Left.Slot * Octet.Count);
                (factor * Dot(memory, pass.Channels, point, stations, formula.Stride)).Store(slots, target);
            }
            else
            {
                for (int line = 0; line < Octet.Count; line++)
                {
                    float left = Read(slots, pass.Left, line);
                    slots[target + line] = pass.Kind switch
                    {
                        PassKind.Apply => Apply(pass.Op, left, Read(slots, pass.Right, line), formula.Floor),
                        PassKind.Input => first + line < memory.Members ? memory.Sums[(first + line) * memory.Stride + point] : 0,
                        PassKind.Channel => memory.Value(pass.Channels.First, point),
                        PassKind.Same => Same(memory, pass.Channels.First, point, stations + line, formula.Stride),
                        _ => left,
                    };
                }
            }
        }
    }

    /// <summary>The point's dot products with eight neighbouring columns of a table in the numbers.</summary>
    [MethodImpl(Compile.Inline)]
    public static Octet Dot(GpuMemory memory, ChannelRun channels, int point, int table, int stride)
    {
        Octet sums = default;
        for (int d = 0; d < channels.Count; d++)
        {
            sums += Octet.All(memory.Value(channels.First + d, point)) * Octet.Load(memory.Numbers, table + d * stride);
        }

        return sums;
    }

    [MethodImpl(Compile.Inline)]
    private static Octet Distance(GpuMemory memory, ChannelRun channels, int split, int point, int table, int stride)
    {
        Octet sums = default;
        for (int d = 0; d < channels.Count; d++)
        {
            Octet gaps = Octet.All(memory.Value(channels.First + d, point)) - Octet.Load(memory.Numbers, table + d * stride);
            if (d >= channels.Count - 2 * split)
            {
                d++;
                gaps += Octet.All(memory.Value(channels.First + d, point)) - Octet.Load(memory.Numbers, table + d * stride);
            }

            sums += gaps * gaps;
        }

        return sums;
    }

    [MethodImpl(Compile.Inline)]
    private static float Same(GpuMemory memory, int channel, int point, int station, int stride)
    {
        uint low = Interop.FloatAsInt(memory.Numbers[station]),
            high = Interop.FloatAsInt(memory.Numbers[station + stride]);
        return low == memory.Word(channel, point) && high == memory.Word(channel + 1, point) ? 1 : 0;
    }

    [MethodImpl(Compile.Inline)]
    private static float Read(ArrayView<float> slots, PassOperand operand, int line) =>
        operand.Slot < 0 ? operand.Offset
        : operand.Offset == 0 ? operand.Scale * slots[operand.Slot * Octet.Count + line] // Adding 0 would turn −0 into 0.
        : operand.Scale * slots[operand.Slot * Octet.Count + line] + operand.Offset;

    [MethodImpl(Compile.Inline)]
    private static float Apply(Op op, float x, float y, float floor) =>
        op switch
        {
            Op.Add => x + y,
            Op.Multiply => Flushed(x * y, floor),
            Op.Divide => x / y,
            Op.Min => x < y || float.IsNaN(x) ? x : y,
            Op.Max => x > y || float.IsNaN(x) ? x : y,
            Op.Exp => Flushed(MathF.Exp(x), floor),
            Op.Log => MathF.Log(x),
            Op.Sqrt => MathF.Sqrt(x),
            Op.Tanh => Tanh(x),
            Op.Sin => MathF.Sin(WithinTurn(x)),
            Op.Cos => MathF.Cos(WithinTurn(x)),
            Op.Abs => MathF.Abs(x),
            Op.Sign => x < 0 ? -1
            : x > 0 ? 1
            : x,
            _ => x == 0 ? 0 : 1 / x,
        };

    [MethodImpl(Compile.Inline)]
    private static float Flushed(float x, float floor) => MathF.Abs(x) < floor ? 0 : x;

    [MethodImpl(Compile.Inline)]
    private static float Tanh(float x)
    {
        float u = x * x;
        return u < 0.03f ? x + x * u * (-1f / 3 + u * (2f / 15 - u * (17f / 315))) : 1 - 2 / (MathF.Exp(2 * x) + 1);
    }

    /// <summary>Takes out whole turns, with 2π in two parts of which the first multiplies exactly.</summary>
    [MethodImpl(Compile.Inline)]
    private static float WithinTurn(float x)
    {
        float turns = MathF.Floor(x * (1 / MathF.Tau) + 0.5f);
        return x - turns * 6.28125f - turns * 1.9353072e-3f;
    }
}
