using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>The hashes of <see cref="Keyed"/> in vectors.</summary>
internal static unsafe class KeyedLanes<T>
    where T : struct, IFloatLanes<T>
{
    [MethodImpl(Compile.Inline)]
    public static T Word(T low, T high, uint index) => Scramble(Scramble(T.AddWords(low, T.Words(index * Keyed.Golden))) ^ high);

    /// <summary>The Box–Muller pair from words even and even + 1.</summary>
    [MethodImpl(Compile.Inline)]
    public static void NormalPair(T low, T high, uint even, out T first, out T second)
    {
        const float JustBelowOne = 1 - 1f / (1 << 24);
        T uniform = ((Word(low, high, even) >>> 9) | 1) - JustBelowOne,
            angle = Word(low, high, even + 1);
        T radius = FloatMath<T>.FlipWhereTopBit(T.Sqrt(T.Log(uniform) * -2), angle);
        T r = ((angle << 1 >>> 9) | 1) - 1.5f;
        first = radius * FloatMath<T>.SinPi(0.5f - FloatMath<T>.Abs(r));
        second = radius * FloatMath<T>.SinPi(r);
    }

    /// <summary>At every width, a run of 32 elements holds the first halves of 16 pairs and then their second halves.</summary>
    [MethodImpl(Compile.Hot)]
    public static void FillNormal(ulong seed, Span<double> result)
    {
        const int Run = 32;
        T low = T.AddWords(T.Words((uint)seed), T.MultiplyWords(T.IndexWords << 1, T.Words(Keyed.Golden))),
            high = T.Words((uint)(seed >> 32));
        double* tail = stackalloc double[Run];
        fixed (double* start = result)
        {
            for (long i = 0; i < result.Length; i += Run)
            {
                double* run = result.Length - i >= Run ? start + i : tail;
                for (int pair = 0; pair < Run / 2; pair += T.Count)
                {
                    NormalPair(low, high, (uint)(i + 2 * pair), out T first, out T second);
                    first.StoreWidened(run + pair);
                    second.StoreWidened(run + Run / 2 + pair);
                }
            }
        }

        new Span<double>(tail, result.Length % Run).CopyTo(result[^(result.Length % Run)..]);
    }

    [MethodImpl(Compile.Inline)]
    private static T Scramble(T x)
    {
        x = T.MultiplyWords(x ^ (x >>> 16), T.Words(Keyed.FirstMultiplier));
        x = T.MultiplyWords(x ^ (x >>> 15), T.Words(Keyed.SecondMultiplier));
        return x ^ (x >>> 15);
    }
}
