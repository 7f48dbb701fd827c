using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>
/// Short sums between a tile's points and the lines of a table, which are frequencies or stations. Points hold depth rows of width
/// values, the target gets such a row for each line, and lines come in fours: with two vectors of points, eight independent sums.
/// </summary>
internal static unsafe class PointSums<T> where T : struct, IFloatLanes<T>
{
    public const int Lines = 4;

    /// <summary>target = Σ_d points[d] table[line, d], times the factor's value in the same place unless that is null.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Dot(float* points, nint depth, nint width, float* table, nint stride, int lines, float* factor, float* target)
    {
        for (nint line = 0; line < lines; line += Lines)
        {
            for (nint p = 0; p < width; p += 2 * T.Count)
            {
                T a0 = 0, a1 = 0, b0 = 0, b1 = 0, c0 = 0, c1 = 0, d0 = 0, d1 = 0;
                float* x = points + p, first = table + line * stride, third = first + 2 * stride;
                for (float* end = first + depth; first < end; first++, third++, x += width)
                {
                    T x0 = T.Load(x), x1 = T.Load(x + T.Count);
                    AddProducts(x0, x1, first[0], ref a0, ref a1);
                    AddProducts(x0, x1, first[stride], ref b0, ref b1);
                    AddProducts(x0, x1, third[0], ref c0, ref c1);
                    AddProducts(x0, x1, third[stride], ref d0, ref d1);
                }

                if (factor != null)
                {
                    float* f = factor + line * width + p;
                    Multiply(f, ref a0, ref a1);
                    Multiply(f + width, ref b0, ref b1);
                    Multiply(f + 2 * width, ref c0, ref c1);
                    Multiply(f + 3 * width, ref d0, ref d1);
                }

                Store(target + line * width + p, width, a0, a1, b0, b1, c0, c1, d0, d1);
            }
        }
    }

    /// <summary>target = Σ_d (points[d] − table[line, d])². The rows end with split pairs of a value and its remainder.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Distance(float* points, nint depth, nint split, nint width, float* table, nint stride, int lines, float* target)
    {
        for (nint line = 0; line < lines; line += Lines)
        {
            for (nint p = 0; p < width; p += 2 * T.Count)
            {
                T a0 = 0, a1 = 0, b0 = 0, b1 = 0, c0 = 0, c1 = 0, d0 = 0, d1 = 0;
                float* x = points + p, first = table + line * stride, third = first + 2 * stride;
                for (float* end = first + depth - 2 * split; first < end; first++, third++, x += width)
                {
                    T x0 = T.Load(x), x1 = T.Load(x + T.Count);
                    AddSquares(x0, x1, first[0], ref a0, ref a1);
                    AddSquares(x0, x1, first[stride], ref b0, ref b1);
                    AddSquares(x0, x1, third[0], ref c0, ref c1);
                    AddSquares(x0, x1, third[stride], ref d0, ref d1);
                }

                for (float* end = first + 2 * split; first < end; first += 2, third += 2, x += 2 * width)
                {
                    T x0 = T.Load(x), x1 = T.Load(x + T.Count), low0 = T.Load(x + width), low1 = T.Load(x + width + T.Count);
                    AddSplitSquares(x0, x1, low0, low1, first, ref a0, ref a1);
                    AddSplitSquares(x0, x1, low0, low1, first + stride, ref b0, ref b1);
                    AddSplitSquares(x0, x1, low0, low1, third, ref c0, ref c1);
                    AddSplitSquares(x0, x1, low0, low1, third + stride, ref d0, ref d1);
                }

                Store(target + line * width + p, width, a0, a1, b0, b1, c0, c1, d0, d1);
            }
        }
    }

    /// <summary>target = 1 where both words of point and line are equal, else 0.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Same(float* points, nint width, float* table, nint stride, int lines, float* target)
    {
        for (int line = 0; line < lines; line++, table += stride, target += width)
        {
            T low = T.Words(((uint*)table)[0]), high = T.Words(((uint*)table)[1]);
            for (nint p = 0; p < width; p += T.Count)
            {
                T.IfZeroWords((T.Load(points + p) ^ low) | (T.Load(points + width + p) ^ high), 1, 0).Store(target + p);
            }
        }
    }

    /// <summary>
    /// The angle of Σ_d points[d] turns[line, d] turns, as words for <see cref="FloatMath{T}.ScaledSinCos"/>. The sum is float64, so
    /// large rows and frequencies lose nothing. For each vector of floats, the points hold its even lanes and then its odd ones.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void Angles(double* points, nint depth, nint width, double* turns, int lines, float* target)
    {
        for (nint line = 0; line < lines; line += Lines)
        {
            for (nint p = 0; p < width; p += T.Count)
            {
                T a0 = 0, a1 = 0, b0 = 0, b1 = 0, c0 = 0, c1 = 0, d0 = 0, d1 = 0;
                double* x = points + p, first = turns + line * depth, third = first + 2 * depth;
                for (double* end = first + depth; first < end; first++, third++, x += width)
                {
                    T x0 = T.Load(x), x1 = T.Load(x + T.Count / 2);
                    AddDoubleProducts(x0, x1, T.Doubles(first[0]), ref a0, ref a1);
                    AddDoubleProducts(x0, x1, T.Doubles(first[depth]), ref b0, ref b1);
                    AddDoubleProducts(x0, x1, T.Doubles(third[0]), ref c0, ref c1);
                    AddDoubleProducts(x0, x1, T.Doubles(third[depth]), ref d0, ref d1);
                }

                float* angles = target + line * width + p;
                AngleWords(a0, a1).Store(angles);
                AngleWords(b0, b1).Store(angles + width);
                AngleWords(c0, c1).Store(angles + 2 * width);
                AngleWords(d0, d1).Store(angles + 3 * width);
            }
        }
    }

    /// <summary>The last bit of a float64 near 1.5 × 2²⁸ is worth 2⁻²⁴, so the sum's low word is the angle. Words start at −¼ turn.</summary>
    [MethodImpl(Compile.Inline)]
    private static T AngleWords(T even, T odd)
    {
        T shift = T.Doubles(1.5 * (1 << 28) + 0.25);
        return T.LowWordsOfDoubles(T.AddDoubles(T.FractionDoubles(even), shift), T.AddDoubles(T.FractionDoubles(odd), shift));
    }

    [MethodImpl(Compile.Inline)]
    private static void AddProducts(T x0, T x1, T y, ref T sum0, ref T sum1)
    {
        sum0 = T.MultiplyAdd(x0, y, sum0);
        sum1 = T.MultiplyAdd(x1, y, sum1);
    }

    [MethodImpl(Compile.Inline)]
    private static void AddDoubleProducts(T x0, T x1, T y, ref T sum0, ref T sum1)
    {
        sum0 = T.MultiplyAddDoubles(x0, y, sum0);
        sum1 = T.MultiplyAddDoubles(x1, y, sum1);
    }

    [MethodImpl(Compile.Inline)]
    private static void AddSquares(T x0, T x1, T y, ref T sum0, ref T sum1)
    {
        T gap0 = x0 - y, gap1 = x1 - y;
        sum0 = T.MultiplyAdd(gap0, gap0, sum0);
        sum1 = T.MultiplyAdd(gap1, gap1, sum1);
    }

    [MethodImpl(Compile.Inline)]
    private static void AddSplitSquares(T x0, T x1, T low0, T low1, float* y, ref T sum0, ref T sum1)
    {
        T high = y[0], low = y[1], gap0 = x0 - high + (low0 - low), gap1 = x1 - high + (low1 - low);
        sum0 = T.MultiplyAdd(gap0, gap0, sum0);
        sum1 = T.MultiplyAdd(gap1, gap1, sum1);
    }

    [MethodImpl(Compile.Inline)]
    private static void Multiply(float* factor, ref T value0, ref T value1)
    {
        value0 *= T.Load(factor);
        value1 *= T.Load(factor + T.Count);
    }

    [MethodImpl(Compile.Inline)]
    private static void Store(float* target, nint width, T a0, T a1, T b0, T b1, T c0, T c1, T d0, T d1)
    {
        a0.Store(target);
        a1.Store(target + T.Count);
        b0.Store(target += width);
        b1.Store(target + T.Count);
        c0.Store(target += width);
        c1.Store(target + T.Count);
        d0.Store(target += width);
        d1.Store(target + T.Count);
    }
}
