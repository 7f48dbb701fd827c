using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>What one feature adds to each measure of <see cref="Pairs"/>.</summary>
internal static class PairTerms
{
    /// <summary>A measure as a sum of terms, one a feature.</summary>
    public interface ITerm
    {
        static abstract void Add<T>(T a, T b, ref T sum)
            where T : unmanaged, IDoubles<T>;
    }

    /// <summary>A term with a slope, gathered as one sum for the first point of each pair and one for the second.</summary>
    public interface ISmoothTerm : ITerm
    {
        static abstract void Pull<T>(T slope, T a, T b, ref T byA, ref T byB)
            where T : unmanaged, IDoubles<T>;

        static abstract T Gradient<T>(T byA, T byB)
            where T : unmanaged, IDoubles<T>;
    }

    public struct Distance : ISmoothTerm
    {
        [MethodImpl(AggressiveInlining)]
        public static void Add<T>(T a, T b, ref T sum)
            where T : unmanaged, IDoubles<T>
        {
            var difference = a - b;
            T.AddProduct(ref sum, difference, difference);
        }

        [MethodImpl(AggressiveInlining)]
        public static void Pull<T>(T slope, T a, T b, ref T byA, ref T byB)
            where T : unmanaged, IDoubles<T>
        {
            var difference = a - b;
            T.AddProduct(ref byA, slope, difference);
            T.AddProduct(ref byB, slope, difference);
        }

        [MethodImpl(AggressiveInlining)]
        public static T Gradient<T>(T byA, T byB)
            where T : unmanaged, IDoubles<T> => (byA - byB) * T.All(2);
    }

    public struct Dot : ISmoothTerm
    {
        [MethodImpl(AggressiveInlining)]
        public static void Add<T>(T a, T b, ref T sum)
            where T : unmanaged, IDoubles<T> => T.AddProduct(ref sum, a, b);

        [MethodImpl(AggressiveInlining)]
        public static void Pull<T>(T slope, T a, T b, ref T byA, ref T byB)
            where T : unmanaged, IDoubles<T>
        {
            T.AddProduct(ref byA, slope, b);
            T.AddProduct(ref byB, slope, a);
        }

        [MethodImpl(AggressiveInlining)]
        public static T Gradient<T>(T byA, T byB)
            where T : unmanaged, IDoubles<T> => byA + byB;
    }

    public struct Equal : ITerm
    {
        [MethodImpl(AggressiveInlining)]
        public static void Add<T>(T a, T b, ref T sum)
            where T : unmanaged, IDoubles<T> => sum = T.IfEqual(a, b, T.All(1), sum);
    }
}
