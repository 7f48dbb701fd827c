using System.Numerics;
using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>A <see cref="Decay"/> between a tile's points and a block of stations.</summary>
internal static unsafe class DecayPass<T>
    where T : struct, IFloatLanes<T>
{
    private const int Block = LineTable.Block;

    /// <summary>target = the decay, plus the total's value in the same place unless that is null.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Run(Decay decay, in PointTile<T> tile, float* table, int lines, float* total, float* target)
    {
        if (total != null && total != target)
        {
            new Span<float>(total, lines * T.Width).CopyTo(new Span<float>(target, lines * T.Width));
        }

        if (decay.IsLocal)
        {
            new Span<float>(target, total == null ? lines * T.Width : 0).Clear();
            AddNear(decay, tile.Channels, table, lines, target);
            return;
        }

        (bool hasRoot, bool hasSquare) = (decay.Root.Channels.Count > 0, decay.Square.Channels.Count > 0);
        if (hasRoot)
        {
            PointSums<T>.Distance(decay.Root, tile.Channels, table, lines, tile.Spare);
        }

        if (hasSquare)
        {
            PointSums<T>.Distance(decay.Square, tile.Channels, table, lines, tile.Spare + Block * T.Width);
        }

        float* own = tile.Channels + decay.Spread * T.Width,
            theirs = table + decay.Spread * Block;
        if (!hasRoot)
        {
            Values<IShape.One>(tile.Spare, own, theirs, lines, total != null, target);
        }
        else if (!hasSquare)
        {
            Values<IShape.Two>(tile.Spare, own, theirs, lines, total != null, target);
        }
        else
        {
            Values<IShape.Three>(tile.Spare, own, theirs, lines, total != null, target);
        }
    }

    /// <summary>
    /// From the squared distances to the values, four vectors at a time. The parts are a mask: 1 for the square, and 2 for the root.
    /// Roots are slow, so they are taken one round ahead.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static void Values<TParts>(float* distances, float* own, float* theirs, int lines, bool adds, float* target)
        where TParts : struct, IShape
    {
        MemberRow<T, IShape.Four> next = Powers<TParts>(distances);
        for (float* end = target + lines * T.Width; target < end; target += T.Width, theirs++)
        {
            MemberRow<T, IShape.Four> x = next;
            x.AtMost(Decay.Last);
            distances += T.Width;
            if (target + T.Width < end)
            {
                next = Powers<TParts>(distances);
            }

            PowerOfTwo.OfNegated(ref x);
            T spread = *theirs;
            Put(x.V0, spread * T.Load(own), adds, target);
            Put(x.V1, spread * T.Load(own + T.Count), adds, target + T.Count);
            Put(x.V2, spread * T.Load(own + 2 * T.Count), adds, target + 2 * T.Count);
            Put(x.V3, spread * T.Load(own + 3 * T.Count), adds, target + 3 * T.Count);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static MemberRow<T, IShape.Four> Powers<TParts>(float* distances)
        where TParts : struct, IShape
    {
        var x = new MemberRow<T, IShape.Four>(TParts.Count == 1 ? distances + Block * T.Width : distances);
        if (TParts.Count > 1)
        {
            x.TakeRoot();
        }

        if (TParts.Count == 3)
        {
            x.Add(distances + Block * T.Width);
        }

        return x;
    }

    [MethodImpl(Compile.Inline)]
    private static void Put(T power, T spreads, bool adds, float* target)
    {
        if (adds)
        {
            T.MultiplyAdd(power, spreads, T.Load(target)).Store(target);
        }
        else
        {
            (power * spreads).Store(target);
        }
    }

    /// <summary>The stations that are passed over would add exactly 0.</summary>
    [MethodImpl(Compile.Hot)]
    private static void AddNear(Decay decay, float* points, float* table, int lines, float* target)
    {
        (Gaps root, Gaps square) = (decay.Root, decay.Square);
        uint near = root.Split > 0 ? Within(Decay.Last, root, points, table) : Within(MathF.Sqrt(Decay.Last), square, points, table);
        float* own = points + decay.Spread * T.Width,
            theirs = table + decay.Spread * Block;
        for (near &= uint.MaxValue >> (Block - lines); near != 0; near &= near - 1)
        {
            nint line = BitOperations.TrailingZeroCount(near);
            MemberRow<T, IShape.Four> power = default;
            AddSquaredGaps(ref power, root, points, table + line);
            power.TakeRoot();
            AddSquaredGaps(ref power, square, points, table + line);
            MemberRow<T, IShape.Four> x = power;
            x.AtMost(Decay.Last);
            PowerOfTwo.OfNegated(ref x);
            T spread = theirs[line];
            float* sums = target + line * T.Width;
            Put(T.IfLess(Decay.Last, power.V0, 0, x.V0), spread * T.Load(own), adds: true, sums);
            Put(T.IfLess(Decay.Last, power.V1, 0, x.V1), spread * T.Load(own + T.Count), adds: true, sums + T.Count);
            Put(T.IfLess(Decay.Last, power.V2, 0, x.V2), spread * T.Load(own + 2 * T.Count), adds: true, sums + 2 * T.Count);
            Put(T.IfLess(Decay.Last, power.V3, 0, x.V3), spread * T.Load(own + 3 * T.Count), adds: true, sums + 3 * T.Count);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void AddSquaredGaps(ref MemberRow<T, IShape.Four> sum, Gaps gaps, float* points, float* line)
    {
        nint row = gaps.Channels.First;
        for (nint end = row + gaps.Narrow; row < end; row++)
        {
            sum.AddSquaredGap(new(points + row * T.Width), line[row * Block]);
        }

        for (nint end = row + 2 * gaps.Split; row < end; row += 2)
        {
            sum.AddSquaredGap(new(points + row * T.Width), new(points + (row + 1) * T.Width), line[row * Block], line[(row + 1) * Block]);
        }
    }

    /// <summary>A bit for each station that the wide rows alone do not put beyond a distance from all the points.</summary>
    [MethodImpl(Compile.Hot)]
    private static uint Within(float distance, Gaps gaps, float* points, float* table)
    {
        nint first = gaps.Channels.First + gaps.Narrow,
            end = first + 2 * gaps.Split;
        MemberRow<T, IShape.Four> fromFirst = default;
        for (nint row = first; row < end; row += 2)
        {
            fromFirst.AddSquaredGap(new MemberRow<T, IShape.Four>(points + row * T.Width), points[row * T.Width]);
        }

        // The tile lies within this radius of its first point. The margins are for the remainders, which are left out.
        float radius = 1;
        for (; !fromFirst.AllLess(radius * radius); radius *= 2)
        {
            if (radius > 1000)
            {
                return uint.MaxValue;
            }
        }

        uint beyond = 0;
        float reach = distance + radius + 1;
        for (int line = 0; line < Block; line += T.Count)
        {
            T squared = 0;
            for (nint row = first; row < end; row += 2)
            {
                T gap = T.Load(table + row * Block + line) - points[row * T.Width];
                squared = T.MultiplyAdd(gap, gap, squared);
            }

            beyond |= T.WhereLess(reach * reach, squared) << line;
        }

        return ~beyond;
    }
}
