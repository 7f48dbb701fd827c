using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SwaGp.Compute;

/// <summary>An AVX-512 register.</summary>
internal unsafe struct Floats512 : IFloatLanes<Floats512>
{
    private Vector512<float> v;

    [MethodImpl(Compile.Inline)]
    private Floats512(Vector512<float> lanes) => v = lanes;

    public static int Count => Vector512<float>.Count;
    public static int Width => 64;
    public static bool HasManyRegisters => true;
    public static Floats512 IndexWords => new(Vector512<int>.Indices.AsSingle());

    [MethodImpl(Compile.Inline)]
    public static implicit operator Floats512(float value) => new(Vector512.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Floats512 operator +(Floats512 a, Floats512 b) => new(a.v + b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats512 operator -(Floats512 a, Floats512 b) => new(a.v - b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats512 operator *(Floats512 a, Floats512 b) => new(a.v * b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats512 operator /(Floats512 a, Floats512 b) => new(a.v / b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats512 operator &(Floats512 a, Floats512 b) => new(a.v & b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats512 operator |(Floats512 a, Floats512 b) => new(a.v | b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats512 operator ^(Floats512 a, Floats512 b) => new(a.v ^ b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats512 operator <<(Floats512 a, int bits) => new((a.v.AsUInt32() << bits).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats512 operator >>>(Floats512 a, int bits) => new((a.v.AsUInt32() >>> bits).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats512 Load(void* source) => new(Vector512.Load((float*)source));

    [MethodImpl(Compile.Inline)]
    public static Floats512 Min(Floats512 a, Floats512 b) => new(Vector512.Min(a.v, b.v));

    [MethodImpl(Compile.Inline)]
    public static Floats512 Max(Floats512 a, Floats512 b) => new(Vector512.Max(a.v, b.v));

    [MethodImpl(Compile.Inline)]
    public static Floats512 AtMost(Floats512 a, Floats512 limit) => new(Vector512.MinNative(limit.v, a.v));

    [MethodImpl(Compile.Inline)]
    public static bool AllLess(Floats512 a, Floats512 b) => Vector512.LessThanAll(a.v, b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats512 Sqrt(Floats512 a) => new(Vector512.Sqrt(a.v));

    [MethodImpl(Compile.Inline)]
    public static Floats512 Log(Floats512 a) => new(Vector512.Log(a.v));

    [MethodImpl(Compile.Inline)]
    public static Floats512 Words(uint value) => new(Vector512.Create(value).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats512 Doubles(double value) => new(Vector512.Create(value).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats512 MultiplyAdd(Floats512 a, Floats512 b, Floats512 c) => new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Compile.Inline)]
    public static Floats512 LessProduct(Floats512 a, Floats512 b, Floats512 c) =>
        new(Avx512F.IsSupported ? Avx512F.FusedMultiplyAddNegated(b.v, c.v, a.v) : Vector512.MultiplyAddEstimate(-b.v, c.v, a.v));

    [MethodImpl(Compile.Inline)]
    public static Floats512 Fraction(Floats512 a) => new(a.v - Vector512.Round(a.v));

    [MethodImpl(Compile.Inline)]
    public static uint WhereLess(Floats512 a, Floats512 b) => (uint)Vector512.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Compile.Inline)]
    public static Floats512 IfLess(Floats512 a, Floats512 b, Floats512 then, Floats512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static Floats512 AddWords(Floats512 a, Floats512 b) => new((a.v.AsUInt32() + b.v.AsUInt32()).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats512 MultiplyWords(Floats512 a, Floats512 b) => new((a.v.AsUInt32() * b.v.AsUInt32()).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats512 IfZeroWords(Floats512 a, Floats512 then, Floats512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.IsZero(a.v.AsUInt32()).AsSingle(), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public void AddProduct(Floats512 a, Floats512 b) => v = Vector512.MultiplyAddEstimate(a.v, b.v, v);

    [MethodImpl(Compile.Inline)]
    public void AddProductOfDoubles(Floats512 a, Floats512 b) =>
        v = Vector512.MultiplyAddEstimate(a.v.AsDouble(), b.v.AsDouble(), v.AsDouble()).AsSingle();

    [MethodImpl(Compile.Inline)]
    public static Floats512 FractionDoubles(Floats512 a) =>
        new(
            Avx512DQ.IsSupported
                ? Avx512DQ.Reduce(a.v.AsDouble(), 0).AsSingle()
                : (a.v.AsDouble() - Vector512.Round(a.v.AsDouble())).AsSingle()
        );

    [MethodImpl(Compile.Inline)]
    public static Floats512 Narrow(Floats512 lower, Floats512 upper) => new(Vector512.Narrow(lower.v.AsDouble(), upper.v.AsDouble()));

    [MethodImpl(Compile.Inline)]
    public readonly void Store(float* target) => v.Store(target);

    [MethodImpl(Compile.Inline)]
    public readonly void StoreWidened(double* target)
    {
        Vector512.WidenLower(v).Store(target);
        Vector512.WidenUpper(v).Store(target + Count / 2);
    }
}
