using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>Four lanes: AVX2.</summary>
internal unsafe struct Doubles256(Vector256<double> lanes) : IDoubles<Doubles256>
{
    private Vector256<double> v = lanes;

    public static int Count => 4;

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 operator +(Doubles256 a, Doubles256 b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 operator -(Doubles256 a, Doubles256 b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 operator *(Doubles256 a, Doubles256 b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 operator /(Doubles256 a, Doubles256 b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 operator &(Doubles256 a, Doubles256 b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 operator ^(Doubles256 a, Doubles256 b) => new(a.v ^ b.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 All(double x) => new(Vector256.Create(x));

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 Load(double* from) => new(Vector256.Load(from));

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* to, Doubles256 x) => x.v.Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 First(int count) => new(Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)count)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 Load(double* from, Doubles256 mask) =>
        Avx.IsSupported ? new(Avx.MaskLoad(from, mask.v)) : Doubles.LoadByLane(from, mask);

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* to, Doubles256 x, Doubles256 mask)
    {
        if (Avx.IsSupported)
        {
            Avx.MaskStore(to, mask.v, x.v);
        }
        else
        {
            Doubles.StoreByLane(to, x, mask);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 MultiplyAdd(Doubles256 a, Doubles256 b, Doubles256 c) => new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Doubles256 sum, Doubles256 a, Doubles256 b) => sum.v = Vector256.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 Sqrt(Doubles256 x) => new(Vector256.Sqrt(x.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 Min(Doubles256 a, Doubles256 b) => new(Vector256.Min(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 Max(Doubles256 a, Doubles256 b) => new(Vector256.Max(a.v, b.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 AtMost(double limit, Doubles256 x) => new(Vector256.MinNative(Vector256.Create(limit), x.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 IfLess(Doubles256 a, Doubles256 b, Doubles256 then, Doubles256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 IfEqual(Doubles256 a, Doubles256 b, Doubles256 then, Doubles256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 AddBits(Doubles256 x, long bits) => new((x.v.AsInt64() + Vector256.Create(bits)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 ShiftLeft(Doubles256 x, int bits) => new((x.v.AsInt64() << bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Doubles256 ShiftRight(Doubles256 x, int bits) => new((x.v.AsInt64() >>> bits).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Doubles256 x) => Vector256.Sum(x.v);

    [MethodImpl(AggressiveInlining)]
    public static void StoreSums(double* to, Doubles256 a, Doubles256 b, Doubles256 c, Doubles256 d)
    {
        if (Avx.IsSupported)
        {
            var ab = Avx.UnpackLow(a.v, b.v) + Avx.UnpackHigh(a.v, b.v);
            var cd = Avx.UnpackLow(c.v, d.v) + Avx.UnpackHigh(c.v, d.v);
            (Avx.Permute2x128(ab, cd, 0x21) + Avx.Blend(ab, cd, 0b1100)).Store(to);
        }
        else
        {
            (to[0], to[1], to[2], to[3]) = (Sum(a), Sum(b), Sum(c), Sum(d));
        }
    }
}
