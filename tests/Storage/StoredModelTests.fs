/// Model files of every format version stay readable. Those in tests/models were trained on simulated data, and are never rewritten.
module SwaGp.Tests.StoredModelTests

open System.IO
open Expecto
open SwaGp.Core
open SwaGp.Tests.ToolFixtures

let private folder = Path.Combine(repository, "tests", "models", "v1")

let private stored (name: string) =
    test $"the version 1 file of {name} gives the predictions kept with it" {
        let file (name: string) = Path.Combine(folder, name)
        let expected = File.ReadAllText(file $"{name}.csv") |> rowsOf

        let actual =
            swagp
                [ "predict"
                  file $"{name}.json"
                  "--at"
                  file "simulated-targets.csv"
                  "--context"
                  file "simulated-context.csv" ]
            |> rowsOf

        Expect.hasLength actual 4 "rows"

        // A vector's speed is sampled, but its components are exact.
        for column in
            (if name = "wind-vector" then
                 [ "u"; "v"; "u_sd"; "v_sd" ]
             else
                 [ "mean"; "sd"; "q05"; "q50"; "q95" ]) do
            allNear 2e-6 [ for row in expected -> float row[column] ] [ for row in actual -> float row[column] ]
    }

[<Tests>]
let tests = testList "Stored models" (List.map stored ("wind-vector" :: Preset.names))
