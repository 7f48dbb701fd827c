using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>Two lanes: Arm, and any other processor.</summary>
internal unsafe struct Doubles128(Vector128<double> lanes) : IDoubles<Doubles128>
{
    private Vector128<double> v = lanes;

    public static int Count => 2;

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 operator +(Doubles128 a, Doubles128 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 operator -(Doubles128 a, Doubles128 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 operator *(Doubles128 a, Doubles128 b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 operator /(Doubles128 a, Doubles128 b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 operator &(Doubles128 a, Doubles128 b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 operator ^(Doubles128 a, Doubles128 b) => new(a.v ^ b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 All(double x) => new(Vector128.Create(x));

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 Load(double* from) => new(Vector128.Load(from));

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* to, Doubles128 x) => x.v.Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 First(int count) => new(Vector128.LessThan(Vector128<long>.Indices, Vector128.Create((long)count)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 Load(double* from, Doubles128 mask) =>
        new(Vector128.Create(mask.v.AsInt64()[0] != 0 ? from[0] : 0, mask.v.AsInt64()[1] != 0 ? from[1] : 0));

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* to, Doubles128 x, Doubles128 mask) => Doubles.StoreByLane(to, x, mask);

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 MultiplyAdd(Doubles128 a, Doubles128 b, Doubles128 c) => new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Doubles128 sum, Doubles128 a, Doubles128 b) => sum.v = Vector128.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 Sqrt(Doubles128 x) => new(Vector128.Sqrt(x.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 Min(Doubles128 a, Doubles128 b) => new(Vector128.Min(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 Max(Doubles128 a, Doubles128 b) => new(Vector128.Max(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 AtMost(double limit, Doubles128 x) => new(Vector128.MinNative(Vector128.Create(limit), x.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 IfLess(Doubles128 a, Doubles128 b, Doubles128 then, Doubles128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 IfEqual(Doubles128 a, Doubles128 b, Doubles128 then, Doubles128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 AddBits(Doubles128 x, long bits) => new((x.v.AsInt64() + Vector128.Create(bits)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 ShiftLeft(Doubles128 x, int bits) => new((x.v.AsInt64() << bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Doubles128 ShiftRight(Doubles128 x, int bits) => new((x.v.AsInt64() >>> bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Doubles128 x) => Vector128.Sum(x.v);

    [MethodImpl(AggressiveInlining)]
    public static void StoreSums(double* to, Doubles128 a, Doubles128 b, Doubles128 c, Doubles128 d) =>
        (to[0], to[1], to[2], to[3]) = (Sum(a), Sum(b), Sum(c), Sum(d));
}
