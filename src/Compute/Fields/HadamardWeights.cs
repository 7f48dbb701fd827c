using System.Numerics;

namespace SwaGp.Compute;

/// <summary>
/// Weights for which a fast Walsh-Hadamard transform replaces the matrix product. Features come in blocks: the cosines of 32
/// frequencies, then their sines. In block b, member m gives feature i the weight ±Diagonal[b, i] (−1)^popcount(i &amp; row), where
/// Picks[b, m] is the row, plus <see cref="Size"/> for the minus sign. A cosine's and its sine's diagonal entries differ in sign at most.
/// </summary>
internal sealed record HadamardWeights(double[] Diagonal, byte[] Picks)
{
    public const int Size = 64,
        Frequencies = Size / 2;

    /// <summary>An entry of the Hadamard matrix.</summary>
    public static double Entry(int row, int column) => 1 - 2 * (BitOperations.PopCount((uint)(row & column)) & 1);

    /// <summary>
    /// With a frequency's diagonal entries c and s, c cos θ − s sin θ = Scale cos ψ and c cos θ + s sin θ = Scale sin ψ, where
    /// ψ = Direction θ + Shift, in turns. The first goes into the later half of the rows, and the second into the earlier.
    /// </summary>
    public (double Scale, double Direction, double Shift) Turned(int frequency)
    {
        int place = frequency / Frequencies * Size + frequency % Frequencies;
        (double c, double s) = (Diagonal[place], Diagonal[place + Frequencies]);
        return (Math.Sqrt(2) * Math.Abs(c), c == s ? 1 : -1, c < 0 ? -0.375 : 0.125);
    }

    /// <summary>The weights of the cosines, or of the sines, as [frequency, member].</summary>
    public double[] Dense(int count, int members, bool sines)
    {
        var weights = GC.AllocateUninitializedArray<double>(count * members);
        for (int frequency = 0; frequency < count; frequency++)
        {
            int block = frequency / Frequencies,
                feature = frequency % Frequencies + (sines ? Frequencies : 0);
            for (int member = 0; member < members; member++)
            {
                weights[frequency * members + member] =
                    Diagonal[block * Size + feature] * Entry(Picks[block * members + member], feature + Size);
            }
        }

        return weights;
    }
}
