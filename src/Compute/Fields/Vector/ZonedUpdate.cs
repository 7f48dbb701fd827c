using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>An update through its <see cref="Zones"/>. A point gets its zone's skeleton, or all the stations.</summary>
internal sealed unsafe class ZonedUpdate<T>
    where T : struct, IFloatLanes<T>
{
    private readonly VectorUpdate<T> whole;
    private readonly Zones zones;
    private readonly ChannelRun axes,
        boxed;
    private readonly ConcurrentDictionary<(int, int, int), Packed?> known = new();

    public ZonedUpdate(VectorUpdate<T> whole, Zones zones, Channels channels)
    {
        (this.whole, this.zones) = (whole, zones);
        axes = new ChannelRun(channels.Count, zones.Axes.Length);
        Array.ForEach(zones.Axes, axis => channels.AddWhole(axis.Row, axis.Centre, 1 / axis.Unit));
        boxed = new ChannelRun(channels.Count, zones.Boxed.Length);
        Array.ForEach(zones.Boxed, measure => channels.AddCentred(measure.Row, measure.Centre, 1 / measure.Unit));
    }

    /// <summary>Adds to the sums of the tile's first points. Sets of lanes are bits.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddTo(in PointTile<T> tile, int length)
    {
        ulong all = ulong.MaxValue >> (64 - length),
            unserved = all;
        for (ulong left = all; left != 0; left &= left - 1)
        {
            int lane = (int)ulong.TrailingZeroCount(left);
            ulong fellows = left;
            for (int axis = 0; axis < axes.Count; axis++)
            {
                float* row = tile.Channel(axes) + axis * T.Width;
                fellows &= Between(row, row[lane] - 0.5f, row[lane] + 0.5f);
            }

            left = left & ~fellows | 1ul << lane;
            (int, int, int) index = IndexAt(tile.Channel(axes) + lane);
            if (fellows == 0 || Find(index) is not { } zone)
            {
                continue;
            }

            for (int measure = 0; measure < boxed.Count; measure++)
            {
                fellows &= Between(tile.Channel(boxed) + measure * T.Width, zone.Low[measure], zone.High[measure]);
            }

            if (fellows != 0 && SkeletonOf(zone, index) is { } skeleton)
            {
                skeleton.AddTo(tile, skipped: all & ~fellows);
                unserved &= ~fellows;
            }
        }

        if (unserved != 0)
        {
            whole.AddTo(tile, skipped: all & ~unserved);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static ulong Between(float* row, T low, T high)
    {
        ulong lanes = 0;
        for (int p = 0; p < T.Width; p += T.Count)
        {
            lanes |= (ulong)(T.WhereLess(low, T.Load(row + p)) & T.WhereLess(T.Load(row + p), high)) << p;
        }

        return lanes;
    }

    private (int, int, int) IndexAt(float* place) =>
        ((int)place[0], axes.Count > 1 ? (int)place[T.Width] : 0, axes.Count > 2 ? (int)place[2 * T.Width] : 0);

    /// <summary>Two threads may make one zone, but only one of them is kept and compressed.</summary>
    private Packed? Find((int, int, int) index) =>
        known.GetOrAdd(index, static (index, own) => own.Pack(((int[])[index.Item1, index.Item2, index.Item3])[..own.axes.Count]), this);

    /// <summary>Threads reach a row of zones together. Rather than wait for another's zone, one compresses the next in the row.</summary>
    private VectorUpdate<T>? SkeletonOf(Packed zone, (int, int, int) index)
    {
        if (!zone.Update.IsValueCreated && !zone.Claim() && Find(index with { Item1 = index.Item1 + 1 }) is { } next && next.Claim())
        {
            _ = next.Update.Value;
        }

        return zone.Update.Value;
    }

    private Packed? Pack(int[] index) =>
        zones.Make(index) is { } zone
            ? new Packed(
                Array.ConvertAll(zone.Low, low => (float)low),
                Array.ConvertAll(zone.High, high => (float)high),
                new(() => zone.Compress() is { } skeleton ? new VectorUpdate<T>(whole, skeleton) : null)
            )
            : null;

    private sealed record Packed(float[] Low, float[] High, Lazy<VectorUpdate<T>?> Update)
    {
        private bool isClaimed;

        /// <summary>True for the first caller alone.</summary>
        public bool Claim() => !Interlocked.Exchange(ref isClaimed, true);
    }
}
