using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Sums in registers, between a tile's points and four neighbouring lines of a <see cref="LineTable"/>.</summary>
internal unsafe struct LineRows<T>
    where T : struct, IFloatLanes<T>
{
    private const int Block = LineTable.Block;

    public MemberRow<T, IShape.Fitting<T>> A,
        B,
        C,
        D;

    /// <summary>Four sums that start from their lines' values.</summary>
    [MethodImpl(Compile.Inline)]
    public LineRows(float* table) => (A, B, C, D) = (new((T)table[0]), new((T)table[1]), new((T)table[2]), new((T)table[3]));

    [MethodImpl(Compile.Inline)]
    public void AddProducts(float* points, nint depth, float* table)
    {
        for (float* end = table + depth * Block; table < end; table += Block, points += T.Width)
        {
            var x = new MemberRow<T, IShape.Fitting<T>>(points);
            A.AddProduct(x, table[0]);
            B.AddProduct(x, table[1]);
            C.AddProduct(x, table[2]);
            D.AddProduct(x, table[3]);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void AddSquaredGaps(float* points, nint depth, float* table)
    {
        for (float* end = table + depth * Block; table < end; table += Block, points += T.Width)
        {
            var x = new MemberRow<T, IShape.Fitting<T>>(points);
            A.AddSquaredGap(x, table[0]);
            B.AddSquaredGap(x, table[1]);
            C.AddSquaredGap(x, table[2]);
            D.AddSquaredGap(x, table[3]);
        }
    }

    /// <summary>The rows come in pairs of a value and its remainder.</summary>
    [MethodImpl(Compile.Inline)]
    public void AddSplitGaps(float* points, nint pairs, float* table)
    {
        for (; pairs > 0; pairs--, table += 2 * Block, points += 2 * T.Width)
        {
            MemberRow<T, IShape.Fitting<T>> x = new(points),
                low = new(points + T.Width);
            A.AddSquaredGap(x, low, table[0], table[Block]);
            B.AddSquaredGap(x, low, table[1], table[Block + 1]);
            C.AddSquaredGap(x, low, table[2], table[Block + 2]);
            D.AddSquaredGap(x, low, table[3], table[Block + 3]);
        }
    }

    [MethodImpl(Compile.Inline)]
    public void TakeFractions()
    {
        A.TakeFraction();
        B.TakeFraction();
        C.TakeFraction();
        D.TakeFraction();
    }

    [MethodImpl(Compile.Inline)]
    public void Multiply(float* factors)
    {
        A.Multiply(factors, T.Count);
        B.Multiply(factors + T.Width, T.Count);
        C.Multiply(factors + 2 * T.Width, T.Count);
        D.Multiply(factors + 3 * T.Width, T.Count);
    }

    [MethodImpl(Compile.Inline)]
    public void Store(float* target)
    {
        A.Store(target);
        B.Store(target + T.Width);
        C.Store(target + 2 * T.Width);
        D.Store(target + 3 * T.Width);
    }
}
