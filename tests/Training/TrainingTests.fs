module SwaGp.Tests.TrainingTests

open System
open System.Threading
open Expecto
open SwaGp.Core
open SwaGp.Tests.ModelFixtures

let private tasks = [ for seed in 1..12 -> gusts 25 seed ]
let private parameter name gp = Map(Gp.parameters gp)[name]
let private meanOf gp = Gp.parameters gp |> List.filter (fst >> _.StartsWith("mean."))

let private known = Gp.create (Mean.constant 0.0) (1.0 * Kernel.matern32 (Features.lengths [ 1.0 ] xy))

/// Draws of a process with mean 3, variance 2, length 0.6 and noise 0.3.
let private draws =
    lazy
        let truth =
            Gp.create (Mean.constant 3.0) (2.0 * Kernel.matern32 (Features.lengths [ 0.6 ] xy) + 0.09 * Kernel.white)

        [ for seed in 1..80 do
              let points = scattered 50 seed
              Observations.create (Posterior.sampleExactly 1 (Seed(int64 seed)) points (Gp.prior truth)).[0] points ]

[<Tests>]
let tests =
    testList
        "Training"
        [ for positivity in [ Positivity.Logarithm; Positivity.Projection ] do
              test $"known parameters are recovered under {positivity}" {
                  let options =
                      Training.defaults |> Training.withStandardising false |> Training.withPositivity positivity

                  let gp = known |> Gp.withNoise (Noise.learned 1.0) |> Training.fit options draws.Value

                  for name, truth in
                      [ "mean.constant", 3.0; "kernel.variance", 2.0; "kernel.lengths", 0.6; "noise.deviation", 0.3 ] do
                      near (0.1 * truth) truth (parameter name gp).[0]
              }

          test "AdaBelief's first two steps follow its formula" {
              let first, belief = AdaBelief.update 0.1 1 [| 2.0 |] (AdaBelief.start 1)
              near 1e-9 (-0.1 * 2.0 / 1.8) first[0]
              let second, _ = AdaBelief.update 0.1 2 [| -1.0 |] belief
              near 1e-9 (-0.1 * (0.08 / 0.19) / sqrt ((0.999 * 0.00324 + 0.001 * 1.08 ** 2.0) / 0.001999)) second[0]
          }

          test "the paper's rule stops a parameter at δ" {
              let options =
                  quickly
                  |> Training.withPositivity Positivity.Projection
                  |> Training.withLearningRate 5.0
                  |> Training.withSteps 1

              let calm = Observations.create (Array.zeroCreate 20) (scattered 20 1)
              near 0.0 1e-6 (known |> Training.fit options [ calm ] |> parameter "kernel.variance").[0]
          }

          test "the fitted gust transform makes its readings standard normal" {
              let readings = Transform.gustWith 9.3 0.39 0.034 |> Transform.inverse (Seed.normals 20_000 (Seed 1L))
              let task = Observations.create readings (scattered readings.Length 1)

              let gp =
                  richModel ()
                  |> Training.fit (quickly |> Training.withPretraining 0 |> Training.withSteps 0) [ task ]

              let expected = Transform.gustWith 9.3 0.39 0.034 |> Transform.forward [| 4.0; 9.0; 20.0 |]
              allNear 0.05 expected (Transform.forward [| 4.0; 9.0; 20.0 |] gp.Transform)

              Expect.isGreaterThan
                  (Transform.inverse [| 100.0 |] gp.Transform).[0]
                  (1.49 * Array.max readings)
                  "the ceiling"
          }

          test "a frozen mean stays as pretraining leaves it, and a free one does not" {
              let after options = richModel () |> Training.fit options tasks |> meanOf

              Expect.equal
                  (after (Training.withFrozenMean true quickly))
                  (after (Training.withSteps 0 quickly))
                  "frozen"

              Expect.notEqual (after quickly) (after (Training.withSteps 0 quickly)) "free"
          }

          test "frozen parameters stay, and a shared one is one" {
              let shared = Features.lengths [ 1.0 ] xy

              let gp =
                  Gp.create Mean.zero (Kernel.freeze (Kernel.constant 0.7) * Kernel.rbf shared + Kernel.matern12 shared)

              let trained = Training.fit quickly draws.Value gp
              Expect.equal (List.map fst (Gp.parameters trained)) [ "kernel.variance"; "kernel.lengths" ] "the names"
              Expect.equal (parameter "kernel.variance" trained) [| 0.7 |] "frozen"
              Expect.notEqual (parameter "kernel.lengths" trained) [| 1.0 |] "free"
          }

          test "the best parameters are returned, and training stops early" {
              // The held-out readings are far above those that train, so fitting those does harm.
              let held = Observations.create (Array.create 10 25.0) (scattered 10 50)

              let options =
                  quickly
                  |> Training.withSteps 400
                  |> Training.withValidation [ Observations.none, held ]
                  |> Training.withEarlyStopping 5 3

              let result = Training.run options tasks (richModel ())
              let scores = result.History |> List.filter (_.Pretraining >> not) |> List.choose _.Validation
              Expect.isLessThan (List.last result.History).Step 400 "the steps"
              Expect.isLessThan (List.min scores) (List.last scores) "the last is not the best"

              let crps =
                  Gp.prior result.Model
                  |> Posterior.predictReadings held.Points
                  |> Prediction.crps (Observations.values held)

              near 1e-9 (List.min scores) (Array.average crps)
          }

          test "progress is reported at every step, and can cancel" {
              use source = new CancellationTokenSource()
              let steps = ResizeArray()

              let report (progress: TrainingProgress) =
                  steps.Add progress.Step

                  if not progress.Pretraining && progress.Step = 3 then
                      source.Cancel()

              let options = quickly |> Training.withProgress report |> Training.withCancellation source.Token

              Expect.throwsT<OperationCanceledException>
                  (fun () -> Training.fit options tasks (richModel ()) |> ignore)
                  "cancelled"

              Expect.sequenceEqual steps ([ 1..10 ] @ [ 1..3 ]) "the steps"
          }

          test "training resumes from any checkpoint to the same result" {
              let saved = ResizeArray()

              let options =
                  quickly |> Training.withValidation [ gusts 20 40, gusts 5 40 ] |> Training.withEarlyStopping 4 50

              let run options = Training.fit options tasks (richModel ()) |> ModelFile.toJson
              let whole = run (Training.withCheckpoints 5 saved.Add options)
              Expect.equal saved.Count 6 "checkpoints"

              for checkpoint in saved do
                  Expect.equal (run (Training.resumeFrom checkpoint options)) whole "the model"

              refused [ "another model" ] (fun () ->
                  run (options |> Training.withSeed (Seed 9L) |> Training.resumeFrom saved[0]))

              refused [ "checkpoint" ] (fun () -> run (Training.resumeFrom (saved[0].Substring(0, 300)) options))
          }

          test "a diverging run keeps its last good parameters, and says why" {
              let options = quickly |> Training.withPretraining 0 |> Training.withLearningRate 1e4
              let result = Training.run options tasks (richModel ())
              Expect.stringContains result.Divergence.Value "after step 1" "the reason"
              Expect.isTrue (Double.IsFinite(fst (Gp.lossAndGradient tasks.Head result.Model))) "a usable model"
              refused [ "diverged" ] (fun () -> Training.fit options tasks (richModel ()))
          }

          test "a loss that explodes is divergence too, and leaves a model no worse than the first" {
              let result = Training.run (Training.withLearningRate 30.0 quickly) tasks (richModel ())

              let start =
                  Training.fit (quickly |> Training.withPretraining 0 |> Training.withSteps 0) tasks (richModel ())

              Expect.stringContains result.Divergence.Value "had grown" "the reason"
              Expect.equal (Gp.parameters result.Model) (Gp.parameters start) "the parameters"
          }

          test "a learned transform finds a skew that depends on a predictor" {
              let points = scattered 4000 1
              let skews = Points.column "x" points |> Array.map (fun x -> 0.3 * (x - 1.5))
              let readings = Array.map2 (fun z skew -> sinh (Math.Asinh z + skew)) (Seed.normals 4000 (Seed 1L)) skews
              let skew = Features.weights [ 0.0 ] (alongX - 1.5)

              let gp =
                  Gp.create Mean.zero Kernel.white
                  |> Gp.withNoise (Noise.constant 0.0)
                  |> Gp.withTransform (Transform.learned (Features.concat [ skew; Features.constant [ 0.0 ] ]))
                  |> Training.fit
                      (Training.defaults |> Training.withStandardising false)
                      [ Observations.create readings points ]

              near 0.04 0.31 (parameter "transform.weights" gp).[0]
          } ]
