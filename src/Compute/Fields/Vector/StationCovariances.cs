using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>The covariances between an update's stations and some points, just as the float32 evaluator has them.</summary>
internal abstract class StationCovariances
{
    public static StationCovariances Create(StationUpdate update) =>
        FloatLanes.WidestBits switch
        {
            512 => new StationCovariances<Floats512>(update),
            256 => new StationCovariances<Floats256>(update),
            _ => new StationCovariances<Floats128>(update),
        };

    /// <summary>Writes a row of count points for each station, times that station's scale. Safe for many threads.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> rows, int count, double[] scales, double[] result);
}

internal sealed unsafe class StationCovariances<T> : StationCovariances
    where T : struct, IFloatLanes<T>
{
    private readonly VectorUpdate<T> update;
    private readonly TileLayout<T> layout;

    public StationCovariances(StationUpdate stations)
    {
        var channels = new Channels();
        update = new VectorUpdate<T>(stations with { Weights = [] }, 0, channels);
        layout = new TileLayout<T>(channels, PhaseRows: 0, Sums: 0, PointTile<T>.FeatureRows, Spare: 0, update.Slots);
    }

    public override void Evaluate(ReadOnlySpan<double> rows, int count, double[] scales, double[] result)
    {
        var job = new Job(update, count, scales, result);
        layout.Sweep(rows, count, ref job);
    }

    private readonly struct Job(VectorUpdate<T> update, int count, double[] scales, double[] result) : ITileJob<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Run(in PointTile<T> tile, int first, int length)
        {
            for (int station = 0; station < update.Count;)
            {
                for (int line = 0, lines = update.Cover(tile, station, tile.Features); line < lines; line++, station++)
                {
                    fixed (double* target = result.AsSpan(station * count + first, length))
                    {
                        Rounding.Widen<T>(tile.Features + line * T.Width, (float)scales[station], length, target);
                    }
                }
            }
        }
    }
}
