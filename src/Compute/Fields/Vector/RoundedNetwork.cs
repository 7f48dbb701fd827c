using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Layers Wᵀx + b with tanh between them, in float32 between float64 rows. A point's bits do not depend on the others.</summary>
internal static unsafe class RoundedNetwork
{
    /// <summary>
    /// The parameters are each layer's W, as inputs × outputs, and its b. The parts of x and the result are rows of count points.
    /// The result may overwrite a part.
    /// </summary>
    public static void Apply(Memory<double>[] parameters, bool endsInTanh, Memory<double>[] x, int count, Span<double> result)
    {
        switch (FloatLanes.WidestBits)
        {
            case 512:
                Apply<Floats512>(parameters, endsInTanh, x, count, result);
                break;
            case 256:
                Apply<Floats256>(parameters, endsInTanh, x, count, result);
                break;
            default:
                Apply<Floats128>(parameters, endsInTanh, x, count, result);
                break;
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Apply<T>(Memory<double>[] parameters, bool endsInTanh, Memory<double>[] x, int count, Span<double> result)
        where T : struct, IFloatLanes<T>
    {
        int layers = parameters.Length / 2;
        Span<int> sizes = stackalloc int[layers + 1];
        sizes[0] = parameters[0].Length / parameters[1].Length;
        for (int layer = 0; layer < layers; layer++)
        {
            sizes[layer + 1] = parameters[2 * layer + 1].Length;
            Doubles.Require(parameters[2 * layer].Span, (long)sizes[layer] * sizes[layer + 1]);
        }

        Doubles.Require(result, (long)sizes[layers] * count);
        int stride = VectorEvaluator.RoundUp(count, T.Width) + 16,
            widest = TensorPrimitives.Max<int>(sizes) * T.Width;
        float[] scratch = ArrayPool<float>.Shared.Rent(sizes[0] * stride + 2 * widest + parameters.Sum(each => each.Length) + 16);
        fixed (float* start = scratch)
        fixed (double* target = result)
        {
            float* inputs = (float*)(((nint)start + 63) & -64),
                values = inputs + sizes[0] * stride,
                sums = values + widest,
                weights = sums + widest;
            Gather(x, count, new Span<float>(inputs, sizes[0] * stride), stride);

            // The weights before a tanh carry its exponent's factor.
            for (int index = 0, at = 0; index < parameters.Length; at += parameters[index++].Length)
            {
                double scale = endsInTanh || index / 2 < layers - 1 ? 2 / Math.Log(2) : 1;
                Rounding.ToSingle(parameters[index].Span, new Span<float>(weights + at, parameters[index].Length), scale: scale);
            }

            for (int first = 0; first < count; first += T.Width)
            {
                for (int row = 0; row < sizes[0]; row++)
                {
                    new MemberRow<T, IShape.Four>(inputs + row * stride + first).Store(values + row * T.Width);
                }

                float* own = weights;
                for (int layer = 0; layer < layers; layer++)
                {
                    Layer<T>(values, sizes[layer], own, sizes[layer + 1], endsInTanh || layer < layers - 1, sums);
                    own += (sizes[layer] + 1) * sizes[layer + 1];
                    float* spare = values;
                    values = sums;
                    sums = spare;
                }

                for (int row = 0; row < sizes[layers]; row++)
                {
                    Rounding.Widen<T>(values + row * T.Width, 1, Math.Min(T.Width, count - first), target + (long)row * count + first);
                }
            }
        }

        ArrayPool<float>.Shared.Return(scratch);
    }

    private static void Gather(Memory<double>[] parts, int count, Span<float> target, int stride)
    {
        foreach (Memory<double> part in parts)
        {
            for (ReadOnlySpan<double> rows = part.Span; !rows.IsEmpty; rows = rows[count..])
            {
                Rounding.ToSingle(rows[..count], target[..stride]);
                target = target[stride..];
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void Layer<T>(float* values, int inputs, float* weights, int outputs, bool activates, float* sums)
        where T : struct, IFloatLanes<T>
    {
        for (int row = 0; row < outputs; row++)
        {
            new MemberRow<T, IShape.Four>((T)weights[inputs * outputs + row]).Store(sums + row * T.Width);
        }

        MemberProduct<T>.Add(values, inputs, weights, outputs, sums);
        if (activates)
        {
            Activate<T>(sums, outputs * T.Width);
        }
    }

    /// <summary>tanh |y| = (1 − e^−2|y|) / (1 + e^−2|y|), four vectors at a time.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Activate<T>(float* values, nint length)
        where T : struct, IFloatLanes<T>
    {
        for (float* end = values + length; values < end; values += 4 * T.Count)
        {
            var x = new MemberRow<T, IShape.Four>(values);
            (x.V0, x.V1, x.V2, x.V3) = (FloatMath<T>.Abs(x.V0), FloatMath<T>.Abs(x.V1), FloatMath<T>.Abs(x.V2), FloatMath<T>.Abs(x.V3));
            x.AtMost(60);
            PowerOfTwo.OfNegated(ref x);
            StoreTanh(x.V0, values);
            StoreTanh(x.V1, values + T.Count);
            StoreTanh(x.V2, values + 2 * T.Count);
            StoreTanh(x.V3, values + 3 * T.Count);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void StoreTanh<T>(T power, float* value)
        where T : struct, IFloatLanes<T>
    {
        T one = (float)(1 / PowerOfTwo.Leading);
        FloatMath<T>.FlipWhereTopBit((one - power) / (one + power), T.Load(value)).Store(value);
    }
}
