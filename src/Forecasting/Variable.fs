namespace SwaGp.Core

/// What the presets know of an observed variable.
type internal Variable =
    { Name: string
      /// The weather model's own value of it.
      Forecast: string option
      Units: string
      Transform: Transform
      /// The error of a reading, in its units.
      Noise: float }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Variable =
    [<Literal>]
    let Vector = "wind_vector"

    let named (name: string) : Variable =
        let known (forecast: string option) (units: string) (transform: Transform) (noise: float) =
            { Name = name; Forecast = forecast; Units = units; Transform = transform; Noise = noise }

        match name with
        | "gust" -> known (Some "nwp_gust") "m s-1" Transform.gust 1.0
        | "wind" -> known (Some "nwp_wind") "m s-1" Transform.gust 0.5
        | "temperature" -> known (Some "nwp_temperature") "degC" Transform.standardise 0.5
        | Vector -> known None "m s-1" Transform.standardise 0.5
        | _ -> refuse $"The presets know the variables gust, wind, wind_vector and temperature, but not '{name}'."
