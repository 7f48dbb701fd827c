namespace SwaGp.Compute;

/// <summary>The quick comparison with the CPU that a device passes before it is used.</summary>
internal static class DeviceCheck
{
    public const double Tolerance = 1e-3;

    private const int Rows = 5,
        TimeRow = 3,
        KeyRow = 4,
        Members = 11,
        Frequencies = 36,
        Stations = 19,
        Points = 40;

    /// <summary>The largest difference from float64 on a small plan with every kind of term and operation, or NaN.</summary>
    public static double LargestError(Func<FieldPlan, IFieldEvaluator> create)
    {
        FieldPlan plan = Plan();
        double[] rows = PointRows(1, Points),
            expected = new double[Members * Points];
        new Float64Evaluator(plan).Evaluate(rows, Points, expected);
        float[][] fields = [.. Enumerable.Range(0, Members).Select(_ => new float[Points])];
        using IFieldEvaluator evaluator = create(plan);
        evaluator.Evaluate(rows, Points, fields, 0);
        return expected.Select((value, i) => Math.Abs(value - fields[i / Points][i % Points])).Aggregate(Math.Max);
    }

    private static FieldPlan Plan()
    {
        var wave = new WaveTerm(
            Frequencies,
            [0, 1, TimeRow],
            Normals(2, 3 * Frequencies, 100),
            [new Amplitude([1, 2], Normals(3, 2 * Frequencies, 1))],
            [new KeyedSign(KeyRow, 4)],
            Normals(5, Frequencies * Members, 0.1),
            Normals(6, Frequencies * Members, 0.1)
        );
        var profile = new Formula([new(Op.Input, 0, 0, 0), new(Op.Constant, 0, 0, -0.5), new(Op.Multiply, 0, 1, 0), new(Op.Exp, 2, 0, 0)]);
        var product = new Covariance.Product([new Covariance.Stationary([0, TimeRow], profile), new Covariance.Linear([1, 2])]);
        var update = new StationUpdate(
            new Covariance.Sum([product, new Covariance.Same(KeyRow)]),
            Stations,
            PointRows(7, Stations),
            Normals(8, Stations * Members, 1)
        );
        return new FieldPlan(Rows, Members, 2, [wave], [new WhiteTerm(KeyRow, 1, 9)], update, EveryOperation());
    }

    /// <summary>The input, plus each binary operation of it and a positive number from row 0, plus each unary one of that number.</summary>
    private static Formula EveryOperation()
    {
        const int Positive = 4;
        List<Step> steps =
        [
            new(Op.Input, 0, 0, 0),
            new(Op.Row, 0, 0, 0),
            new(Op.Tanh, 1, 0, 0),
            new(Op.Constant, 0, 0, 2),
            new(Op.Add, 2, 3, 0),
        ];
        int total = 0;
        foreach (Op op in Enum.GetValues<Op>().Where(op => op >= Op.Add))
        {
            steps.Add(new Step(op, op <= Op.Max ? 0 : Positive, Positive, 0));
            steps.Add(new Step(Op.Add, total, steps.Count - 1, 0));
            total = steps.Count - 1;
        }

        return new Formula([.. steps]);
    }

    private static double[] PointRows(ulong stream, int count)
    {
        double[] rows = Normals(stream, Rows * count, 1);
        for (int p = 0; p < count; p++)
        {
            rows[TimeRow * count + p] += 5e5 + 30 * (p % 2);
            rows[KeyRow * count + p] = p;
        }

        return rows;
    }

    private static double[] Normals(ulong stream, int count, double scale) =>
        [.. Enumerable.Range(0, count).Select(i => scale * Keyed.Normal(0, stream, i))];
}
