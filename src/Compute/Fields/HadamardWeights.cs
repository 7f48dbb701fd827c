using System.Numerics;

namespace SwaGp.Compute;

/// <summary>
/// Weights for which a fast Walsh-Hadamard transform replaces the matrix product. Features come in blocks: the cosines of 32
/// frequencies, then their sines. In block b, member m gives feature i the weight ±Diagonal[b, i] (−1)^popcount(i &amp; row), where
/// Picks[b, m] is the row, plus <see cref="Size"/> for the minus sign.
/// </summary>
internal sealed record HadamardWeights(double[] Diagonal, byte[] Picks)
{
    public const int Size = 64,
        Frequencies = Size / 2;

    /// <summary>An entry of the Hadamard matrix.</summary>
    public static double Entry(int row, int column) => 1 - 2 * (BitOperations.PopCount((uint)(row & column)) & 1);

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
