using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace SwaGp.Compute;

/// <summary>A layer: the columns and rows that it looks at to each side of a tile, and its values from such a patch and its top row.</summary>
internal sealed record TileRecipe(object Key, Func<SurfaceTile, (int Across, int Down)> Reach, Func<Surface, int, float[]> Derive);

/// <summary>
/// Heights that are read a window at a time. A layer is derived only in the tiles where it is sampled, each from the heights within
/// its reach. They are the tiles of <see cref="Surface.MapTiles"/>, so the values have the same bits as those of the whole.
/// </summary>
internal sealed class TiledSurface(int columns, int rows, Func<SurfaceTile, float[]> read)
{
    private const int Size = Surface.TileSize;

    private readonly SharedCache<(object Layer, int Left, int Top)> cache = new(
        Math.Min(2L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4)
    );

    /// <summary>A layer at points, as <see cref="CellLocator.Interpolate"/> gives it.</summary>
    public void Interpolate(TileRecipe recipe, CellLocator locator, double[] xs, double[] ys, double[] result, int threads) =>
        ByTile(
            recipe.Key,
            locator,
            (xs, ys, result),
            threads,
            (tile, runs) =>
            {
                var own = Layer(recipe, tile);
                float At(int column, int row)
                {
                    var home = column < tile.Left + Size && row < tile.Top + Size ? tile : TileOf(column, row);
                    return (home == tile ? own : Layer(recipe, home))[(row - home.Top) * home.Width + column - home.Left];
                }

                foreach (var (first, count, isOnCentres) in runs)
                {
                    for (var i = first; i < first + count; i++)
                    {
                        locator.TryLocate(xs[i], ys[i], out var place);
                        var (left, upper, right, lower) = (place.Column, place.Row, place.NextColumn, place.NextRow);
                        if (isOnCentres)
                        {
                            Stretch.Widen(own.AsSpan((upper - tile.Top) * tile.Width + left - tile.Left, count), result.AsSpan(first));
                            break;
                        }

                        result[i] = place.Blend(At(left, upper), At(right, upper), At(left, lower), At(right, lower));
                    }
                }
            }
        );

    /// <summary>Sx at points, as <see cref="Shelter.At"/> gives it. The recipe tells its reach.</summary>
    public void ShelterAt(
        TileRecipe recipe,
        CellLocator locator,
        Func<int, int, Fan> fanOf,
        (double[] X, double[] Y, double[] Result) points,
        sbyte[] sectors,
        int threads
    )
    {
        var key = (recipe.Key, "heights");
        ByTile(
            key,
            locator,
            points,
            threads,
            (tile, runs) =>
            {
                var window = Around(tile, recipe);
                var cells = (long)window.Width * window.Height;
                var heights = cache.Get((key, tile.Left, tile.Top), cells, () => Heights(window, Surface.Lasting(window)));
                var (patch, within) = (new Surface(heights, window.Width, window.Height), locator.From(window.Left, window.Top));
                foreach (var (first, count, _) in runs)
                {
                    Shelter.At(
                        patch,
                        within,
                        (sector, row) => fanOf(sector, window.Top + row),
                        points.X.AsSpan(first, count),
                        points.Y.AsSpan(first, count),
                        sectors.AsSpan(first, count),
                        points.Result.AsSpan(first, count)
                    );
                }
            }
        );
    }

    private SurfaceTile TileOf(int column, int row)
    {
        var (left, top) = (column / Size * Size, row / Size * Size);
        return new(left, top, Math.Min(Size, columns - left), Math.Min(Size, rows - top));
    }

    private SurfaceTile Around(SurfaceTile tile, TileRecipe recipe)
    {
        var (across, down) = recipe.Reach(tile);
        var (left, top) = (Math.Max(0, tile.Left - across), Math.Max(0, tile.Top - down));
        return new(
            left,
            top,
            Math.Min(columns, tile.Left + tile.Width + across) - left,
            Math.Min(rows, tile.Top + tile.Height + down) - top
        );
    }

    private float[] Heights(SurfaceTile tile) => cache.Get((read, tile.Left, tile.Top), tile.Width * tile.Height, () => read(tile));

    /// <summary>A window's heights, from whole tiles that are read once, since the windows of all layers overlap many times.</summary>
    private float[] Heights(SurfaceTile window, float[] heights)
    {
        var (right, bottom) = (window.Left + window.Width, window.Top + window.Height);
        for (var top = window.Top; top < bottom; top = (top / Size + 1) * Size)
        {
            for (var left = window.Left; left < right; left = (left / Size + 1) * Size)
            {
                var tile = TileOf(left, top);
                var values = Heights(tile);
                for (var row = top; row < Math.Min(bottom, tile.Top + Size); row++)
                {
                    values
                        .AsSpan((row - tile.Top) * tile.Width + left - tile.Left, Math.Min(right, tile.Left + Size) - left)
                        .CopyTo(heights.AsSpan((row - window.Top) * window.Width + left - window.Left));
                }
            }
        }

        return heights;
    }

    private float[] Layer(TileRecipe recipe, SurfaceTile tile) =>
        cache.Get(
            (recipe.Key, tile.Left, tile.Top),
            tile.Width * tile.Height,
            () =>
            {
                var window = Around(tile, recipe);
                var inner = tile with { Left = tile.Left - window.Left, Top = tile.Top - window.Top };
                using var room = new TileBuffer<float>(window.Width * window.Height);
                var heights = window == tile ? Heights(tile) : Heights(window, room.Items);
                return recipe.Derive(new Surface(heights, window.Width, window.Height) { Only = inner }, window.Top);
            }
        );

    /// <summary>Visits each tile that holds points once, however they are ordered, and on many threads if some are still to be made.</summary>
    private void ByTile(
        object layer,
        CellLocator locator,
        (double[] X, double[] Y, double[] Result) points,
        int threads,
        Action<SurfaceTile, List<Run>> visit
    )
    {
        var groups = Group(locator, points.X, points.Y, points.Result).OrderBy(group => (group.Key.Top, group.Key.Left)).ToList();
        var isReady = groups.TrueForAll(group => cache.Holds((layer, group.Key.Left, group.Key.Top)));
        var next = -1;
        void Work()
        {
            // Taken in order, so that threads work on neighbouring tiles and share the blocks of the file.
            for (int index; (index = Interlocked.Increment(ref next)) < groups.Count;)
            {
                visit(groups[index].Key, groups[index].Value);
            }
        }

        try
        {
            Parallel.For(0, isReady ? 1 : Math.Min(threads, groups.Count), _ => Work());
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.Flatten().InnerExceptions[0]);
        }
    }

    /// <summary>The runs of consecutive points in each tile. Points outside the grid get NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dictionary<SurfaceTile, List<Run>> Group(CellLocator locator, double[] xs, double[] ys, double[] result)
    {
        var (groups, tile, runs) = (new Dictionary<SurfaceTile, List<Run>>(), default(SurfaceTile), new List<Run>());
        for (int i = 0, length; i < xs.Length; i += length)
        {
            length = 1;
            if (!locator.TryLocate(xs[i], ys[i], out var place))
            {
                result[i] = double.NaN;
                continue;
            }

            if (TileOf(place.Column, place.Row) is var home && home != tile)
            {
                (tile, runs) = (home, groups.TryGetValue(home, out var known) ? known : groups[home] = []);
            }

            if (place.IsCentre)
            {
                length = locator.RunLength(place, xs.AsSpan(i, Math.Min(xs.Length - i, tile.Left + Size - place.Column)), ys.AsSpan(i));
            }

            if (length == 1 && runs is [.., { IsOnCentres: false } last] && last.First + last.Count == i)
            {
                runs[^1] = last with { Count = last.Count + 1 };
            }
            else
            {
                runs.Add(new(i, length, length > 1));
            }
        }

        return groups;
    }

    private readonly record struct Run(int First, int Count, bool IsOnCentres);
}
