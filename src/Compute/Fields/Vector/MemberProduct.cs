using System.Runtime.CompilerServices;

namespace SwaGp.Compute;

/// <summary>
/// sums[member, point] += Σ_k weights[k, member] features[k, point], where nearly all the time goes. Points lie along the lanes, and
/// every sum takes its terms one by one in the order of k, so its bits depend neither on the tile nor on the other members.
/// </summary>
internal static unsafe class MemberProduct<T> where T : struct, IFloatLanes<T>
{
    private const int MostMembers = 6;

    private interface ICount
    {
        static abstract int Value { get; }
    }

    /// <summary>The width is two vectors, or four where there are 32 registers: 12 or 24 of them hold sums.</summary>
    public static void Add(float* features, int depth, int width, float* weights, int members, float* sums)
    {
        if (width == 4 * T.Count)
        {
            Add<Four>(features, depth, weights, members, sums);
        }
        else
        {
            Add<Two>(features, depth, weights, members, sums);
        }
    }

    /// <summary>Groups are as even as can be, since a small one cannot keep the multipliers busy.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Add<TVectors>(float* features, int depth, float* weights, int members, float* sums) where TVectors : struct, ICount
    {
        int left = members;
        for (int groups = (members + MostMembers - 1) / MostMembers; groups > 0; groups--)
        {
            int size = left / groups;
            switch (size)
            {
                case 1: AddGroup<TVectors, One>(features, depth, weights, members, sums); break;
                case 2: AddGroup<TVectors, Two>(features, depth, weights, members, sums); break;
                case 3: AddGroup<TVectors, Three>(features, depth, weights, members, sums); break;
                case 4: AddGroup<TVectors, Four>(features, depth, weights, members, sums); break;
                case 5: AddGroup<TVectors, Five>(features, depth, weights, members, sums); break;
                default: AddGroup<TVectors, Six>(features, depth, weights, members, sums); break;
            }

            left -= size;
            weights += size;
            sums += size * TVectors.Value * T.Count;
        }
    }

    // The counts are types, so that the runtime compiles each shape without its tests.
    [MethodImpl(Compile.Hot)]
    private static void AddGroup<TVectors, TMembers>(float* features, nint depth, float* weights, nint stride, float* sums)
        where TVectors : struct, ICount where TMembers : struct, ICount
    {
        int width = TVectors.Value * T.Count;
        Row<TVectors> a = new(sums), b = default, c = default, d = default, e = default, f = default;
        if (TMembers.Value > 1) { b = new(sums + width); }
        if (TMembers.Value > 2) { c = new(sums + 2 * width); }
        if (TMembers.Value > 3) { d = new(sums + 3 * width); }
        if (TMembers.Value > 4) { e = new(sums + 4 * width); }
        if (TMembers.Value > 5) { f = new(sums + 5 * width); }

        for (float* end = features + depth * width; features < end; features += width, weights += stride)
        {
            var x = new Row<TVectors>(features);
            a.Add(x, weights[0]);
            if (TMembers.Value > 1) { b.Add(x, weights[1]); }
            if (TMembers.Value > 2) { c.Add(x, weights[2]); }
            if (TMembers.Value > 3) { d.Add(x, weights[3]); }
            if (TMembers.Value > 4) { e.Add(x, weights[4]); }
            if (TMembers.Value > 5) { f.Add(x, weights[5]); }
        }

        a.Store(sums);
        if (TMembers.Value > 1) { b.Store(sums + width); }
        if (TMembers.Value > 2) { c.Store(sums + 2 * width); }
        if (TMembers.Value > 3) { d.Store(sums + 3 * width); }
        if (TMembers.Value > 4) { e.Store(sums + 4 * width); }
        if (TMembers.Value > 5) { f.Store(sums + 5 * width); }
    }

    /// <summary>One value for each point of the tile, in registers.</summary>
    private struct Row<TVectors> where TVectors : struct, ICount
    {
        private T v0, v1, v2, v3;

        [MethodImpl(Compile.Inline)]
        public Row(float* source)
        {
            v0 = T.Load(source);
            v1 = T.Load(source + T.Count);
            if (TVectors.Value > 2)
            {
                v2 = T.Load(source + 2 * T.Count);
                v3 = T.Load(source + 3 * T.Count);
            }
        }

        [MethodImpl(Compile.Inline)]
        public void Add(in Row<TVectors> x, T weight)
        {
            v0 = T.MultiplyAdd(x.v0, weight, v0);
            v1 = T.MultiplyAdd(x.v1, weight, v1);
            if (TVectors.Value > 2)
            {
                v2 = T.MultiplyAdd(x.v2, weight, v2);
                v3 = T.MultiplyAdd(x.v3, weight, v3);
            }
        }

        [MethodImpl(Compile.Inline)]
        public void Store(float* target)
        {
            v0.Store(target);
            v1.Store(target + T.Count);
            if (TVectors.Value > 2)
            {
                v2.Store(target + 2 * T.Count);
                v3.Store(target + 3 * T.Count);
            }
        }
    }

    private struct One : ICount { public static int Value => 1; }

    private struct Two : ICount { public static int Value => 2; }

    private struct Three : ICount { public static int Value => 3; }

    private struct Four : ICount { public static int Value => 4; }

    private struct Five : ICount { public static int Value => 5; }

    private struct Six : ICount { public static int Value => 6; }
}
