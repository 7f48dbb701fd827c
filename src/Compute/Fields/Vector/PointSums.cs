using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>
/// Short sums between a tile's points and some lines of one block of a <see cref="LineTable"/>. The points are depth rows of the tile,
/// and the target gets a row for each line. Lines come in fours, which share the loads of the points.
/// </summary>
internal static unsafe class PointSums<T>
    where T : struct, IFloatLanes<T>
{
    private const int Block = LineTable.Block;

    private static int Part => MemberRow<T, IShape.Fitting<T>>.Width;

    /// <summary>target = Σ_d points[d] table[d, line], times the factor's value in the same place unless that is null.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Dot(float* points, nint depth, float* table, int lines, float* factor, float* target)
    {
        for (float* end = table + lines; table < end; table += PointTile<T>.Lines, target += PointTile<T>.Lines * T.Width)
        {
            for (nint p = 0; p < T.Width; p += Part)
            {
                LineRows<T> sums = default;
                sums.AddProducts(points + p, depth, table);
                if (factor != null)
                {
                    sums.Multiply(factor + p);
                }

                sums.Store(target + p);
            }

            factor = factor == null ? null : factor + PointTile<T>.Lines * T.Width;
        }
    }

    /// <summary>target = table[0, line] + Σ_d points[d] table[d + 1, line], less the nearest whole number.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Angles(float* points, nint depth, float* table, int lines, float* target)
    {
        for (float* end = table + lines; table < end; table += PointTile<T>.Lines, target += PointTile<T>.Lines * T.Width)
        {
            for (nint p = 0; p < T.Width; p += Part)
            {
                var sums = new LineRows<T>(table);
                sums.AddProducts(points + p, depth, table + Block);
                sums.TakeFractions();
                sums.Store(target + p);
            }
        }
    }

    /// <summary>target = Σ_d (points[d] − table[d, line])², over the channels of the gaps.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Distance(Gaps gaps, float* channels, float* table, int lines, float* target)
    {
        nint narrow = gaps.Channels.First,
            wide = narrow + gaps.Narrow;
        for (float* end = table + lines; table < end; table += PointTile<T>.Lines, target += PointTile<T>.Lines * T.Width)
        {
            for (nint p = 0; p < T.Width; p += Part)
            {
                LineRows<T> sums = default;
                sums.AddSquaredGaps(channels + narrow * T.Width + p, wide - narrow, table + narrow * Block);
                sums.AddSplitGaps(channels + wide * T.Width + p, gaps.Split, table + wide * Block);
                sums.Store(target + p);
            }
        }
    }

    /// <summary>target = 1 where both words of point and line are equal, else 0.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Same(float* points, float* table, int lines, float* target)
    {
        for (int line = 0; line < lines; line++, table++, target += T.Width)
        {
            T low = T.Words(((uint*)table)[0]),
                high = T.Words(((uint*)table)[Block]);
            for (nint p = 0; p < T.Width; p += T.Count)
            {
                T.IfZeroWords((T.Load(points + p) ^ low) | (T.Load(points + T.Width + p) ^ high), 1, 0).Store(target + p);
            }
        }
    }

    /// <summary>The same with a sum in float64, so that large rows and frequencies lose nothing.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Angles(double* points, nint depth, double* turns, int lines, float* target)
    {
        for (double* end = turns + lines; turns < end; turns += PointTile<T>.Lines, target += PointTile<T>.Lines * T.Width)
        {
            for (nint half = 0; half < T.Width; half += Part / 2)
            {
                MemberRow<T, IShape.Fitting<T>> a = new(T.Doubles(turns[0])),
                    b = new(T.Doubles(turns[1])),
                    c = new(T.Doubles(turns[2])),
                    d = new(T.Doubles(turns[3]));
                double* line = turns + Block;
                for (double* row = points + half, last = row + depth * T.Width; row < last; row += T.Width, line += Block)
                {
                    var x = new MemberRow<T, IShape.Fitting<T>>(row);
                    a.AddProductOfDoubles(x, T.Doubles(line[0]));
                    b.AddProductOfDoubles(x, T.Doubles(line[1]));
                    c.AddProductOfDoubles(x, T.Doubles(line[2]));
                    d.AddProductOfDoubles(x, T.Doubles(line[3]));
                }

                StoreAngles(a, target + half);
                StoreAngles(b, target + half + T.Width);
                StoreAngles(c, target + half + 2 * T.Width);
                StoreAngles(d, target + half + 3 * T.Width);
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void StoreAngles(in MemberRow<T, IShape.Fitting<T>> turns, float* target)
    {
        T.Narrow(T.FractionDoubles(turns.V0), T.FractionDoubles(turns.V1)).Store(target);
        if (MemberRow<T, IShape.Fitting<T>>.HasFour)
        {
            T.Narrow(T.FractionDoubles(turns.V2), T.FractionDoubles(turns.V3)).Store(target + T.Count);
        }
    }
}
