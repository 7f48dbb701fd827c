using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>
/// Operations element by element. An element's bits depend neither on its position nor on the span's length,
/// and the result may be the same span as an input.
/// </summary>
internal static unsafe class Elementwise
{
    /// <summary>Under this Exp gives zero rather than less than 1e-150, so that a product of two results is never denormal.</summary>
    public const double LeastExponent = -345;

    [MethodImpl(AggressiveOptimization)]
    public static void Unary(Op op, ReadOnlySpan<double> x, Span<double> result)
    {
        Doubles.Require(result, x.Length);
        fixed (
            double* px = x,
                pr = result
        )
        {
            switch (Doubles.Width)
            {
                case 8:
                    Unary<Doubles512>(op, px, pr, x.Length);
                    break;
                case 4:
                    Unary<Doubles256>(op, px, pr, x.Length);
                    break;
                default:
                    Unary<Doubles128>(op, px, pr, x.Length);
                    break;
            }
        }
    }

    /// <summary>An operand of length 1 is broadcast.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Binary(Op op, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
    {
        var length = a.Length == 1 ? b.Length : a.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length == 1 ? length : b.Length, length);
        Doubles.Require(result, length);
        switch (Doubles.Width)
        {
            case 8:
                Binary<Doubles512>(op, a, b, result[..length]);
                break;
            case 4:
                Binary<Doubles256>(op, a, b, result[..length]);
                break;
            default:
                Binary<Doubles128>(op, a, b, result[..length]);
                break;
        }
    }

    /// <summary>The plain twin. Unary operations ignore b.</summary>
    public static double Scalar(Op op, double a, double b) =>
        op switch
        {
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Min => Math.Min(a, b),
            Op.Max => Math.Max(a, b),
            Op.Exp => a < LeastExponent ? 0 : Math.Exp(a),
            Op.Log => Math.Log(a),
            Op.Sqrt => Math.Sqrt(a),
            Op.Tanh => Math.Tanh(a),
            Op.Sin => Math.Sin(a),
            Op.Cos => Math.Cos(a),
            Op.Abs => Math.Abs(a),
            Op.Sign => double.IsNaN(a) ? a : Math.Sign(a),
            Op.ReciprocalOrZero => a == 0 ? 0 : 1 / a,
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "not an operation"),
        };

    [MethodImpl(AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        fixed (double* px = x)
        {
            return Doubles.Width switch
            {
                8 => Sum<Doubles512>(px, x.Length),
                4 => Sum<Doubles256>(px, x.Length),
                _ => Sum<Doubles128>(px, x.Length),
            };
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static double Sum<T>(double* x, int length)
        where T : unmanaged, IDoubles<T>
    {
        T s0 = default,
            s1 = default,
            s2 = default,
            s3 = default;
        for (; length >= 4 * T.Count; length -= 4 * T.Count, x += 4 * T.Count)
        {
            s0 += T.Load(x);
            s1 += T.Load(x + T.Count);
            s2 += T.Load(x + (2 * T.Count));
            s3 += T.Load(x + (3 * T.Count));
        }

        for (; length > 0; length -= T.Count, x += T.Count)
        {
            s0 += Doubles.LoadUpTo<T>(x, length);
        }

        return T.Sum(s0 + s1 + (s2 + s3));
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Unary<T>(Op op, double* x, double* result, int length)
        where T : unmanaged, IDoubles<T>
    {
        switch (op)
        {
            case Op.Exp:
                Map<T, Operations<T>.Exp>(x, result, length);
                break;
            case Op.Log:
                Map<T, Operations<T>.Log>(x, result, length);
                break;
            case Op.Sqrt:
                Map<T, Operations<T>.Sqrt>(x, result, length);
                break;
            case Op.Tanh:
                Map<T, Operations<T>.Tanh>(x, result, length);
                break;
            case Op.Sin:
                Map<T, Operations<T>.Sin>(x, result, length);
                break;
            case Op.Cos:
                Map<T, Operations<T>.Cos>(x, result, length);
                break;
            case Op.Abs:
                Map<T, Operations<T>.Abs>(x, result, length);
                break;
            case Op.Sign:
                Map<T, Operations<T>.Sign>(x, result, length);
                break;
            case Op.ReciprocalOrZero:
                Map<T, Operations<T>.ReciprocalOrZero>(x, result, length);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(op), op, "not a unary operation");
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Binary<T>(Op op, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
        where T : unmanaged, IDoubles<T>
    {
        switch (op)
        {
            case Op.Add:
                Zip<T, Operations<T>.Add>(a, b, result);
                break;
            case Op.Subtract:
                Zip<T, Operations<T>.Subtract>(a, b, result);
                break;
            case Op.Multiply:
                Zip<T, Operations<T>.Multiply>(a, b, result);
                break;
            case Op.Divide:
                Zip<T, Operations<T>.Divide>(a, b, result);
                break;
            case Op.Min:
                Zip<T, Operations<T>.Min>(a, b, result);
                break;
            case Op.Max:
                Zip<T, Operations<T>.Max>(a, b, result);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(op), op, "not a binary operation");
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Map<T, TOp>(double* x, double* result, int length)
        where T : unmanaged, IDoubles<T>
        where TOp : struct, IOperation<T>
    {
        for (; length >= T.Count; length -= T.Count, x += T.Count, result += T.Count)
        {
            T.Store(result, TOp.Apply(T.Load(x), default));
        }

        if (length > 0)
        {
            T.Store(result, TOp.Apply(T.Load(x, T.First(length)), default), T.First(length));
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Zip<T, TOp>(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
        where T : unmanaged, IDoubles<T>
        where TOp : struct, IOperation<T>
    {
        fixed (
            double* pa = a,
                pb = b,
                pr = result
        )
        {
            bool oneA = a.Length == 1,
                oneB = b.Length == 1;
            T allA = T.All(oneA ? *pa : 0),
                allB = T.All(oneB ? *pb : 0);
            nint whole = result.Length & -T.Count;
            for (nint i = 0; i < whole; i += T.Count)
            {
                T.Store(pr + i, TOp.Apply(oneA ? allA : T.Load(pa + i), oneB ? allB : T.Load(pb + i)));
            }

            if (whole < result.Length)
            {
                var mask = T.First(result.Length - (int)whole);
                T.Store(pr + whole, TOp.Apply(oneA ? allA : T.Load(pa + whole, mask), oneB ? allB : T.Load(pb + whole, mask)), mask);
            }
        }
    }
}
