using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Random numbers that are a function of their place, so that blocks, threads and devices agree without sharing a state.</summary>
internal static class Keyed
{
    public const uint Golden = 0x9E3779B9,
        FirstMultiplier = 0x21F0AAAD,
        SecondMultiplier = 0x735A2D97;

    /// <summary>The key under which FillNormal draws. No point has it.</summary>
    private const ulong NoPoint = ulong.MaxValue;

    /// <summary>Hashes two numbers into one, in order. With either held fixed it is one-to-one in the other.</summary>
    public static ulong Mix(ulong a, ulong b) => Scramble(Scramble(a + 0x9E3779B97F4A7C15) + b * 0xD1342543DE82EF95);

    /// <summary>The standard normal of a <see cref="WhiteTerm"/>. Members 2i and 2i + 1 are one Box–Muller pair.</summary>
    public static double Normal(ulong key, ulong stream, int member)
    {
        ulong seed = Mix(key, stream);
        uint even = (uint)member & ~1u;
        double radius = Math.Sqrt(-2 * Math.Log(((Word(seed, even) >> 9) + 0.5) / (1 << 23)));
        double halfTurns = (double)(Word(seed, even + 1) >> 8) / (1 << 23) - 0.5;
        return radius * (member == even ? double.CosPi(halfTurns) : double.SinPi(halfTurns));
    }

    /// <summary>The ±1 of a <see cref="KeyedSign"/>. One word holds 32 frequencies, from its top bit down.</summary>
    public static double Sign(ulong key, ulong stream, int frequency) =>
        (int)(Word(Mix(key, stream), (uint)frequency / 32) << (frequency % 32)) < 0 ? -1 : 1;

    /// <summary>Standard normals of float32 precision. Element i depends on the stream and on i alone.</summary>
    public static void FillNormal(ulong stream, Span<double> result) => FillNormal(stream, result, FloatLanes.WidestBits);

    public static void FillNormal(ulong stream, Span<double> result, int bits)
    {
        ulong seed = Mix(NoPoint, stream);
        switch (bits)
        {
            case 512:
                KeyedLanes<Floats512>.FillNormal(seed, result);
                break;
            case 256:
                KeyedLanes<Floats256>.FillNormal(seed, result);
                break;
            default:
                KeyedLanes<Floats128>.FillNormal(seed, result);
                break;
        }
    }

    /// <summary>Word number index of the seed with these halves. It uses 32-bit operations only, which every device has.</summary>
    [MethodImpl(Compile.Inline)]
    public static uint Word(uint low, uint high, uint index) => Scramble(Scramble(low + index * Golden) ^ high);

    private static uint Word(ulong seed, uint index) => Word((uint)seed, (uint)(seed >> 32), index);

    /// <summary>The finaliser of SplitMix64.</summary>
    private static ulong Scramble(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    private static uint Scramble(uint x)
    {
        x = (x ^ (x >> 16)) * FirstMultiplier;
        x = (x ^ (x >> 15)) * SecondMultiplier;
        return x ^ (x >> 15);
    }
}
