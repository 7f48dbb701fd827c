using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using System.Runtime.Intrinsics.Arm;

namespace SwaGp.Compute;

/// <summary>A Neon or SSE register.</summary>
internal unsafe struct Floats128 : IFloatLanes<Floats128>
{
    private Vector128<float> v;

    [MethodImpl(Compile.Inline)]
    private Floats128(Vector128<float> lanes) => v = lanes;

    public static int Count => Vector128<float>.Count;
    public static int Width => 16;
    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;
    public static Floats128 IndexWords => new(Vector128<int>.Indices.AsSingle());

    [MethodImpl(Compile.Inline)]
    public static implicit operator Floats128(float value) => new(Vector128.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Floats128 operator +(Floats128 a, Floats128 b) => new(a.v + b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats128 operator -(Floats128 a, Floats128 b) => new(a.v - b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats128 operator *(Floats128 a, Floats128 b) => new(a.v * b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats128 operator /(Floats128 a, Floats128 b) => new(a.v / b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats128 operator &(Floats128 a, Floats128 b) => new(a.v & b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats128 operator |(Floats128 a, Floats128 b) => new(a.v | b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats128 operator ^(Floats128 a, Floats128 b) => new(a.v ^ b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats128 operator <<(Floats128 a, int bits) => new((a.v.AsUInt32() << bits).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats128 operator >>>(Floats128 a, int bits) => new((a.v.AsUInt32() >>> bits).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats128 Load(void* source) => new(Vector128.Load((float*)source));

    [MethodImpl(Compile.Inline)]
    public static Floats128 Min(Floats128 a, Floats128 b) => new(Vector128.Min(a.v, b.v));

    [MethodImpl(Compile.Inline)]
    public static Floats128 Max(Floats128 a, Floats128 b) => new(Vector128.Max(a.v, b.v));

    [MethodImpl(Compile.Inline)]
    public static Floats128 AtMost(Floats128 a, Floats128 limit) => new(Vector128.MinNative(limit.v, a.v));

    [MethodImpl(Compile.Inline)]
    public static bool AllLess(Floats128 a, Floats128 b) => Vector128.LessThanAll(a.v, b.v);

    [MethodImpl(Compile.Inline)]
    public static Floats128 Sqrt(Floats128 a) => new(Vector128.Sqrt(a.v));

    [MethodImpl(Compile.Inline)]
    public static Floats128 Log(Floats128 a) => new(Vector128.Log(a.v));

    [MethodImpl(Compile.Inline)]
    public static Floats128 Words(uint value) => new(Vector128.Create(value).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats128 Doubles(double value) => new(Vector128.Create(value).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats128 MultiplyAdd(Floats128 a, Floats128 b, Floats128 c) => new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Compile.Inline)]
    public static Floats128 LessProduct(Floats128 a, Floats128 b, Floats128 c) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(b.v, c.v, a.v) : Vector128.MultiplyAddEstimate(-b.v, c.v, a.v));

    [MethodImpl(Compile.Inline)]
    public static Floats128 Fraction(Floats128 a) => new(a.v - Vector128.Round(a.v));

    [MethodImpl(Compile.Inline)]
    public static uint WhereLess(Floats128 a, Floats128 b) => Vector128.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Compile.Inline)]
    public static Floats128 IfLess(Floats128 a, Floats128 b, Floats128 then, Floats128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public static Floats128 AddWords(Floats128 a, Floats128 b) => new((a.v.AsUInt32() + b.v.AsUInt32()).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats128 MultiplyWords(Floats128 a, Floats128 b) => new((a.v.AsUInt32() * b.v.AsUInt32()).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats128 IfZeroWords(Floats128 a, Floats128 then, Floats128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.IsZero(a.v.AsUInt32()).AsSingle(), then.v, otherwise.v));

    [MethodImpl(Compile.Inline)]
    public void AddProduct(Floats128 a, Floats128 b) => v = Vector128.MultiplyAddEstimate(a.v, b.v, v);

    [MethodImpl(Compile.Inline)]
    public void AddProductOfDoubles(Floats128 a, Floats128 b) =>
        v = Vector128.MultiplyAddEstimate(a.v.AsDouble(), b.v.AsDouble(), v.AsDouble()).AsSingle();

    [MethodImpl(Compile.Inline)]
    public static Floats128 FractionDoubles(Floats128 a) => new((a.v.AsDouble() - Vector128.Round(a.v.AsDouble())).AsSingle());

    [MethodImpl(Compile.Inline)]
    public static Floats128 Narrow(Floats128 lower, Floats128 upper) => new(Vector128.Narrow(lower.v.AsDouble(), upper.v.AsDouble()));

    [MethodImpl(Compile.Inline)]
    public readonly void Store(float* target) => v.Store(target);

    [MethodImpl(Compile.Inline)]
    public readonly void StoreWidened(double* target)
    {
        Vector128.WidenLower(v).Store(target);
        Vector128.WidenUpper(v).Store(target + Count / 2);
    }
}
