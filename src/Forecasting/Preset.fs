namespace SwaGp.Core

/// An untrained model made for some data, with the training that suits it.
[<Sealed>]
type Preset internal (model: Gp, training: TrainingOptions, leftOut: string list) =
    /// The model. Its notes hold the "preset", the "variable" and its "units".
    member _.Model: Gp = model
    /// How to train it.
    member _.Training: TrainingOptions = training
    /// The predictors that it would have used, had the data supplied them with more than one value.
    member _.LeftOut: string list = leftOut

/// The ready-made models.
[<RequireQualifiedAccess>]
module Preset =
    let private ofPaper: TrainingOptions = Training.defaults |> Training.withFrozenMean true

    let private recipes: (string * (Variable -> Roles -> Gp * TrainingOptions)) list =
        let paper (variable: Variable) (gp: Gp) =
            gp |> Gp.withTransform variable.Transform |> Gp.withNoise (Noise.constant variable.Noise), ofPaper

        let sd (roles: Roles) = PaperModels.spatial roles * PaperModels.deep roles

        [ "nnpp", fun variable roles -> PaperModels.pointwise roles |> Gp.withTransform variable.Transform, Training.defaults
          "constant-sd", fun variable roles -> Gp.create (Mean.constant 0.0) (sd roles) |> paper variable
          "nwp-sd", fun variable roles -> Gp.create (Mean.transformed variable.Forecast.Value) (sd roles) |> paper variable
          "neural-s", fun variable roles -> PaperModels.neural roles (PaperModels.spatial roles) |> paper variable
          "neural-sd", fun variable roles -> PaperModels.neural roles (sd roles) |> paper variable
          "neural-sdl", fun variable roles -> PaperModels.neural roles (sd roles * PaperModels.linear roles) |> paper variable
          "default", fun variable roles -> OwnModels.create roles |> paper variable
          "learned-transform", fun variable roles -> OwnModels.create roles |> paper variable
          "space-time", fun variable roles -> OwnModels.create roles |> paper variable ]

    /// Their names: the paper's baseline and five Gaussian processes, then "default", "learned-transform" and "space-time".
    let names: string list = List.map fst recipes

    /// Why a preset cannot be made for a variable at the points, if it cannot.
    let obstacle (name: string) (variable: string) (points: Points) : string option =
        if not (List.contains name names) then
            refuse $"There is no preset '{name}'. Choose from {listed names}."

        match name, (Variable.named variable).Forecast with
        | ("default" | "space-time"), _ -> None
        | _ when variable = Variable.Vector -> Some $"{name} is not for wind vectors; default and space-time are"
        | "nwp-sd", Some forecast when not (Points.has forecast points) -> Some $"nwp-sd needs the predictor {forecast}"
        | _ -> None

    /// A preset for "gust", "wind", "wind_vector" or "temperature", with those of its predictors that the points supply.
    let create (name: string) (variable: string) (points: Points) : Preset =
        obstacle name variable points |> Option.iter (fun reason -> refuse $"The preset {reason}.")
        let known = Variable.named variable
        let recipe, wanted = (Map recipes)[name] known, Roles.wanted known points
        let model, training = recipe (Roles.supplied points wanted)

        let noted =
            model |> Gp.withNote "preset" name |> Gp.withNote "variable" variable |> Gp.withNote "units" known.Units

        Preset(noted, training, Gp.predictors (fst (recipe wanted)) |> List.except (Gp.predictors model))
