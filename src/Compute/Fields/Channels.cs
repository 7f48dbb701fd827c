using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>Consecutive channels.</summary>
internal readonly record struct ChannelRun(int First, int Count);

/// <summary>
/// The 32-bit values that a float32 evaluator reads of each point, each derived from one float64 row.
/// Stations pass through the same derivation, so a point on a station is at distance 0 exactly.
/// </summary>
internal sealed class Channels
{
    private readonly List<Channel> channels = [];

    private enum Kind
    {
        Rounded,
        Remainder,
        HashWord,
        FixedPointWord,
    }

    public int Count => channels.Count;

    /// <summary>A channel a row, rounded to float32.</summary>
    public ChannelRun AddRounded(params ReadOnlySpan<int> rows)
    {
        foreach (int row in rows)
        {
            channels.Add(new Channel(Kind.Rounded, row));
        }

        return Last(rows.Length);
    }

    /// <summary>The row less the centre, rounded to float32.</summary>
    public void AddCentred(int row, double centre) => channels.Add(new Channel(Kind.Rounded, row, centre));

    /// <summary>What the rounding of <see cref="AddCentred"/> loses.</summary>
    public void AddRemainder(int row, double centre) => channels.Add(new Channel(Kind.Remainder, row, centre));

    /// <summary>The low and the high word of the key's seed in the stream. Seeds are equal only where keys are.</summary>
    public ChannelRun AddSeed(int keyRow, ulong stream)
    {
        channels.Add(new Channel(Kind.HashWord, keyRow, Stream: stream));
        channels.Add(new Channel(Kind.HashWord, keyRow, Stream: stream, Shift: 32));
        return Last(2);
    }

    /// <summary>The fraction, in units of 2⁻³², and the whole part of row × scale.</summary>
    public void AddFixedPoint(int row, double scale)
    {
        channels.Add(new Channel(Kind.FixedPointWord, row, scale));
        channels.Add(new Channel(Kind.FixedPointWord, row, scale, Shift: 32));
    }

    /// <summary>Writes channel c of point first + p to target[c × stride + p], for p below length. Rows hold count points.</summary>
    public void Fill(ReadOnlySpan<double> rows, int count, int first, int length, Span<float> target, int stride)
    {
        for (int c = 0; c < channels.Count; c++)
        {
            channels[c].Fill(rows.Slice(channels[c].Row * count + first, length), target.Slice(c * stride, length));
        }
    }

    private ChannelRun Last(int count) => new(channels.Count - count, count);

    private readonly record struct Channel(Kind Kind, int Row, double Value = 0, ulong Stream = 0, int Shift = 0)
    {
        [MethodImpl(Compile.Hot)]
        public void Fill(ReadOnlySpan<double> row, Span<float> target)
        {
            double value = Value;
            switch (Kind)
            {
                case Kind.Rounded:
                    Rounding.ToSingle(row, target, centre: value);
                    break;
                case Kind.Remainder:
                    for (int p = 0; p < row.Length; p++)
                    {
                        target[p] = (float)(row[p] - value - (float)(row[p] - value));
                    }

                    break;
                default:
                    for (int p = 0; p < row.Length; p++)
                    {
                        ulong bits =
                            Kind == Kind.HashWord ? Keyed.Mix((ulong)row[p], Stream) : (ulong)(long)(row[p] * value * 4294967296.0);
                        target[p] = BitConverter.UInt32BitsToSingle((uint)(bits >> Shift));
                    }

                    break;
            }
        }
    }
}
