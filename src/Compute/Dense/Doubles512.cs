using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>Eight lanes: AVX-512.</summary>
internal unsafe struct Doubles512(Vector512<double> lanes) : IDoubles<Doubles512>
{
    private Vector512<double> v = lanes;

    public static int Count => 8;

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 operator +(Doubles512 a, Doubles512 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 operator -(Doubles512 a, Doubles512 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 operator *(Doubles512 a, Doubles512 b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 operator /(Doubles512 a, Doubles512 b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 operator &(Doubles512 a, Doubles512 b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 operator ^(Doubles512 a, Doubles512 b) => new(a.v ^ b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 All(double x) => new(Vector512.Create(x));

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 Load(double* from) => new(Vector512.Load(from));

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* to, Doubles512 x) => x.v.Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 First(int count) => new(Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 Load(double* from, Doubles512 mask) =>
        Avx512F.IsSupported ? new(Avx512F.MaskLoad(from, mask.v, Vector512<double>.Zero)) : Doubles.LoadByLane(from, mask);

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* to, Doubles512 x, Doubles512 mask)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.MaskStore(to, mask.v, x.v);
        }
        else
        {
            Doubles.StoreByLane(to, x, mask);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 MultiplyAdd(Doubles512 a, Doubles512 b, Doubles512 c) => new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Doubles512 sum, Doubles512 a, Doubles512 b) => sum.v = Vector512.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 Sqrt(Doubles512 x) => new(Vector512.Sqrt(x.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 Min(Doubles512 a, Doubles512 b) => new(Vector512.Min(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 Max(Doubles512 a, Doubles512 b) => new(Vector512.Max(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 AtMost(double limit, Doubles512 x) => new(Vector512.MinNative(Vector512.Create(limit), x.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 IfLess(Doubles512 a, Doubles512 b, Doubles512 then, Doubles512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 IfEqual(Doubles512 a, Doubles512 b, Doubles512 then, Doubles512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 AddBits(Doubles512 x, long bits) => new((x.v.AsInt64() + Vector512.Create(bits)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 ShiftLeft(Doubles512 x, int bits) => new((x.v.AsInt64() << bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Doubles512 ShiftRight(Doubles512 x, int bits) => new((x.v.AsInt64() >>> bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Doubles512 x) => Vector512.Sum(x.v);

    [MethodImpl(AggressiveInlining)]
    public static void StoreSums(double* to, Doubles512 a, Doubles512 b, Doubles512 c, Doubles512 d) =>
        Doubles256.StoreSums(to, Halves(a), Halves(b), Halves(c), Halves(d));

    [MethodImpl(AggressiveInlining)]
    private static Doubles256 Halves(Doubles512 x) => new(x.v.GetLower() + x.v.GetUpper());
}
