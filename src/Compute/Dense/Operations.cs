using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>An <see cref="Op"/> as a type, so that each has a loop compiled for it. Unary ones ignore b.</summary>
internal interface IOperation<T>
    where T : unmanaged, IDoubles<T>
{
    static abstract T Apply(T a, T b);
}

/// <summary>Every <see cref="IOperation{T}"/>, under the name of its <see cref="Op"/>.</summary>
internal static class Operations<T>
    where T : unmanaged, IDoubles<T>
{
    public struct Add : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => a + b;
    }

    public struct Subtract : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => a - b;
    }

    public struct Multiply : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => a * b;
    }

    public struct Divide : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => a / b;
    }

    public struct Min : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => T.Min(a, b);
    }

    public struct Max : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => T.Max(a, b);
    }

    public struct Exp : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => Functions<T>.Exp(a);
    }

    public struct Log : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => Functions<T>.Log(a);
    }

    public struct Sqrt : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => T.Sqrt(a);
    }

    public struct Tanh : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => Functions<T>.Tanh(a);
    }

    public struct Sin : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => Functions<T>.Sin(a);
    }

    public struct Cos : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => Functions<T>.Cos(a);
    }

    public struct Abs : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => a ^ (a & T.All(-0.0));
    }

    public struct Sign : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) =>
            T.IfLess(default, a, T.All(1), T.IfLess(a, default, T.All(-1), T.IfEqual(a, default, default, a)));
    }

    public struct ReciprocalOrZero : IOperation<T>
    {
        [MethodImpl(AggressiveInlining)]
        public static T Apply(T a, T b) => T.IfEqual(a, default, default, T.All(1) / a);
    }
}
