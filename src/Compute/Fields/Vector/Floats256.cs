using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SwaGp.Compute;

/// <summary>An AVX2 register.</summary>
internal unsafe struct Floats256 : IFloatLanes<Floats256>
{
    private Vector256<float> v;

    [MethodImpl(Compile.Inline)]
    private Floats256(Vector256<float> lanes) => v = lanes;

    public static int Count => Vector256<float>.Count;
    public static int Width => 32;
    public static bool HasManyRegisters => false;
    public static Floats256 IndexWords => new(Vector256<int>.Indices.AsSingle());

    [MethodImpl(Compile.Inline)]
    public static implicit operator Floats256(float value) => new(Vector256.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Floats256 operator +(Floats256 a, Floats256 b) => new(a.v + b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats256 operator -(Floats256 a, Floats256 b) => new(a.v - b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats256 operator *(Floats256 a, Floats256 b) => new(a.v * b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats256 operator /(Floats256 a, Floats256 b) => new(a.v / b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats256 operator &(Floats256 a, Floats256 b) => new(a.v & b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats256 operator |(Floats256 a, Floats256 b) => new(a.v | b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats256 operator ^(Floats256 a, Floats256 b) => new(a.v ^ b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats256 operator <<(Floats256 a, int bits) => new((a.v.AsUInt32() << bits).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats256 operator >>>(Floats256 a, int bits) => new((a.v.AsUInt32() >>> bits).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats256 Load(void* source) => new(Vector256.Load((float*)source));

    [MethodImpl(Compile.Inline)]
    public static Floats256 Min(Floats256 a, Floats256 b) => new(Vector256.Min(a.v, b.v));

    [MethodImpl(Compile.Inline)]
    public static Floats256 Max(Floats256 a, Floats256 b) => new(Vector256.Max(a.v, b.v));

    [MethodImpl(Compile.Inline)]
    public static Floats256 AtMost(Floats256 a, Floats256 limit) => new(Vector256.MinNative(limit.v, a.v));

    [MethodImpl(Compile.Inline)]
    public static bool AllLess(Floats256 a, Floats256 b) => Vector256.LessThanAll(a.v, b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats256 Sqrt(Floats256 a) => new(Vector256.Sqrt(a.v));

    [MethodImpl(Compile.Inline)]
    public static Floats256 Log(Floats256 a) => new(Vector256.Log(a.v));

    [MethodImpl(Compile.Inline)]
    public static Floats256 Words(uint value) => new(Vector256.Create(value).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats256 Doubles(double value) => new(Vector256.Create(value).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats256 MultiplyAdd(Floats256 a, Floats256 b, Floats256 c) => new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Compile.Inline)]
    public static Floats256 LessProduct(Floats256 a, Floats256 b, Floats256 c) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(b.v, c.v, a.v) : Vector256.MultiplyAddEstimate(-b.v, c.v, a.v));

    [MethodImpl(Compile.Inline)]
    public static Floats256 Fraction(Floats256 a) => new(a.v - Vector256.Round(a.v));

    [MethodImpl(Compile.Inline)]
    public static uint WhereLess(Floats256 a, Floats256 b) => Vector256.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Compile.Inline)]
    public static Floats256 IfLess(Floats256 a, Floats256 b, Floats256 then, Floats256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static Floats256 AddWords(Floats256 a, Floats256 b) => new((a.v.AsUInt32() + b.v.AsUInt32()).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats256 MultiplyWords(Floats256 a, Floats256 b) => new((a.v.AsUInt32() * b.v.AsUInt32()).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats256 IfZeroWords(Floats256 a, Floats256 then, Floats256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.IsZero(a.v.AsUInt32()).AsSingle(), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public void AddProduct(Floats256 a, Floats256 b) => v = Vector256.MultiplyAddEstimate(a.v, b.v, v);

    [MethodImpl(Compile.Inline)]
    public void AddProductOfDoubles(Floats256 a, Floats256 b) =>
        v = Vector256.MultiplyAddEstimate(a.v.AsDouble(), b.v.AsDouble(), v.AsDouble()).AsSingle();

    [MethodImpl(Compile.Inline)]
    public static Floats256 FractionDoubles(Floats256 a) => new((a.v.AsDouble() - Vector256.Round(a.v.AsDouble())).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats256 Narrow(Floats256 lower, Floats256 upper) => new(Vector256.Narrow(lower.v.AsDouble(), upper.v.AsDouble()));

    [MethodImpl(Compile.Inline)]
    public readonly void Store(float* target) => v.Store(target);

    [MethodImpl(Compile.Inline)]
    public readonly void StoreWidened(double* target)
    {
        Vector256.WidenLower(v).Store(target);
        Vector256.WidenUpper(v).Store(target + Count / 2);
    }
}
