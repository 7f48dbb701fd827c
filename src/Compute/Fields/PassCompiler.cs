namespace SwaGp.Compute;

/// <summary>Builds a <see cref="PassList"/>. Constant factors and terms ride on the operands, and so cost no pass.</summary>
internal sealed class PassCompiler(Channels channels)
{
    /// <summary>Where stations lie this near their centre, rounding to float32 moves a distance by about 5e-7 at most.</summary>
    private const double Near = 8;

    private static readonly PassOperand None = PassOperand.Of(0);

    // Until Finish, the slot of a value is the index of the pass that makes it.
    private readonly List<Pass> passes = [];
    private readonly Dictionary<Covariance, PassOperand> compiled = new(ReferenceEqualityComparer.Instance);

    private readonly List<Decay> decays = [];

    /// <summary>Whether exponential factors become passes of <see cref="PassKind.Decay"/>.</summary>
    public bool Fuses { get; init; }

    public PassOperand Input() => Emit(PassKind.Input, None);

    public PassOperand Compile(Formula formula, PassOperand input)
    {
        var values = new PassOperand[formula.Steps.Length];
        for (int i = 0; i < values.Length; i++)
        {
            Step step = formula.Steps[i];
            values[i] = step.Op switch
            {
                Op.Input => input,
                Op.Constant => PassOperand.Of((float)step.Value),
                Op.Row => Emit(PassKind.Channel, None, channels.AddRounded(step.Left)),
                Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Min or Op.Max => Binary(
                    step.Op,
                    values[step.Left],
                    values[step.Right]
                ),
                Op.Exp when Squarings(formula, step) is (int of, > 0 and int times) => Enumerable
                    .Range(0, times)
                    .Aggregate(values[of], (value, _) => Binary(Op.Multiply, value, value)),
                _ => Apply(step.Op, Stored(values[step.Left]), None),
            };
        }

        return values[^1];
    }

    public PassOperand Compile(Covariance covariance, StationUpdate update)
    {
        if (!compiled.TryGetValue(covariance, out PassOperand value))
        {
            compiled[covariance] = value = covariance switch
            {
                Covariance.Stationary when Fuses && Decay.Split(covariance).Factors is { } factors => Fuse(factors, None, update),
                Covariance.Stationary stationary => Compile(stationary.Profile, Distance(stationary.Rows, update)),
                Covariance.Linear linear => Emit(PassKind.Dot, None, channels.AddRounded(linear.Rows)),
                Covariance.Same same => Emit(PassKind.Same, None, channels.AddSeed(same.KeyRow, 0)),
                Covariance.Mapped mapped => Compile(mapped.Function, Compile(mapped.Argument, update)),
                Covariance.Sum sum => sum.Terms.Aggregate(None, (total, term) => Plus(total, term, update)),
                Covariance.Product product => Product(product, update),
                _ => throw new ArgumentException($"Unknown covariance {covariance}."),
            };
        }

        return value;
    }

    /// <summary>Drops the passes that the result does not need, and hands each slot on after its last use.</summary>
    public PassList Finish(PassOperand result, float floor)
    {
        int last = (result is { Slot: >= 0, Scale: 1, Offset: 0 } ? result : Plain(result)).Slot;
        int[] slots = [.. Enumerable.Repeat(-1, last), 0];
        var free = new Stack<int>();
        var kept = new List<Pass>();
        int used = 1;

        // Walking backwards, a value takes a slot at its last use and gives it up at the pass that makes it.
        PassOperand Placed(PassOperand operand)
        {
            if (operand.Slot >= 0 && slots[operand.Slot] < 0)
            {
                slots[operand.Slot] = free.TryPop(out int slot) ? slot : used++;
            }

            return operand.Slot < 0 ? operand : operand with { Slot = slots[operand.Slot] };
        }

        for (int i = last; i >= 0; i--)
        {
            if (slots[i] >= 0)
            {
                free.Push(slots[i]);
                kept.Add(passes[i] with { Target = slots[i], Left = Placed(passes[i].Left), Right = Placed(passes[i].Right) });
            }
        }

        kept.Reverse();
        return new PassList([.. kept], used, floor) { Decays = [.. decays] };
    }

    /// <summary>exp(2ᵏ log x) of an x that is held above 0 is x squared k times, as in the inverse of a square or fourth root.</summary>
    private static (int Of, int Times) Squarings(Formula formula, Step exponential)
    {
        Step[] steps = formula.Steps;
        return
            steps[exponential.Left] is { Op: Op.Multiply } product
            && (steps[product.Left], steps[product.Right]) is ({ Op: Op.Constant, Value: 2 or 4 } power, { Op: Op.Log } log)
            && steps[log.Left] is { Op: Op.Max } held
            && steps[held.Right] is { Op: Op.Constant, Value: >= 0 }
            ? (log.Left, (int)power.Value / 2)
            : default;
    }

    private PassOperand Plus(PassOperand total, Covariance term, StationUpdate update) =>
        Fuses && total is { Slot: >= 0, Scale: 1, Offset: 0 } && Decay.Split(term) is ({ } factors, [])
            ? Fuse(factors, total, update)
            : Binary(Op.Add, total, Compile(term, update));

    private PassOperand Fuse(Decay.Factors factors, PassOperand total, StationUpdate update)
    {
        decays.Add(new Decay(Lay(factors.Root, update), Lay(factors.Square, update), channels.AddProduct(factors.Spreads, Decay.SpreadScale).First));
        return Emit(PassKind.Decay, total, default, decays.Count - 1);
    }

    private PassOperand Product(Covariance.Product whole, StationUpdate update)
    {
        (Decay.Factors? fused, Covariance[] factors) = Fuses ? Decay.Split(whole) : (null, whole.Factors);
        PassOperand product = fused is null ? PassOperand.Of(1) : Fuse(fused, None, update);
        ILookup<bool, int[]> byRiding = factors.OfType<Covariance.Linear>().ToLookup(each => Fuses && each.Rows is [_], each => each.Rows);
        (int[] singles, IEnumerable<int[]> linears) = ([.. byRiding[true].Select(rows => rows[0])], byRiding[false]);
        foreach (Covariance factor in factors.Where(factor => factor is not Covariance.Linear))
        {
            product = Binary(Op.Multiply, product, Compile(factor, update));
        }

        // Factors of one row ride on the channels of a wider one.
        IEnumerable<ChannelRun> runs =
            singles.Length == 0
                ? linears.Select(rows => channels.AddRounded(rows))
                : [channels.AddProducts(singles, linears.FirstOrDefault()), .. linears.Skip(1).Select(rows => channels.AddRounded(rows))];
        foreach (ChannelRun run in runs)
        {
            product =
                product.Slot >= 0
                    ? Emit(PassKind.DotTimes, product is { Scale: 1, Offset: 0 } ? product : Plain(product), run)
                    : Binary(Op.Multiply, product, Emit(PassKind.Dot, None, run));
        }

        return product;
    }

    private PassOperand Distance(int[] rows, StationUpdate update)
    {
        Gaps gaps = Lay([.. rows.Select(row => (row, 1.0))], update);
        return Emit(PassKind.Distance, None, gaps.Channels, gaps.Split);
    }

    /// <summary>Rows are centred on the stations, and those over which the stations spread widely keep their remainder too.</summary>
    private Gaps Lay((int Row, double Scale)[] rows, StationUpdate update)
    {
        int first = channels.Count;
        var wide = new List<(int Row, double Centre, double Scale)>();
        foreach ((int row, double scale) in rows)
        {
            (double centre, double reach) = update.Extent(row);
            if (reach * Math.Max(1, scale * Math.Log(2)) <= Near)
            {
                channels.AddCentred(row, centre, scale);
            }
            else
            {
                wide.Add((row, centre, scale));
            }
        }

        foreach ((int row, double centre, double scale) in wide)
        {
            channels.AddCentred(row, centre, scale);
            channels.AddRemainder(row, centre, scale);
        }

        return new Gaps(new ChannelRun(first, channels.Count - first), wide.Count);
    }

    private PassOperand Binary(Op op, PassOperand left, PassOperand right) =>
        (op, left.Slot < 0, right.Slot < 0) switch
        {
            (Op.Add, _, true) => Shifted(left, right.Offset),
            (Op.Add, true, _) => Shifted(right, left.Offset),
            (Op.Subtract, _, _) => Binary(Op.Add, left, right with { Scale = -right.Scale, Offset = -right.Offset }),
            (Op.Multiply, _, true) => Scaled(left, right.Offset),
            (Op.Multiply, true, _) => Scaled(right, left.Offset),
            _ => Apply(op, Stored(left), Stored(right)),
        };

    // An offset is never scaled or shifted again: (x − 3) × 0.1 must stay exactly 0 at 3, in case a root follows.
    private PassOperand Shifted(PassOperand value, float term) =>
        value.Slot < 0 || value.Offset == 0 || term == 0
            ? value with
            {
                Offset = value.Offset + term,
            }
            : Plain(value) with
            {
                Offset = term,
            };

    private PassOperand Scaled(PassOperand value, float factor) =>
        value.Slot < 0 || value.Offset == 0 || Math.Abs(factor) == 1
            ? value with
            {
                Scale = value.Scale * factor,
                Offset = value.Offset * factor,
            }
            : Plain(value) with
            {
                Scale = factor,
            };

    private PassOperand Stored(PassOperand value) => value.Slot < 0 ? Plain(value) : value;

    private PassOperand Plain(PassOperand value) => Emit(value.Slot < 0 ? PassKind.Constant : PassKind.Copy, value);

    private PassOperand Apply(Op op, PassOperand left, PassOperand right) => Emit(new Pass(PassKind.Apply, op, 0, left, right, default, 0));

    private PassOperand Emit(PassKind kind, PassOperand left, ChannelRun run = default, int split = 0) =>
        Emit(new Pass(kind, default, 0, left, None, run, split));

    private PassOperand Emit(Pass pass)
    {
        passes.Add(pass);
        return new PassOperand(passes.Count - 1);
    }
}
