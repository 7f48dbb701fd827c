using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>y = l⁻¹ for A = l·lᵀ, and what follows from it.</summary>
/// <remarks>
/// One elimination takes [A | I] to [u | y] with u = lᵀ, four rows at a time.
/// Each panel holds its columns of u down to the end of its diagonal block, and then those of y from the start of that block.
/// A is padded with the identity to a multiple of four rows. What lies under u's diagonal is never used.
/// </remarks>
internal readonly unsafe struct InverseFactor<T>
    where T : unmanaged, IDoubles<T>
{
    private const int CornerLength = 10;

    private readonly int n,
        rows;
    private readonly nint height;
    private readonly double* panels,
        right,
        solution,
        spare,
        corners;

    [MethodImpl(AggressiveOptimization)]
    public InverseFactor(int n, ref Workspace workspace)
    {
        var columns = (n + Width - 1) / Width * Width;
        (this.n, rows, height) = (n, (n + 3) & -4, columns + Width);
        right = workspace.Take(((height + 2) * columns) + ((4 + CornerLength) * Width));
        solution = right + columns;
        spare = solution + columns;
        panels = spare + (4 * Width);
        corners = panels + (height * columns);
        new Span<double>(right, (int)(panels - right)).Clear();
    }

    private static int Width
    {
        [MethodImpl(AggressiveInlining)]
        get => PanelTile<T>.Width;
    }

    /// <summary>Factors a triangle of pairs with noise on its diagonal. Gives −1, or the first pivot that is not positive.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int Eliminate(double* triangle, ReadOnlySpan<double> noise, out double logDeterminant)
    {
        var product = 1.0;
        logDeterminant = 0;
        for (var j = 0; j < n; j += Width)
        {
            Load(j, triangle, noise);
        }

        // A panel's width of rows at a time, so that each other panel comes into the cache once for all of them.
        for (var top = 0; top < n; top += Width)
        {
            var end = Math.Min(top + Width, rows);
            var own = U(top);
            var corner = corners;
            for (var i = top; i < end; i += 4, corner += CornerLength)
            {
                var skipped = (i - top) & -T.Count;
                double* tile = own + (i * Width) + skipped,
                    diagonal = own + (i * Width) + (i - top);
                SetIdentity(corner);
                PanelTile<T>.Eliminate(end - top - skipped, i, own + (i - top), own + skipped, tile, corner);
                if (FactorCorner(diagonal, corner) is >= 0 and var pivot)
                {
                    return i + pivot;
                }

                PanelTile<T>.Eliminate(end - top - skipped, 0, null, tile, tile, corner);
                PanelTile<T>.Eliminate(i + 4 - top, i - top, own + (top * Width) + (i - top), Y(top, top), Y(i, top), corner);

                // A logarithm is taken only when the running product nears the ends of the range.
                for (int row = 0, at = 0; row < 4; row++, at += row + 1)
                {
                    product *= corner[at];
                    if (product is < 1e-100 or > 1e100)
                    {
                        (logDeterminant, product) = (logDeterminant - (2 * Math.Log(product)), 1);
                    }
                }
            }

            for (var j = 0; j < top; j += Width)
            {
                corner = corners;
                for (var i = top; i < end; i += 4, corner += CornerLength)
                {
                    PanelTile<T>.Eliminate(Width, i - j, own + (j * Width) + (i - top), Y(j, j), spare, corner);
                }
            }

            for (var j = end; j < rows; j += Width)
            {
                corner = corners;
                for (var i = top; i < end; i += 4, corner += CornerLength)
                {
                    PanelTile<T>.Eliminate(rows - j, i, own + (i - top), U(j), U(j) + (i * Width), corner);
                }
            }
        }

        logDeterminant -= 2 * Math.Log(product);
        return -1;
    }

    /// <summary>Writes α = A⁻¹r = yᵀ(y·r), and gives |y·r|².</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Solve(double* r, double* alpha)
    {
        new Span<double>(r, n).CopyTo(new(right, n));
        var squares = 0.0;
        for (var i = 0; i < n; i += 4)
        {
            T s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (var j = 0; j <= i; j += Width)
            {
                double* y = Y(i, j),
                    from = right + j;
                for (nint at = 0; at < Width; at += T.Count)
                {
                    var x = T.Load(from + at);
                    T.AddProduct(ref s0, x, T.Load(y + at));
                    T.AddProduct(ref s1, x, T.Load(y + at + Width));
                    T.AddProduct(ref s2, x, T.Load(y + at + (2 * Width)));
                    T.AddProduct(ref s3, x, T.Load(y + at + (3 * Width)));
                }
            }

            var (z0, z1, z2, z3) = (T.Sum(s0), T.Sum(s1), T.Sum(s2), T.Sum(s3));
            squares += (z0 * z0) + (z1 * z1) + ((z2 * z2) + (z3 * z3));
            (s0, s1, s2, s3) = (T.All(z0), T.All(z1), T.All(z2), T.All(z3));
            for (var j = 0; j <= i; j += Width)
            {
                double* y = Y(i, j),
                    to = solution + j;
                for (nint at = 0; at < Width; at += T.Count)
                {
                    var sum = T.MultiplyAdd(s0, T.Load(y + at), T.Load(to + at));
                    sum = T.MultiplyAdd(s1, T.Load(y + at + Width), sum);
                    sum = T.MultiplyAdd(s2, T.Load(y + at + (2 * Width)), sum);
                    T.Store(to + at, T.MultiplyAdd(s3, T.Load(y + at + (3 * Width)), sum));
                }
            }
        }

        for (var i = 0; i < n; i++)
        {
            right[i] = -(alpha[i] = solution[i]);
        }

        return squares;
    }

    /// <summary>Writes yᵀy − ααᵀ, for the α of <see cref="Solve"/>, as a triangle of pairs whose padding holds anything.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void InverseLessOuter(double* triangle)
    {
        for (var top = 0; top < n; top += Width)
        {
            for (var j = 0; j <= top; j += Width)
            {
                for (var i = top; i < top + Width && i < n; i += 4)
                {
                    var columns = Math.Min(Width, i + 4 - j);
                    var target = PairLayout.RowsFrom(triangle, i).From(0, j);
                    var tile = i + 4 <= n ? target : new(spare, Width);
                    PanelTile<T>.Multiply(columns, rows - i, Y(i, top) + (i - top), Y(i, j), right + i, solution + j, tile);
                    if (i + 4 > n)
                    {
                        tile.CopyTo<T>(n - i, columns, target);
                    }
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void SetIdentity(double* corner)
    {
        Unsafe.InitBlockUnaligned(corner, 0, CornerLength * sizeof(double));
        corner[0] = corner[2] = corner[5] = corner[9] = 1;
    }

    /// <summary>Factors a 4 × 4 block into a corner for <see cref="PanelTile{T}.Eliminate"/>. No pivot waits for a square root.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static int FactorCorner(double* block, double* corner)
    {
        double* a = block,
            b = a + Width,
            c = b + Width,
            d = c + Width;
        var (m10, m20, m30) = (a[1] / a[0], a[2] / a[0], a[3] / a[0]);
        var (b1, b2, b3) = (b[1] - (m10 * a[1]), b[2] - (m10 * a[2]), b[3] - (m10 * a[3]));
        var (m21, m31) = (b2 / b1, b3 / b1);
        var (c2, c3) = (c[2] - (m20 * a[2]) - (m21 * b2), c[3] - (m20 * a[3]) - (m21 * b3));
        var m32 = c3 / c2;
        var d3 = d[3] - (m30 * a[3]) - (m31 * b3) - (m32 * c3);
        var (l0, l1, l2, l3) = (Math.Sqrt(a[0]), Math.Sqrt(b1), Math.Sqrt(c2), Math.Sqrt(d3));
        var (s1, s2, s3) = (1 / l1, 1 / l2, 1 / l3);
        corner[0] = 1 / l0;
        (corner[1], corner[2]) = (-m10 * l0 * s1, s1);
        (corner[3], corner[4], corner[5]) = (-m20 * l0 * s2, -m21 * l1 * s2, s2);
        (corner[6], corner[7], corner[8], corner[9]) = (-m30 * l0 * s3, -m31 * l1 * s3, -m32 * l2 * s3, s3);
        return !(l0 > 0) ? 0
            : !(l1 > 0) ? 1
            : !(l2 > 0) ? 2
            : !(l3 > 0) ? 3
            : -1;
    }

    /// <summary>The top of the panel that starts at a column.</summary>
    [MethodImpl(AggressiveInlining)]
    private double* U(int column) => panels + (column * height);

    [MethodImpl(AggressiveInlining)]
    private double* Y(int row, int column) => U(column) + ((row + Width) * Width);

    /// <summary>Fills a panel with its columns of A, which are rows of the triangle, and its block of the identity.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Load(int j, double* triangle, ReadOnlySpan<double> noise)
    {
        var (panel, first) = (new Strided(U(j), Width), j + Width <= n ? j : 0);
        new Span<double>(panel.At(first, 0), (j - first + (2 * Width)) * Width).Clear();
        for (var i = j; i < j + Width && i < n; i += 4)
        {
            PairLayout.RowsFrom(triangle, i).Transposed.CopyTo<T>(i + 4, Math.Min(4, n - i), panel.From(0, i - j));
        }

        for (var i = j; i < j + Width; i++)
        {
            *panel.At(i, i - j) += i < n ? noise[i] : 1;
            Y(i, j)[i - j] = 1;
        }
    }
}
