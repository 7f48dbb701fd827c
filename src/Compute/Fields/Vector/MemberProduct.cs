using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>
/// sums[member, point] += Σ_k weights[k, member] features[k, point], where nearly all the time goes. Points lie along the lanes, and
/// every sum takes its terms one by one in the order of k, so its bits depend neither on the tile nor on the other members.
/// </summary>
internal static unsafe class MemberProduct<T, TVectors>
    where T : struct, IFloatLanes<T>
    where TVectors : struct, IShape
{
    /// <summary>Six rows of sums fill 24 of 32 registers, or 12 of 16.</summary>
    private const int MostMembers = 6;

    /// <summary>The last two groups share what is left, since a small one cannot keep the multipliers busy.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Add(float* features, int depth, float* weights, int members, float* sums)
    {
        for (int left = members; left > 0;)
        {
            int size =
                left <= MostMembers ? left
                : left < 2 * MostMembers ? left / 2
                : MostMembers;
            switch (size)
            {
                case 1:
                    AddGroup<IShape.One>(features, depth, weights, members, sums);
                    break;
                case 2:
                    AddGroup<IShape.Two>(features, depth, weights, members, sums);
                    break;
                case 3:
                    AddGroup<IShape.Three>(features, depth, weights, members, sums);
                    break;
                case 4:
                    AddGroup<IShape.Four>(features, depth, weights, members, sums);
                    break;
                case 5:
                    AddGroup<IShape.Five>(features, depth, weights, members, sums);
                    break;
                default:
                    AddGroup<IShape.Six>(features, depth, weights, members, sums);
                    break;
            }

            left -= size;
            weights += size;
            sums += size * TVectors.Count * T.Count;
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void AddGroup<TMembers>(float* features, nint depth, float* weights, nint stride, float* sums)
        where TMembers : struct, IShape
    {
        int width = TVectors.Count * T.Count;
        MemberRow<T, TVectors> a = new(sums),
            b = default,
            c = default,
            d = default,
            e = default,
            f = default;
        if (TMembers.Count > 1)
        {
            b = new(sums + width);
        }
        if (TMembers.Count > 2)
        {
            c = new(sums + 2 * width);
        }
        if (TMembers.Count > 3)
        {
            d = new(sums + 3 * width);
        }
        if (TMembers.Count > 4)
        {
            e = new(sums + 4 * width);
        }
        if (TMembers.Count > 5)
        {
            f = new(sums + 5 * width);
        }

        for (float* end = features + depth * width; features < end; features += width, weights += stride)
        {
            var x = new MemberRow<T, TVectors>(features);
            a.AddProduct(x, weights[0]);
            if (TMembers.Count > 1)
            {
                b.AddProduct(x, weights[1]);
            }
            if (TMembers.Count > 2)
            {
                c.AddProduct(x, weights[2]);
            }
            if (TMembers.Count > 3)
            {
                d.AddProduct(x, weights[3]);
            }
            if (TMembers.Count > 4)
            {
                e.AddProduct(x, weights[4]);
            }
            if (TMembers.Count > 5)
            {
                f.AddProduct(x, weights[5]);
            }
        }

        a.Store(sums);
        if (TMembers.Count > 1)
        {
            b.Store(sums + width);
        }
        if (TMembers.Count > 2)
        {
            c.Store(sums + 2 * width);
        }
        if (TMembers.Count > 3)
        {
            d.Store(sums + 3 * width);
        }
        if (TMembers.Count > 4)
        {
            e.Store(sums + 4 * width);
        }
        if (TMembers.Count > 5)
        {
            f.Store(sums + 5 * width);
        }
    }
}
