using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Where a member's row starts among some transformed blocks, and its factor.</summary>
internal readonly record struct Pick(uint Offset, float Factor);

/// <summary>
/// The product of features with <see cref="HadamardWeights"/>: five additions a feature, and one a member and block. The sixth level,
/// between a cosine and its sine, is a turn of their angle.
/// </summary>
internal static unsafe class HadamardProduct<T>
    where T : struct, IFloatLanes<T>
{
    /// <summary>
    /// Turns the angles of some frequencies, which stand in the sines' place, into a block's features, and transforms each half. Zeros
    /// fill the block up.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static void Transform(float* amplitudes, int lines, float* features)
    {
        Begin(amplitudes, lines, features);
        for (int half = 0; lines < HadamardWeights.Frequencies && half < HadamardWeights.Size; half += HadamardWeights.Frequencies)
        {
            new Span<float>(features + (half + lines) * T.Width, (HadamardWeights.Frequencies - lines) * T.Width).Clear();
        }

        Finish(features);
        Finish(features + HadamardWeights.Frequencies * T.Width);
    }

    /// <summary>Adds to each member's sums its row of each block, in their order. The picks are [block, member].</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddPicked(float* features, nint blocks, Pick* picks, nint members, float* sums)
    {
        Pick* last = picks + blocks * members;
        for (Pick* end = picks + members; picks < end; picks++, sums += T.Width)
        {
            var total = new MemberRow<T, IShape.Four>(sums);
            total.AddProduct(new MemberRow<T, IShape.Four>(features + picks->Offset), picks->Factor);
            for (Pick* pick = picks + members; pick < last; pick += members)
            {
                total.AddProduct(new MemberRow<T, IShape.Four>(features + pick->Offset), pick->Factor);
            }

            total.Store(sums);
        }
    }

    /// <summary>The levels among four frequencies. Those of a transform may come in any order.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Begin(float* amplitudes, int lines, float* features)
    {
        int sines = HadamardWeights.Frequencies * T.Width;
        for (float* last = features + lines * T.Width; features < last; features += 3 * T.Width, amplitudes += 3 * T.Width)
        {
            for (float* end = features + T.Width; features < end; features += T.Count, amplitudes += T.Count)
            {
                var shape = new WaveShape<T>(amplitudes, features + sines, T.Width);
                shape.Left.Multiply(shape.Right);
                StoreFour(features, shape.Cos);
                StoreFour(features + sines, shape.Left);
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void StoreFour(float* target, in MemberRow<T, IShape.Four> x)
    {
        (T x0, T x1, T x2, T x3) = (x.V0 + x.V1, x.V0 - x.V1, x.V2 + x.V3, x.V2 - x.V3);
        (x0 + x2).Store(target);
        (x1 + x3).Store(target + T.Width);
        (x0 - x2).Store(target + 2 * T.Width);
        (x1 - x3).Store(target + 3 * T.Width);
    }

    /// <summary>The levels among the eight fours of one half.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Finish(float* rows)
    {
        for (float* x = rows; x < rows + 4 * T.Width; x += T.Count)
        {
            Butterfly(
                x,
                4 * T.Width,
                T.Load(x),
                T.Load(x + 4 * T.Width),
                T.Load(x + 8 * T.Width),
                T.Load(x + 12 * T.Width),
                T.Load(x + 16 * T.Width),
                T.Load(x + 20 * T.Width),
                T.Load(x + 24 * T.Width),
                T.Load(x + 28 * T.Width)
            );
        }
    }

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

        // The adders are busy, so the idle multipliers do some of the sums, with the same bits.
        T.MultiplyAdd(b4, 1, b0).Store(target);
        T.MultiplyAdd(b5, 1, b1).Store(target + stride);
        T.MultiplyAdd(b6, 1, b2).Store(target + 2 * stride);
        T.MultiplyAdd(b7, 1, b3).Store(target + 3 * stride);
        (b0 - b4).Store(target + 4 * stride);
        (b1 - b5).Store(target + 5 * stride);
        (b2 - b6).Store(target + 6 * stride);
        (b3 - b7).Store(target + 7 * stride);
    }
}
