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
        Whole,
        Rest,
        Product,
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

    /// <summary>(row − centre) × scale, rounded to float32.</summary>
    public void AddCentred(int row, double centre, double scale = 1) => channels.Add(new Channel(Kind.Rounded, row, centre, scale));

    /// <summary>What the rounding of <see cref="AddCentred"/> loses.</summary>
    public void AddRemainder(int row, double centre, double scale) => channels.Add(new Channel(Kind.Remainder, row, centre, scale));

    /// <summary>(row − centre) × scale, rounded to a whole number.</summary>
    public void AddWhole(int row, double centre, double scale) => channels.Add(new Channel(Kind.Whole, row, centre, scale));

    /// <summary>(row − centre) × scale in two channels: the nearest whole number, and the rest.</summary>
    public void AddWholeAndRest(int row, double centre, double scale)
    {
        AddWhole(row, centre, scale);
        channels.Add(new Channel(Kind.Rest, row, centre, scale));
    }

    /// <summary>The product of any number of rows, and a scale.</summary>
    public ChannelRun AddProduct(int[] rows, double scale = 1)
    {
        channels.Add(new Channel(Kind.Product, 0, Scale: scale, Factors: rows));
        return Last(1);
    }

    /// <summary>The product of the common rows with each of the others, or alone if those are null.</summary>
    public ChannelRun AddProducts(int[] common, int[]? others)
    {
        foreach (int[] rows in others?.Select(row => (int[])[.. common, row]) ?? [common])
        {
            AddProduct(rows);
        }

        return Last(others?.Length ?? 1);
    }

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
    [MethodImpl(Compile.Hot)]
    public void Fill(ReadOnlySpan<double> rows, int count, int first, int length, Span<float> target, int stride)
    {
        for (int c = 0; c < channels.Count; c++)
        {
            channels[c].Fill(rows[first..], count, target.Slice(c * stride, length));
        }
    }

    private ChannelRun Last(int count) => new(channels.Count - count, count);

    private sealed record Channel(
        Kind Kind,
        int Row,
        double Value = 0,
        double Scale = 1,
        ulong Stream = 0,
        int Shift = 0,
        int[]? Factors = null
    )
    {
        [MethodImpl(Compile.Hot)]
        public void Fill(ReadOnlySpan<double> rows, int count, Span<float> target)
        {
            ReadOnlySpan<double> row = rows.Slice(Row * count, target.Length);
            double value = Value;
            switch (Kind)
            {
                case Kind.Rounded:
                    Rounding.ToSingle(row, target, value, Scale);
                    break;
                case Kind.Remainder:
                    Rounding.Part<Rounding.Remainder>(row, target, value, Scale);
                    break;
                case Kind.Whole:
                    Rounding.Part<Rounding.Whole>(row, target, value, Scale);
                    break;
                case Kind.Rest:
                    Rounding.Part<Rounding.Rest>(row, target, value, Scale);
                    break;
                case Kind.Product:
                    Rounding.Products(rows, count, Factors!, target, Scale);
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
