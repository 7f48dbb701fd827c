using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Runs a <see cref="PassList"/> over up to <see cref="PointTile{T}.SlotRows"/> stations or members of a tile.</summary>
internal static unsafe class VectorPasses<T>
    where T : struct, IFloatLanes<T>
{
    private interface IFunction
    {
        /// <summary>A function of one operand ignores y. For an exponential the floor is a power of two's exponent.</summary>
        static abstract T Of(T x, T y, T floor);
    }

    /// <summary>The source is a block of a covariance's stations, in fours, or the rows of a formula's input.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Run(PassList list, in PointTile<T> tile, float* source, int rows, float* result)
    {
        int length = rows * T.Width;
        foreach (ref readonly Pass pass in list.Passes.AsSpan())
        {
            float* target = Slot(tile, pass.Target, result),
                left = Slot(tile, pass.Left.Slot, result);
            float* points = tile.Channel(pass.Channels),
                stations = source + pass.Channels.First * LineTable.Block;
            switch (pass.Kind)
            {
                case PassKind.Input:
                    new Span<float>(source, length).CopyTo(new Span<float>(target, length));
                    break;
                case PassKind.Channel:
                    for (int row = 0; row < rows; row++)
                    {
                        new Span<float>(points, T.Width).CopyTo(new Span<float>(target + row * T.Width, T.Width));
                    }

                    break;
                case PassKind.Constant:
                    new Span<float>(target, length).Fill(pass.Left.Offset);
                    break;
                case PassKind.Distance:
                    PointSums<T>.Distance(new Gaps(pass.Channels, pass.Split), tile.Channels, source, rows, target);
                    break;
                case PassKind.Dot or PassKind.DotTimes:
                    PointSums<T>.Dot(points, pass.Channels.Count, stations, rows, left, target);
                    break;
                case PassKind.Decay:
                    DecayPass<T>.Run(list.Decays[pass.Split], tile, source, rows, left, target);
                    break;
                case PassKind.Same:
                    PointSums<T>.Same(points, stations, rows, target);
                    break;
                default:
                    float* right = pass.Right.Slot < 0 ? left : Slot(tile, pass.Right.Slot, result);
                    Apply(pass, new Sweep(left, pass.Left, right, pass.Right, list.Floor, target, length));
                    break;
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static float* Slot(in PointTile<T> tile, int slot, float* result) =>
        slot < 0 ? null
        : slot == 0 ? result
        : tile.Slots + (slot - 1) * PointTile<T>.SlotRows * T.Width;

    [MethodImpl(Compile.Hot)]
    private static void Apply(in Pass pass, in Sweep sweep)
    {
        switch (pass.Kind == PassKind.Copy ? Op.Input : pass.Op)
        {
            case Op.Input:
                sweep.Run<Identity>();
                break;
            case Op.Add:
                sweep.Run<Add>();
                break;
            case Op.Multiply:
                sweep.Run<Multiply>();
                break;
            case Op.Divide:
                sweep.Run<Divide>();
                break;
            case Op.Min:
                sweep.Run<Min>();
                break;
            case Op.Max:
                sweep.Run<Max>();
                break;
            case Op.Exp:
                sweep.Run<Exp2>(FloatMath<T>.Log2OfE, MathF.ILogB(sweep.Floor));
                break;
            case Op.Log:
                sweep.Run<Log>();
                break;
            case Op.Sqrt:
                sweep.Run<Sqrt>();
                break;
            case Op.Tanh:
                sweep.Run<Tanh>();
                break;
            case Op.Sin:
                sweep.Run<Sin>();
                break;
            case Op.Cos:
                sweep.Run<Cos>();
                break;
            case Op.Abs:
                sweep.Run<Abs>();
                break;
            case Op.Sign:
                sweep.Run<Sign>();
                break;
            case Op.ReciprocalOrZero:
                sweep.Run<ReciprocalOrZero>();
                break;
            default:
                throw new ArgumentException($"{pass.Op} is not a pass.");
        }
    }

    private readonly struct Sweep(float* left, PassOperand x, float* right, PassOperand y, float floor, float* target, int length)
    {
        public float Floor => floor;

        public void Run<TFunction>()
            where TFunction : struct, IFunction => Run<TFunction>(1, floor);

        /// <summary>The factor scales the left operand.</summary>
        [MethodImpl(Compile.Hot)]
        public void Run<TFunction>(float factor, float lowest)
            where TFunction : struct, IFunction
        {
            // Adding −0 changes nothing, whereas adding 0 would turn −0 into 0.
            T xScale = x.Scale * factor,
                xOffset = x.Offset == 0 ? -0f : x.Offset * factor;
            T yScale = y.Scale,
                yOffset = y.Offset == 0 ? -0f : y.Offset,
                limit = lowest;
            float* xs = left,
                ys = right,
                results = target;
            for (nint i = 0, end = length; i < end; i += T.Count)
            {
                T a = T.MultiplyAdd(T.Load(xs + i), xScale, xOffset),
                    b = T.MultiplyAdd(T.Load(ys + i), yScale, yOffset);
                TFunction.Of(a, b, limit).Store(results + i);
            }
        }
    }

    private struct Identity : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => x;
    }

    private struct Add : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => x + y;
    }

    private struct Multiply : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => T.IfLess(FloatMath<T>.Abs(x * y), floor, 0, x * y);
    }

    private struct Divide : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => x / y;
    }

    private struct Min : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => T.Min(x, y);
    }

    private struct Max : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => T.Max(x, y);
    }

    private struct Exp2 : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => FloatMath<T>.Exp2(x, floor);
    }

    private struct Log : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => FloatMath<T>.Log(x);
    }

    private struct Sqrt : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => T.Sqrt(x);
    }

    private struct Tanh : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => FloatMath<T>.Tanh(x);
    }

    private struct Sin : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => FloatMath<T>.Sin(x, 0);
    }

    private struct Cos : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => FloatMath<T>.Sin(x, 0.5f);
    }

    private struct Abs : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => FloatMath<T>.Abs(x);
    }

    private struct Sign : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => T.IfLess(x, 0, -1, T.IfLess(0, x, 1, x));
    }

    private struct ReciprocalOrZero : IFunction
    {
        [MethodImpl(Compile.Inline)]
        public static T Of(T x, T y, T floor) => T.IfZeroWords(x << 1, 0, 1 / x);
    }
}
