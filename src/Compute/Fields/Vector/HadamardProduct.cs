using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>The product of one block of features with <see cref="HadamardWeights"/>: six additions a feature, and one a member.</summary>
internal static unsafe class HadamardProduct<T, TVectors>
    where T : struct, IFloatLanes<T>
    where TVectors : struct, IShape
{
    private static int Width => MemberRow<T, TVectors>.Width;

    /// <summary>Transforms the block's features in place, eight rows at a time, and adds each member's row to its sums.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Add(float* features, float* diagonal, byte* picks, int members, float* sums)
    {
        for (float* rows = features; rows < features + HadamardWeights.Size * Width; rows += 8 * Width, diagonal += 8)
        {
            T d0 = diagonal[0],
                d1 = diagonal[1],
                d2 = diagonal[2],
                d3 = diagonal[3],
                d4 = diagonal[4],
                d5 = diagonal[5],
                d6 = diagonal[6],
                d7 = diagonal[7];
            for (float* x = rows; x < rows + Width; x += T.Count)
            {
                Butterfly(
                    x,
                    Width,
                    d0 * T.Load(x),
                    d1 * T.Load(x + Width),
                    d2 * T.Load(x + 2 * Width),
                    d3 * T.Load(x + 3 * Width),
                    d4 * T.Load(x + 4 * Width),
                    d5 * T.Load(x + 5 * Width),
                    d6 * T.Load(x + 6 * Width),
                    d7 * T.Load(x + 7 * Width)
                );
            }
        }

        for (float* x = features; x < features + 8 * Width; x += T.Count)
        {
            Butterfly(
                x,
                8 * Width,
                T.Load(x),
                T.Load(x + 8 * Width),
                T.Load(x + 16 * Width),
                T.Load(x + 24 * Width),
                T.Load(x + 32 * Width),
                T.Load(x + 40 * Width),
                T.Load(x + 48 * Width),
                T.Load(x + 56 * Width)
            );
        }

        for (byte* end = picks + members; picks < end; picks++, sums += Width)
        {
            var total = new MemberRow<T, TVectors>(sums);
            total.AddProduct(new MemberRow<T, TVectors>(features + (*picks & (HadamardWeights.Size - 1)) * Width), PlusOrMinusOne(*picks));
            total.Store(sums);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static T PlusOrMinusOne(byte pick) => T.Words(0x3F800000 | ((uint)pick / HadamardWeights.Size << 31));

    /// <summary>Stores the Walsh-Hadamard transform of eight values.</summary>
    [MethodImpl(Compile.Inline)]
    private static void Butterfly(float* target, int stride, T x0, T x1, T x2, T x3, T x4, T x5, T x6, T x7)
    {
        T a0 = x0 + x1,
            a1 = x0 - x1,
            a2 = x2 + x3,
            a3 = x2 - x3,
            a4 = x4 + x5,
            a5 = x4 - x5,
            a6 = x6 + x7,
            a7 = x6 - x7;
        T b0 = a0 + a2,
            b1 = a1 + a3,
            b2 = a0 - a2,
            b3 = a1 - a3,
            b4 = a4 + a6,
            b5 = a5 + a7,
            b6 = a4 - a6,
            b7 = a5 - a7;
        (b0 + b4).Store(target);
        (b1 + b5).Store(target + stride);
        (b2 + b6).Store(target + 2 * stride);
        (b3 + b7).Store(target + 3 * stride);
        (b0 - b4).Store(target + 4 * stride);
        (b1 - b5).Store(target + 5 * stride);
        (b2 - b6).Store(target + 6 * stride);
        (b3 - b7).Store(target + 7 * stride);
    }
}
