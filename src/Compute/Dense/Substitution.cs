using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>Forward substitution for at most eight rows. The lanes of a register are columns of the right-hand side.</summary>
internal static unsafe class Substitution<T>
    where T : unmanaged, IDoubles<T>
{
    /// <summary>Replaces b by l⁻¹·b, reading only the lower triangle of l.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Solve(int n, in Strided l, int columns, in Strided b)
    {
        if (n == 8)
        {
            WholeBand(l, columns, b);
            return;
        }

        nint across = l.Across,
            down = b.Down;
        for (nint i = 0; i < n; i++)
        {
            var factors = l.At(i, 0);
            var scale = T.All(-1 / factors[i * across]);
            for (var j = 0; j < columns; j += T.Count)
            {
                var mask = T.First(columns - j);
                var column = b.Start + j;
                var sum = T.Load(column + (i * down), mask) ^ T.All(-0.0);
                for (nint p = 0; p < i; p++)
                {
                    sum = T.MultiplyAdd(T.All(factors[p * across]), T.Load(column + (p * down), mask), sum);
                }

                T.Store(column + (i * down), sum * scale, mask);
            }
        }
    }

    /// <summary>The same with the eight rows in registers.</summary>
    [SkipLocalsInit]
    [MethodImpl(AggressiveOptimization)]
    private static void WholeBand(in Strided l, int columns, in Strided b)
    {
        // The triangle row by row, with −1/lᵢᵢ on its diagonal.
        var f = stackalloc double[36];
        nint across = l.Across,
            down = b.Down;
        double* next = f,
            at = b.Start;
        for (var i = 0; i < 8; i++)
        {
            var entry = l.At(i, 0);
            for (var j = 0; j < i; j++, entry += across)
            {
                *next++ = *entry;
            }

            *next++ = -1 / *entry;
        }

        for (var left = columns; left > 0; left -= T.Count, at += T.Count)
        {
            var x0 = Negated(at, left);
            Doubles.StoreUpTo(at, x0 *= T.All(f[0]), left);

            var x1 = Negated(at + down, left);
            x1 = T.MultiplyAdd(T.All(f[1]), x0, x1);
            Doubles.StoreUpTo(at + down, x1 *= T.All(f[2]), left);

            var x2 = Negated(at + (2 * down), left);
            x2 = T.MultiplyAdd(T.All(f[3]), x0, x2);
            x2 = T.MultiplyAdd(T.All(f[4]), x1, x2);
            Doubles.StoreUpTo(at + (2 * down), x2 *= T.All(f[5]), left);

            var x3 = Negated(at + (3 * down), left);
            x3 = T.MultiplyAdd(T.All(f[6]), x0, x3);
            x3 = T.MultiplyAdd(T.All(f[7]), x1, x3);
            x3 = T.MultiplyAdd(T.All(f[8]), x2, x3);
            Doubles.StoreUpTo(at + (3 * down), x3 *= T.All(f[9]), left);

            var x4 = Negated(at + (4 * down), left);
            x4 = T.MultiplyAdd(T.All(f[10]), x0, x4);
            x4 = T.MultiplyAdd(T.All(f[11]), x1, x4);
            x4 = T.MultiplyAdd(T.All(f[12]), x2, x4);
            x4 = T.MultiplyAdd(T.All(f[13]), x3, x4);
            Doubles.StoreUpTo(at + (4 * down), x4 *= T.All(f[14]), left);

            var x5 = Negated(at + (5 * down), left);
            x5 = T.MultiplyAdd(T.All(f[15]), x0, x5);
            x5 = T.MultiplyAdd(T.All(f[16]), x1, x5);
            x5 = T.MultiplyAdd(T.All(f[17]), x2, x5);
            x5 = T.MultiplyAdd(T.All(f[18]), x3, x5);
            x5 = T.MultiplyAdd(T.All(f[19]), x4, x5);
            Doubles.StoreUpTo(at + (5 * down), x5 *= T.All(f[20]), left);

            var x6 = Negated(at + (6 * down), left);
            x6 = T.MultiplyAdd(T.All(f[21]), x0, x6);
            x6 = T.MultiplyAdd(T.All(f[22]), x1, x6);
            x6 = T.MultiplyAdd(T.All(f[23]), x2, x6);
            x6 = T.MultiplyAdd(T.All(f[24]), x3, x6);
            x6 = T.MultiplyAdd(T.All(f[25]), x4, x6);
            x6 = T.MultiplyAdd(T.All(f[26]), x5, x6);
            Doubles.StoreUpTo(at + (6 * down), x6 *= T.All(f[27]), left);

            var x7 = Negated(at + (7 * down), left);
            x7 = T.MultiplyAdd(T.All(f[28]), x0, x7);
            x7 = T.MultiplyAdd(T.All(f[29]), x1, x7);
            x7 = T.MultiplyAdd(T.All(f[30]), x2, x7);
            x7 = T.MultiplyAdd(T.All(f[31]), x3, x7);
            x7 = T.MultiplyAdd(T.All(f[32]), x4, x7);
            x7 = T.MultiplyAdd(T.All(f[33]), x5, x7);
            x7 = T.MultiplyAdd(T.All(f[34]), x6, x7);
            Doubles.StoreUpTo(at + (7 * down), x7 *= T.All(f[35]), left);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Negated(double* from, int left) => Doubles.LoadUpTo<T>(from, left) ^ T.All(-0.0);
}
