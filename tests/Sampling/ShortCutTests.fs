/// Each short cut of the fields, held to its bound against float64.
module SwaGp.Tests.ShortCutTests

open Expecto
open SwaGp.Core
open SwaGp.Tests.RegionFixtures

let private window = [| 3..7..1599 |]

let private agreesWithFloat64 (tolerance: float) (points: Points) (posterior: Posterior) : int option =
    let (rounded, served), exact =
        Marginals.predictCounting points posterior, Posterior.predict points posterior

    allNear tolerance (Prediction.latentMean exact) (Prediction.latentMean rounded)
    allNear tolerance (Array.map sqrt exact.Variance) (Array.map sqrt rounded.Variance)

    // Relative, where a deviation in z is about 0.2.
    for moment in [ Prediction.mean; Prediction.spread ] do
        allNear (5.0 * tolerance) (Array.create points.Count 1.0) (Array.map2 (/) (moment rounded) (moment exact))

    served

let private isRounded (ensemble: Ensemble) : bool =
    obj.ReferenceEquals(ensemble.Rows.Value, ensemble.FeatureMap.Rounded.Value)

[<Tests>]
let tests =
    testList
        "ShortCuts"
        [ test "the default's members are within 2e-4 of float64 in z, in a storm too, and with float32 networks" {
              for storm in [ 1.0; 3.0 ] do
                  let ensemble, points = Paths.draw 3 (Seed 1L) (given storm), cells storm
                  Expect.isTrue (isRounded ensemble) "the networks are rounded"
                  let rounded = Paths.at points ensemble |> Array.concat |> Array.map float
                  allNear 2e-4 (Paths.atFloat64 points ensemble |> Array.concat |> latent) (latent rounded)
          }

          test "a member has the same bits whether or not its neighbours bring far stations into reach" {
              let draw members = Paths.draw members (Seed 1L) ordinary.Value
              let order = Seed.choose 400 [| 0..1599 |] (Seed 2L)
              let whole = Paths.at (cells 1.0) (draw 7)

              Expect.equal
                  ((Paths.at (Points.take order (cells 1.0)) (draw 2))[1])
                  (Array.map (Array.get whole[1]) order)
                  "shuffled"
          }

          test "a network on large raw values stays in float64" {
              let far = Features.raw [ "northing" ] - 5190e3

              let mean =
                  Mean.ofFeatures (Features.network [ 4; 1 ] (Features.concat [ far + 5190e3; 5190e3 + 0.0 * far ]))

              let weights (p: Parameter) =
                  if p.Name = "W0" then
                      { p with Values = Array.init 8 (fun i -> if i < 4 then 1e-3 else -1e-3) }
                  else
                      p

              let gp = Gp.create mean (Kernel.rbf (far / 2e4)) |> Model.mapParameters weights
              Expect.isFalse (Gp.condition (readings 1.0 1) gp |> Paths.draw 1 (Seed 1L) |> isRounded) "rounded"
          }

          test "marginals are within 2e-4 of float64, where districts serve and where they do not" {
              for storm in [ 1.0; 3.0 ] do
                  let served = (agreesWithFloat64 2e-4 (cells storm) (given storm)).Value
                  Expect.isTrue (served > 300 && served < 1600) $"{served} points were served"
          }

          test "a marginal has the same bits in any window and on any threads" {
              let summaries (points: Points) (posterior: Posterior) =
                  let prediction = Marginals.predict points posterior
                  [ prediction.Centre; prediction.Variance; Prediction.mean prediction; Prediction.spread prediction ]

              let alone = Gp.condition (readings 1.0 9) (Gp.withThreads 1 model.Value)

              let expected =
                  summaries (cells 1.0) ordinary.Value |> List.map (fun all -> Array.map (Array.get all) window)

              Expect.equal (summaries (Points.take window (cells 1.0)) alone) expected "a window"
          }

          test "few readings need no districts, and none or too exact ones are left to float64" {
              let points, few =
                  Points.take window (cells 1.0), Observations.create [| 9.0; 14.0; 11.0 |] (at 1.0 stations[..2])

              Expect.equal (agreesWithFloat64 2e-5 points (Gp.condition few model.Value)) (Some 0) "three readings"
              Expect.isNone (agreesWithFloat64 0.0 points (Gp.prior model.Value)) "no readings"

              let exact =
                  Gp.create Mean.zero (Kernel.rbf (Features.raw [ "easting"; "northing" ] / 2e4))
                  |> Gp.withNoise (Noise.constant 1e-3)

              Expect.isNone (agreesWithFloat64 0.0 points (Gp.condition (readings 1.0 1) exact)) "nearly exact readings"
          } ]
