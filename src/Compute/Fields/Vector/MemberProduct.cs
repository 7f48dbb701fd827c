using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>
/// sums[member, point] += Σ_k weights[k, member] features[k, point], where nearly all the time goes. Points lie along the lanes, and
/// every sum takes its terms one by one in the order of k, so its bits depend neither on the tile nor on the other members.
/// </summary>
internal static unsafe class MemberProduct<T>
    where T : struct, IFloatLanes<T>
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
            for (int part = 0; part < T.Width; part += MemberRow<T, IShape.Fitting<T>>.Width)
            {
                switch (size)
                {
                    case 1:
                        AddGroup<IShape.One>(features + part, depth, weights, members, sums + part);
                        break;
                    case 2:
                        AddGroup<IShape.Two>(features + part, depth, weights, members, sums + part);
                        break;
                    case 3:
                        AddGroup<IShape.Three>(features + part, depth, weights, members, sums + part);
                        break;
                    case 4:
                        AddGroup<IShape.Four>(features + part, depth, weights, members, sums + part);
                        break;
                    case 5:
                        AddGroup<IShape.Five>(features + part, depth, weights, members, sums + part);
                        break;
                    default:
                        AddGroup<IShape.Six>(features + part, depth, weights, members, sums + part);
                        break;
                }
            }

            left -= size;
            weights += size;
            sums += size * T.Width;
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void AddGroup<TMembers>(float* features, nint depth, float* weights, nint stride, float* sums)
        where TMembers : struct, IShape
    {
        MemberRow<T, IShape.Fitting<T>> a = new(sums),
            b = default,
            c = default,
            d = default,
            e = default,
            f = default;
        if (TMembers.Count > 1)
        {
            b = new(sums + T.Width);
        }
        if (TMembers.Count > 2)
        {
            c = new(sums + 2 * T.Width);
        }
        if (TMembers.Count > 3)
        {
            d = new(sums + 3 * T.Width);
        }
        if (TMembers.Count > 4)
        {
            e = new(sums + 4 * T.Width);
        }
        if (TMembers.Count > 5)
        {
            f = new(sums + 5 * T.Width);
        }

        for (float* end = features + depth * T.Width; features < end; features += T.Width, weights += stride)
        {
            var x = new MemberRow<T, IShape.Fitting<T>>(features);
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
            b.Store(sums + T.Width);
        }
        if (TMembers.Count > 2)
        {
            c.Store(sums + 2 * T.Width);
        }
        if (TMembers.Count > 3)
        {
            d.Store(sums + 3 * T.Width);
        }
        if (TMembers.Count > 4)
        {
            e.Store(sums + 4 * T.Width);
        }
        if (TMembers.Count > 5)
        {
            f.Store(sums + 5 * T.Width);
        }
    }
}
