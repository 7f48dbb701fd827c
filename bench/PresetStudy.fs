/// How the presets were compared: cross-validation over the training and validation stations, in the validation period.
module SwaGp.Bench.PresetStudy

open SwaGp.Core
open SwaGp.Bench.DataSets

let private crossValidate (preset: string) (data: DataSet) : string =
    let stations, (validateFrom, testFrom) =
        List.sort (data.Split.TrainingStations @ data.Split.ValidationStations), data.Split.Times.Value

    let recipe = Preset.create preset "gust" data.Readings.Points

    let score (fold: int) =
        let held, rest = List.indexed stations |> List.partition (fun (index, _) -> index % 6 = fold)

        let split =
            Split.ofStations (List.map snd rest) (List.map snd held) [] |> Split.withTimes validateFrom testFrom

        Training.fit
            (Training.withSeed (Seed fold) recipe.Training)
            (Split.training data.Readings split |> Observations.byTime)
            recipe.Model
        |> Scorecard.score Scorecard.defaults PredictionKind.Posterior None (Split.validation data.Readings split)

    let rows = List.init 6 score
    $"%7.3f{rows |> List.averageBy _.TwCrps} %5.1f{100.0 * (rows |> List.averageBy _.Coverage90)}%%"

let run (_: Part) : unit =
    printfn "twCRPS and coverage      de-gust         ch-gust"

    for preset in [ "nnpp"; "neural-sdl"; "default"; "learned-transform" ] do
        printfn $"%-18s{preset} {crossValidate preset germany.Value}  {crossValidate preset swissGusts.Value}"
