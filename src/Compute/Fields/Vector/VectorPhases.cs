using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>
/// The angles of a <see cref="WaveTerm"/>, in turns. They are summed in float32 where that loses little: for the slow frequencies, at the
/// points within a box about the stations. All others are summed in float64. The choice is each point's own, whatever its company.
/// </summary>
internal sealed unsafe class VectorPhases<T>
    where T : struct, IFloatLanes<T>
{
    /// <summary>The most turns of a slow frequency within the box. Each rounding then moves its angle by 2.4e-5 radians at most.</summary>
    private const double Slow = 63.5;

    /// <summary>From the box's centre to its side.</summary>
    private const int Steps = 32;

    /// <summary>Fewer stations say little of where the points lie.</summary>
    private const int TellingStations = 32;

    private readonly int[] rows;

    /// <summary>A table of each frequency's shift, and its turns for a unit of each row.</summary>
    private readonly double[] turns;

    /// <summary>The box's channels, a table of each frequency's turns at the centre and for a unit of each, and their ranges.</summary>
    private readonly ChannelRun boxed;
    private readonly float[] boxedTurns = [],
        ranges = [];

    /// <summary>For each block, a bit for the first of each four frequencies of which one is fast.</summary>
    private readonly uint[] fast = [];

    /// <summary>Each frequency's angle is multiplied by its direction, and then shifted.</summary>
    public VectorPhases(WaveTerm wave, Func<int, (double Direction, double Shift)> turned, StationUpdate? update, Channels channels)
    {
        rows = wave.PhaseRows;
        double Turns(int line, int d) => turned(line).Direction * wave.Frequencies[line * rows.Length + d] / Math.Tau;
        turns = LineTable.Create(wave.Count, rows.Length + 1, (line, d) => d == 0 ? turned(line).Shift : Turns(line, d - 1));
        (double Centre, double Reach)[] box = Array.ConvertAll(rows, row => Side(update, row));

        // A channel counts the box's steps from its centre. Or two do: the whole steps, whose whole turns do not matter, and the rest.
        double ForStep(int line, int d) => Turns(line, d) * box[d].Reach / Steps;
        Boxing single = new(wave.Count, [.. rows.Select(_ => (float)Steps)], ForStep),
            split = new(wave.Count, [.. rows.SelectMany(_ => (float[])[Steps, 0.5f])], (line, c) =>
                c % 2 == 0 ? Math.IEEERemainder(ForStep(line, c / 2), 1) : ForStep(line, c / 2)
            );

        // In multiply-adds for a vector, with some for the stores and the rounding of float64.
        double exactCost = 2 * rows.Length + 8;
        double Cost(Boxing boxing) => boxing.Ranges.Length + 2 + boxing.FastShare * exactCost;
        Boxing best = Cost(single) <= Cost(split) ? single : split;
        if (rows.Length == 0 || !(Cost(best) < exactCost))
        {
            return;
        }

        (boxed, ranges, fast) = (new ChannelRun(channels.Count, best.Ranges.Length), best.Ranges, best.Fast);
        Action<int, double, double> add = best == single ? channels.AddCentred : channels.AddWholeAndRest;
        foreach ((int row, (double centre, double reach)) in rows.Zip(box))
        {
            add(row, centre, Steps / reach);
        }

        double AtCentre(int line) =>
            Math.IEEERemainder(turned(line).Shift + box.Select((side, d) => side.Centre * Turns(line, d)).Sum(), 1);
        boxedTurns = LineTable.Create(wave.Count, boxed.Count + 1, (line, c) => (float)(c == 0 ? AtCentre(line) : best.Turns(line, c - 1)));
    }

    /// <summary>Takes length points from the first on into the tile, and tells whether any lies outside the box.</summary>
    [MethodImpl(Compile.Hot)]
    public bool Prepare(in PointTile<T> tile, ReadOnlySpan<double> values, int points, int first, int length)
    {
        for (int d = 0; d < rows.Length; d++)
        {
            ReadOnlySpan<double> row = values.Slice(rows[d] * points + first, length);
            var target = new Span<double>(tile.PhaseRows + d * T.Width, T.Width);
            if (length < T.Width)
            {
                target.Clear();
                row.CopyTo(target);
            }
            else
            {
                row[..T.Width].CopyTo(target);
            }
        }

        T any = 0;
        for (int p = 0; p < T.Width; p += T.Count)
        {
            T outside = 0;
            for (int d = 0; d < boxed.Count; d++)
            {
                outside = T.IfLess(ranges[d], FloatMath<T>.Abs(T.Load(tile.Channel(boxed) + d * T.Width + p)), 1, outside);
            }

            outside.Store(tile.Marks + p);
            any += outside;
        }

        return !T.AllLess(any, 1);
    }

    /// <summary>Writes a row of angles for each of some frequencies from the first of a block on.</summary>
    [MethodImpl(Compile.Hot)]
    public void Fill(in PointTile<T> tile, bool anyOutside, int first, int lines, float* target)
    {
        fixed (double* exact = &turns[first * (rows.Length + 1)])
        {
            if (boxed.Count == 0)
            {
                PointSums<T>.Angles(tile.PhaseRows, rows.Length, exact, lines, target);
                return;
            }

            fixed (float* slow = &boxedTurns[first * (boxed.Count + 1)])
            {
                PointSums<T>.Angles(tile.Channel(boxed), boxed.Count, slow, lines, target);
            }

            if (anyOutside)
            {
                ReplaceOutside(tile, exact, lines, target);
            }

            for (uint left = fast[first / LineTable.Block]; left != 0; left &= left - 1)
            {
                uint line = uint.TrailingZeroCount(left);
                PointSums<T>.Angles(tile.PhaseRows, rows.Length, exact + line, PointTile<T>.Lines, target + line * T.Width);
            }
        }
    }

    /// <summary>The box reaches twice as far as the stations, and one of the kernel's lengths at least: four, if they are few.</summary>
    private static (double Centre, double Reach) Side(StationUpdate? update, int row) =>
        update?.Extent(row) is var (centre, reach) ? (centre, Math.Max(2 * reach, update.Count < TellingStations ? 4 : 1)) : (0, 4);

    [MethodImpl(Compile.Hot)]
    [SkipLocalsInit]
    private void ReplaceOutside(in PointTile<T> tile, double* table, int lines, float* target)
    {
        float* exact = stackalloc float[LineTable.Block * T.Width];
        PointSums<T>.Angles(tile.PhaseRows, rows.Length, table, lines, exact);
        for (int i = 0; i < lines * T.Width; i += T.Count)
        {
            T.IfZeroWords(T.Load(tile.Marks + i % T.Width), T.Load(target + i), T.Load(exact + i)).Store(target + i);
        }
    }

    /// <summary>Channels of some ranges, a frequency's turns for a unit of each, and which frequencies are then fast.</summary>
    private sealed class Boxing
    {
        public Boxing(int count, float[] ranges, Func<int, int, double> turns)
        {
            (Ranges, Turns, Fast) = (ranges, turns, new uint[VectorEvaluator.RoundUp(count, LineTable.Block) / LineTable.Block]);
            for (int line = 0; line < count; line++)
            {
                if (!(ranges.Select((range, channel) => range * Math.Abs(turns(line, channel))).Sum() <= Slow))
                {
                    Fast[line / LineTable.Block] |= 1u << (line % LineTable.Block & -PointTile<T>.Lines);
                }
            }

            FastShare = (double)PointTile<T>.Lines * Fast.Sum(bits => uint.PopCount(bits)) / count;
        }

        public float[] Ranges { get; }

        public Func<int, int, double> Turns { get; }

        public uint[] Fast { get; }

        public double FastShare { get; }
    }
}
