using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>The limit that the benchmark holds the field evaluator against.</summary>
internal static class Peak
{
    /// <summary>Float32 multiply-adds, of two operations each, on this thread in the widest vectors: the best of many short runs.</summary>
    public static double MultiplyAddsPerSecond() =>
        FloatLanes.WidestBits switch
        {
            512 => Measure<Floats512>(),
            256 => Measure<Floats256>(),
            _ => Measure<Floats128>(),
        };

    private static unsafe double Measure<T>()
        where T : struct, IFloatLanes<T>
    {
        const int Runs = 200,
            Rounds = 500_000;
        int chains = T.HasManyRegisters ? 20 : 12;
        float* sink = stackalloc float[T.Count];
        long best = long.MaxValue;
        for (int run = 0; run < Runs; run++)
        {
            long start = Stopwatch.GetTimestamp();
            Spin<T>(0.5f, 0.25f, Rounds, sink);
            best = Math.Min(best, Stopwatch.GetTimestamp() - start);
        }

        return (double)Rounds * chains * T.Count * Stopwatch.Frequency / best;
    }

    /// <summary>Enough independent sums to hide the latency of every multiply-add unit.</summary>
    [MethodImpl(Compile.Hot)]
    private static unsafe void Spin<T>(T x, T y, int rounds, float* sink)
        where T : struct, IFloatLanes<T>
    {
        T a = 1,
            b = 2,
            c = 3,
            d = 4,
            e = 5,
            f = 6,
            g = 7,
            h = 8,
            i = 9,
            j = 10,
            k = 11,
            l = 12;
        T m = 13,
            n = 14,
            o = 15,
            p = 16,
            q = 17,
            r = 18,
            s = 19,
            t = 20;
        for (int round = 0; round < rounds; round++)
        {
            (a, b, c, d) = (T.MultiplyAdd(x, y, a), T.MultiplyAdd(x, y, b), T.MultiplyAdd(x, y, c), T.MultiplyAdd(x, y, d));
            (e, f, g, h) = (T.MultiplyAdd(x, y, e), T.MultiplyAdd(x, y, f), T.MultiplyAdd(x, y, g), T.MultiplyAdd(x, y, h));
            (i, j, k, l) = (T.MultiplyAdd(x, y, i), T.MultiplyAdd(x, y, j), T.MultiplyAdd(x, y, k), T.MultiplyAdd(x, y, l));
            if (T.HasManyRegisters)
            {
                (m, n, o, p) = (T.MultiplyAdd(x, y, m), T.MultiplyAdd(x, y, n), T.MultiplyAdd(x, y, o), T.MultiplyAdd(x, y, p));
                (q, r, s, t) = (T.MultiplyAdd(x, y, q), T.MultiplyAdd(x, y, r), T.MultiplyAdd(x, y, s), T.MultiplyAdd(x, y, t));
            }
        }

        (a + b + c + d + e + f + g + h + i + j + k + l + m + n + o + p + q + r + s + t).Store(sink);
    }
}
