namespace SwaGp.Workflow;

/// <summary>What a field file holds: members, or their summaries.</summary>
internal sealed class FieldContent
{
    /// <summary>Each variable, and its values as [layer][cell].</summary>
    private readonly List<(FieldVariable Field, Func<Chunk?, Distribution?, float[][]> Values)> parts = [];
    private readonly string? cellMethods;

    /// <summary>The cell methods say over what span the variable's values stand, if that is known.</summary>
    public FieldContent(FieldOptions options, Variable variable, string? cellMethods, bool summarises)
    {
        this.cellMethods = cellMethods;
        if (options.Exact && variable.IsVector)
        {
            throw new SwaGpException("A vector's speed has no exact summary. Use FieldOptions.Summary instead of FieldOptions.Exact.");
        }

        if (summarises || options.Exact || options.Summary || options.Quantiles.Count + options.Thresholds.Count > 0)
        {
            Levels = new(Sorted(options.Quantiles, [0.05, 0.5, 0.95]), Sorted(options.Thresholds, variable.Levels));
            AddSummaries(variable, Levels.Quantiles, Levels.Thresholds);
        }
        else
        {
            AddMembers(variable, FieldLayers.Members(Require.InRange("EnsembleOptions.Members", options.Ensemble.Members, 1, 10_000)));
        }
    }

    /// <summary>Those of a summary, or null if the file holds members.</summary>
    public Levels? Levels { get; }

    public IEnumerable<FieldVariable> Variables => parts.Select(part => part.Field);

    /// <summary>Every layer of a run of cells.</summary>
    public IEnumerable<(string Variable, int Layer, float[] Values)> Layers(Chunk? chunk, Distribution? distribution) =>
        parts.SelectMany(part => part.Values(chunk, distribution).Select((values, layer) => (part.Field.Name, layer, values)));

    private static double[] Sorted(IReadOnlyList<double> given, IReadOnlyList<double> usual) =>
        [.. (given.Count > 0 ? given : usual).Distinct().Order()];

    private static float[] Directions(float[] u, float[] v) => WindVector.Directions([.. u, .. v]);

    private void AddMembers(Variable variable, FieldLayers members)
    {
        void Add(string name, string units, string? standard, string label, Func<Chunk, float[][]> values) =>
            parts.Add(
                (
                    new(name, units)
                    {
                        StandardName = standard,
                        LongName = label,
                        CellMethods = cellMethods,
                        Layers = members,
                    },
                    (chunk, _) => values(chunk!)
                )
            );

        Add(variable.Column, variable.Units, variable.StandardName, variable.Label, chunk => chunk.Values);
        if (variable.IsVector)
        {
            Add(Readings.Direction, "degree", "wind_from_direction", "Wind direction", chunk => [.. chunk.U!.Zip(chunk.V!, Directions)]);
            Add("u", variable.Units, "eastward_wind", "Eastward wind", chunk => chunk.U!);
            Add("v", variable.Units, "northward_wind", "Northward wind", chunk => chunk.V!);
        }
    }

    private void AddSummaries(Variable variable, double[] levels, double[] thresholds)
    {
        var (name, units, label) = (variable.Column, variable.Units, variable.Label);
        void Add(string field, string unit, string description, Func<Chunk?, Distribution?, float[]> values) =>
            parts.Add(
                (
                    new(field, unit) { LongName = description, CellMethods = cellMethods },
                    (chunk, distribution) => [values(chunk, distribution)]
                )
            );

        Add($"{name}_mean", units, $"{label}: mean", (_, distribution) => distribution!.Mean);
        Add($"{name}_sd", units, $"{label}: standard deviation", (_, distribution) => distribution!.Spread);
        parts.Add(
            (
                new($"{name}_quantile", units)
                {
                    LongName = $"{label}: quantile",
                    CellMethods = cellMethods,
                    Layers = FieldLayers.Quantiles(levels),
                },
                (_, distribution) => distribution!.Quantiles
            )
        );
        if (thresholds.Length > 0)
        {
            parts.Add(
                (
                    new($"{name}_exceedance", "1")
                    {
                        LongName = $"{label}: probability of exceeding the threshold",
                        Layers = FieldLayers.Thresholds(units, thresholds),
                    },
                    (_, distribution) => distribution!.Exceedance
                )
            );
        }

        if (variable.IsVector)
        {
            Add($"{Readings.Direction}_mean", "degree", "Direction of the mean wind", (chunk, _) =>
                Directions(Summary.Mean(chunk!.U!), Summary.Mean(chunk.V!))
            );
            Add("u_mean", units, "Eastward wind: mean", (chunk, _) => Summary.Mean(chunk!.U!));
            Add("v_mean", units, "Northward wind: mean", (chunk, _) => Summary.Mean(chunk!.V!));
        }
    }
}
