using System.Buffers;

namespace SwaGp.Compute;

/// <summary>Values on a grid, row by row, with NaN for those that are missing.</summary>
internal sealed record Surface(float[] Values, int Columns, int Rows)
{
    /// <summary>Small enough that a tile's rows and their margins stay in the second-level cache.</summary>
    public const int TileSize = 256;

    public ReadOnlySpan<float> Row(int row) => Values.AsSpan(row * Columns, Columns);

    /// <summary>The one tile whose values are wanted, if the rest is only its margin.</summary>
    public SurfaceTile? Only { get; init; }

    /// <summary>Room for a window's values that will be kept. It is pinned, so that no collection copies it.</summary>
    public static float[] Lasting(SurfaceTile window) => GC.AllocateUninitializedArray<float>(window.Width * window.Height, pinned: true);

    /// <summary>A copy of the values in a window.</summary>
    public float[] Cut(SurfaceTile window)
    {
        var values = GC.AllocateUninitializedArray<float>(window.Width * window.Height);
        for (var row = 0; row < window.Height; row++)
        {
            Row(window.Top + row).Slice(window.Left, window.Width).CopyTo(values.AsSpan(row * window.Width));
        }

        return values;
    }

    /// <summary>
    /// A new layer, filled tile by tile, or its <see cref="Only"/> tile. Tiles do not depend on the threads, so neither do values.
    /// </summary>
    public float[] MapTiles(int threads, Action<SurfaceTile, TileRows> fill)
    {
        if (Only is { } only)
        {
            var kept = Lasting(only);
            fill(only, new(kept, 0, only.Width, only.Width));
            return kept;
        }

        var layer = GC.AllocateUninitializedArray<float>(Columns * Rows);
        int across = (Columns + TileSize - 1) / TileSize,
            down = (Rows + TileSize - 1) / TileSize;
        Parallel.For(0, across * down, new ParallelOptions { MaxDegreeOfParallelism = threads }, index =>
        {
            int left = index % across * TileSize,
                top = index / across * TileSize;
            var tile = new SurfaceTile(left, top, Math.Min(TileSize, Columns - left), Math.Min(TileSize, Rows - top));
            fill(tile, new(layer, top * Columns + left, Columns, tile.Width));
        });
        return layer;
    }
}

internal readonly record struct SurfaceTile(int Left, int Top, int Width, int Height);

/// <summary>Where a tile's values go, by its own rows.</summary>
internal readonly struct TileRows(float[] values, int start, int stride, int width)
{
    public Span<float> this[int row] => values.AsSpan(start + row * stride, width);
}

/// <summary>A pooled array, with whatever its last user left in it.</summary>
internal readonly struct TileBuffer<T>(int length) : IDisposable
{
    public T[] Items { get; } = ArrayPool<T>.Shared.Rent(length);

    public void Dispose() => ArrayPool<T>.Shared.Return(Items);
}
