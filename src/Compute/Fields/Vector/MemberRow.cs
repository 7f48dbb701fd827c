using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>A small number as a type, so that the runtime compiles each shape of a loop without its tests.</summary>
internal interface IShape
{
    static abstract int Count { get; }

    struct One : IShape
    {
        public static int Count => 1;
    }

    struct Two : IShape
    {
        public static int Count => 2;
    }

    struct Three : IShape
    {
        public static int Count => 3;
    }

    struct Four : IShape
    {
        public static int Count => 4;
    }

    struct Five : IShape
    {
        public static int Count => 5;
    }

    struct Six : IShape
    {
        public static int Count => 6;
    }

    /// <summary>The vectors for which the registers hold six rows of sums. A loop with many sums takes a tile in such parts.</summary>
    struct Fitting<T> : IShape
        where T : struct, IFloatLanes<T>
    {
        public static int Count
        {
            [MethodImpl(Compile.Inline)]
            get => T.HasManyRegisters ? 4 : 2;
        }
    }
}

/// <summary>One value for each point of a tile or of a part of it, in four or two registers.</summary>
internal unsafe struct MemberRow<T, TVectors>
    where T : struct, IFloatLanes<T>
    where TVectors : struct, IShape
{
    public T V0,
        V1,
        V2,
        V3;

    [MethodImpl(Compile.Inline)]
    public MemberRow(void* source)
    {
        V0 = T.Load(source);
        V1 = T.Load((float*)source + T.Count);
        if (HasFour)
        {
            V2 = T.Load((float*)source + 2 * T.Count);
            V3 = T.Load((float*)source + 3 * T.Count);
        }
    }

    [MethodImpl(Compile.Inline)]
    public MemberRow(T value)
    {
        V0 = V1 = value;
        if (HasFour)
        {
            V2 = V3 = value;
        }
    }

    /// <summary>Registers that lie a step apart.</summary>
    [MethodImpl(Compile.Inline)]
    public MemberRow(float* source, int step)
    {
        V0 = T.Load(source);
        V1 = T.Load(source + step);
        if (HasFour)
        {
            V2 = T.Load(source + 2 * step);
            V3 = T.Load(source + 3 * step);
        }
    }

    public static bool HasFour
    {
        [MethodImpl(Compile.Inline)]
        get => TVectors.Count == 4;
    }

    public static int Width
    {
        [MethodImpl(Compile.Inline)]
        get => TVectors.Count * T.Count;
    }

    [MethodImpl(Compile.Inline)]
    public void AddProduct(in MemberRow<T, TVectors> x, T y)
    {
        V0.AddProduct(x.V0, y);
        V1.AddProduct(x.V1, y);
        if (HasFour)
        {
            V2.AddProduct(x.V2, y);
            V3.AddProduct(x.V3, y);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void AddProductOfDoubles(in MemberRow<T, TVectors> x, T y)
    {
        V0.AddProductOfDoubles(x.V0, y);
        V1.AddProductOfDoubles(x.V1, y);
        if (HasFour)
        {
            V2.AddProductOfDoubles(x.V2, y);
            V3.AddProductOfDoubles(x.V3, y);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void AddSquaredGap(in MemberRow<T, TVectors> x, T y)
    {
        AddSquare(ref V0, x.V0 - y);
        AddSquare(ref V1, x.V1 - y);
        if (HasFour)
        {
            AddSquare(ref V2, x.V2 - y);
            AddSquare(ref V3, x.V3 - y);
        }
    }

    /// <summary>Both sides come as a value and its remainder.</summary>
    [MethodImpl(Compile.Inline)]
    public void AddSquaredGap(in MemberRow<T, TVectors> x, in MemberRow<T, TVectors> xLow, T y, T yLow)
    {
        AddSquare(ref V0, x.V0 - y + (xLow.V0 - yLow));
        AddSquare(ref V1, x.V1 - y + (xLow.V1 - yLow));
        if (HasFour)
        {
            AddSquare(ref V2, x.V2 - y + (xLow.V2 - yLow));
            AddSquare(ref V3, x.V3 - y + (xLow.V3 - yLow));
        }
    }

    [MethodImpl(Compile.Inline)]
    public readonly bool AllLess(T limit) =>
        T.AllLess(V0, limit) && T.AllLess(V1, limit) && (!HasFour || (T.AllLess(V2, limit) && T.AllLess(V3, limit)));

    [MethodImpl(Compile.Inline)]
    public void AtMost(T limit)
    {
        V0 = T.AtMost(V0, limit);
        V1 = T.AtMost(V1, limit);
        if (HasFour)
        {
            V2 = T.AtMost(V2, limit);
            V3 = T.AtMost(V3, limit);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void Add(float* terms)
    {
        V0 += T.Load(terms);
        V1 += T.Load(terms + T.Count);
        if (HasFour)
        {
            V2 += T.Load(terms + 2 * T.Count);
            V3 += T.Load(terms + 3 * T.Count);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void Add(T term)
    {
        V0 += term;
        V1 += term;
        if (HasFour)
        {
            V2 += term;
            V3 += term;
        }
    }

    /// <summary>A step of Horner's rule.</summary>
    [MethodImpl(Compile.Inline)]
    public void TimesPlus(in MemberRow<T, TVectors> x, T term)
    {
        V0 = T.MultiplyAdd(V0, x.V0, term);
        V1 = T.MultiplyAdd(V1, x.V1, term);
        if (HasFour)
        {
            V2 = T.MultiplyAdd(V2, x.V2, term);
            V3 = T.MultiplyAdd(V3, x.V3, term);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void Multiply(in MemberRow<T, TVectors> x)
    {
        V0 *= x.V0;
        V1 *= x.V1;
        if (HasFour)
        {
            V2 *= x.V2;
            V3 *= x.V3;
        }
    }

    [MethodImpl(Compile.Inline)]
    public void Multiply(float* factors, int step)
    {
        V0 *= T.Load(factors);
        V1 *= T.Load(factors + step);
        if (HasFour)
        {
            V2 *= T.Load(factors + 2 * step);
            V3 *= T.Load(factors + 3 * step);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void TakeFraction()
    {
        V0 = T.Fraction(V0);
        V1 = T.Fraction(V1);
        if (HasFour)
        {
            V2 = T.Fraction(V2);
            V3 = T.Fraction(V3);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void TakeRoot()
    {
        V0 = T.Sqrt(V0);
        V1 = T.Sqrt(V1);
        if (HasFour)
        {
            V2 = T.Sqrt(V2);
            V3 = T.Sqrt(V3);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void Store(float* target)
    {
        V0.Store(target);
        V1.Store(target + T.Count);
        if (HasFour)
        {
            V2.Store(target + 2 * T.Count);
            V3.Store(target + 3 * T.Count);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void AddSquare(ref T sum, T x) => sum.AddProduct(x, x);
}
