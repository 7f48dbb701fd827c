using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SwaGp.Compute;

/// <summary>Which pairs of points a flat array holds.</summary>
internal readonly struct PairLayout
{
    /// <summary>A triangle's rows are padded to a multiple of this.</summary>
    public const int Padding = 8;

    private PairLayout(PairShape shape, int rows, int points, int length) => (Shape, Rows, Points, Length) = (shape, rows, points, length);

    public PairShape Shape { get; }

    /// <summary>The number of points that come first in a pair.</summary>
    public int Rows { get; }

    public int Points { get; }

    /// <summary>The length of the array, with its padding.</summary>
    public int Length { get; }

    /// <summary>Row i holds the pairs (i, 0) to (i, i), and then padding.</summary>
    public static PairLayout Triangle(int n) => new(PairShape.Triangle, n, n, RowStart(n));

    /// <summary>The points are one set followed by another, and the array is first × second.</summary>
    public static PairLayout Block(int first, int second) => new(PairShape.Block, first, first + second, checked(first * second));

    /// <summary>The pairs (i, i).</summary>
    public static PairLayout Diagonal(int n) => new(PairShape.Diagonal, n, n, n);

    /// <summary>Where row i of a triangle starts.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int RowStart(int i) => checked(((i & -Padding) + Padding) * (((i & -Padding) / 2) + (i & (Padding - 1))));

    /// <summary>Up to the next multiple of the padding, a triangle's rows are equally long, so they make a matrix.</summary>
    [MethodImpl(AggressiveInlining)]
    public static unsafe Strided RowsFrom(double* triangle, int i) => new(triangle + RowStart(i), (i & -Padding) + Padding);
}

/// <summary>The kinds of <see cref="PairLayout"/>.</summary>
internal enum PairShape
{
    Triangle,
    Block,
    Diagonal,
}
