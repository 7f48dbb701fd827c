using SwaGp.Cli.Figures;

namespace SwaGp.Cli.Inputs;

/// <summary>How an observed variable is read, named in files and pictures, and scored.</summary>
internal sealed record Variable(string Name, string Label, string Units, string? StandardName = null)
{
    public static readonly Variable Gust = new("gust", "Gust", "m s-1", "wind_speed_of_gust") { Threshold = 4, Levels = [10, 20, 30] };
    public static readonly Variable Speed = new("wind", "Wind speed", "m s-1", "wind_speed") { Threshold = 4, Levels = [5, 10, 15] };
    public static readonly Variable Vector = Speed with { Name = "wind_vector" };
    public static readonly Variable[] Known =
    [
        Gust,
        Speed,
        Vector,
        new("temperature", "Temperature", "degC", "air_temperature") { Levels = [0, 20, 30] },
    ];

    /// <summary>The level under which the twCRPS does not tell values apart.</summary>
    public double? Threshold { get; init; }

    /// <summary>The usual levels of exceedance probabilities.</summary>
    public double[] Levels { get; init; } = [];

    public bool IsVector => Name == Vector.Name;

    /// <summary>The table's column: for a vector, its speed.</summary>
    public string Column => IsVector ? Speed.Name : Name;

    /// <summary>The weather model's own value of it.</summary>
    public string Forecast => $"nwp_{Column}";

    public Quantity Quantity =>
        new(
            Label,
            Units switch
            {
                "m s-1" => "m/s",
                "degC" => "°C",
                "1" => "",
                _ => Units,
            }
        );

    /// <summary>The variable of that name, by default the gust.</summary>
    public static Variable Named(string? name) =>
        Known.FirstOrDefault(known => known.Name == (name ?? Gust.Name)) ?? new(name!, name!, "1");

    /// <summary>The variable in a model's notes. Tables are read into the known variables' units, so no others will do.</summary>
    public static Variable Of(GaussianProcess model)
    {
        var variable = Named(model.Notes.GetValueOrDefault("variable"));
        var units = model.Notes.GetValueOrDefault("units", variable.Units);
        return !Known.Contains(variable) ? variable with { Units = units }
            : units == variable.Units || units == variable.Quantity.Unit ? variable
            : throw new SwaGpException($"The model was trained on {variable.Name} in {units}, but tables are read in {variable.Units}.");
    }
}
