using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>A <see cref="StationUpdate"/> laid out for the vector loops.</summary>
internal sealed unsafe class VectorUpdate<T>
    where T : struct, IFloatLanes<T>
{
    private readonly int members,
        depth;
    private readonly PassList covariance;

    /// <summary>A <see cref="LineTable"/> of the stations' channels.</summary>
    private readonly float[] stations;
    private readonly float[] weights;

    public VectorUpdate(StationUpdate update, int members, Channels channels)
    {
        (Count, this.members, covariance) = (update.Count, members, PassList.Fused(update, channels));
        depth = channels.Count;
        float[] byChannel = new float[depth * Count];
        channels.Fill(update.Stations, Count, 0, Count, byChannel, Count);
        stations = LineTable.Create(Count, depth, (station, channel) => byChannel[channel * Count + station]);
        weights = Rounded(update.Weights);
    }

    /// <summary>Some of another's stations.</summary>
    public VectorUpdate(VectorUpdate<T> whole, Skeleton skeleton)
    {
        (Count, members, covariance, depth) = (skeleton.Stations.Length, whole.members, whole.covariance, whole.depth);
        stations = LineTable.Create(Count, depth, (line, d) => whole.stations[LineTable.Index(skeleton.Stations[line], d, depth)]);
        weights = Rounded(skeleton.Checked(members).Weights);
    }

    public int Count { get; }

    public int Slots => covariance.Slots;

    /// <summary>Adds to the tile's sums, but for the lanes of some bits.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddTo(in PointTile<T> tile, ulong skipped)
    {
        for (int lane = 0; skipped != 0 && lane < T.Width; lane++)
        {
            ((uint*)tile.Marks)[lane] = (uint)(skipped >> lane & 1) - 1;
        }

        for (int first = 0; first < Count; first += PointTile<T>.FeatureRows)
        {
            int lines = Cover(tile, first, tile.Features);
            for (int p = 0; skipped != 0 && p < T.Width; p += T.Count)
            {
                T kept = T.Load(tile.Marks + p);
                for (float* value = tile.Features + p, end = value + lines * T.Width; value < end; value += T.Width)
                {
                    (T.Load(value) & kept).Store(value);
                }
            }

            Weigh(tile, first, lines, tile.Features);
        }
    }

    /// <summary>Writes the covariances of some stations from the first on, filled up to fours, and gives their number.</summary>
    [MethodImpl(Compile.Inline)]
    public int Cover(in PointTile<T> tile, int first, float* features)
    {
        int lines = Math.Min(PointTile<T>.FeatureRows, Count - first);
        fixed (float* table = stations)
        {
            for (int line = 0; line < lines; line += PointTile<T>.SlotRows)
            {
                int rows = VectorEvaluator.RoundUp(Math.Min(PointTile<T>.SlotRows, lines - line), PointTile<T>.Lines);
                VectorPasses<T>.Run(covariance, tile, table + (first + line) * depth, rows, features + line * T.Width);
            }
        }

        return lines;
    }

    /// <summary>Adds those covariances, times their weights, to the tile's sums.</summary>
    [MethodImpl(Compile.Inline)]
    public void Weigh(in PointTile<T> tile, int first, int lines, float* features)
    {
        fixed (float* all = weights)
        {
            MemberProduct<T>.Add(features, lines, all + first * members, members, tile.Sums);
        }
    }

    private static float[] Rounded(double[] values)
    {
        float[] rounded = GC.AllocateUninitializedArray<float>(values.Length);
        Rounding.ToSingle(values, rounded);
        return rounded;
    }
}
