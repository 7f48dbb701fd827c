module SwaGp.Tests.ScoresTests

open System
open System.Text.Json
open Expecto
open MathNet.Numerics.Distributions
open SwaGp.Core

let private expected<'Value> (group: string) (name: string) : 'Value =
    (reference "scores.json").[group].[name].Deserialize<'Value>()

let private normals (random: Random) count = Array.init count (fun _ -> Normal.Sample(random, 0.0, 1.0))

let private scores =
    [ test "the normal CRPS is that of scoringrules" {
          let column = expected<float[]> "normal"

          for score in [ Scores.normalCrps; fun mean sd y -> SwaGp.Scores.NormalCrps(mean, sd, y) ] do
              allNear 1e-12 (column "crps") (Array.map3 score (column "mean") (column "sd") (column "observed"))
      }

      test "a normal with no spread scores its absolute error" {
          for sd in [ 0.0; 1e-320 ] do
              near 1e-15 2.0 (Scores.normalCrps 1.0 sd 3.0)
      }

      test "ensemble scores are those of scoringrules, in F# and in C#" {
          let members, observed =
              expected<float[][]> "ensemble" "members", expected<float[]> "ensemble" "observed"

          for name, score, forward in
              [ "crps", Scores.crps, (fun x y -> SwaGp.Scores.Crps(x, y))
                "fairCrps", Scores.fairCrps, (fun x y -> SwaGp.Scores.FairCrps(x, y))
                "twCrps4", Scores.twCrps 4.0, (fun x y -> SwaGp.Scores.TwCrps(x, y, 4.0))
                "fairTwCrps4", Scores.fairTwCrps 4.0, (fun x y -> SwaGp.Scores.FairTwCrps(x, y, 4.0)) ] do
              allNear 1e-12 (expected<float[]> "ensemble" name) (Array.map2 score members observed)
              allNear 1e-12 (expected<float[]> "ensemble" name) (Array.map2 forward members observed)

          let fields = Array.transpose members
          near 1e-12 (expected "ensemble" "energyScore") (SwaGp.Scores.Energy(fields, observed))
          near 1e-11 (expected "ensemble" "variogramScoreOrderHalf") (SwaGp.Scores.Variogram(fields, observed))
      }

      test "members 0 and 2 against 1 have a CRPS of 0.5 and a fair CRPS of 0, and are left as they were" {
          let members = [| 2.0; 0.0 |]
          near 0.0 0.5 (Scores.crps members 1.0)
          near 0.0 0.0 (Scores.fairCrps members 1.0)
          Expect.equal members [| 2.0; 0.0 |] "the members"
      }

      test "at one site the energy scores are the CRPS" {
          let members = normals (Random 1) 17
          let fields = Array.map Array.singleton members
          near 1e-14 (Scores.crps members 0.3) (Scores.energy fields [| 0.3 |])
          near 1e-14 (Scores.fairCrps members 0.3) (SwaGp.Scores.FairEnergy(fields, [| 0.3 |]))
      }

      test "the variogram score takes any order" {
          near
              1e-14
              (2.0 * (5.0 - 4.0) ** 2.0)
              (Scores.variogram 2.0 [| [| 0.0; 1.0 |]; [| 0.0; 3.0 |] |] [| 0.0; 2.0 |])
      }

      test "the Brier score is the mean squared error of the probabilities" {
          near 1e-15 ((0.04 + 0.09) / 2.0) (SwaGp.Scores.Brier([| 0.8; 0.3 |], [| true; false |]))
      } ]

let private calibration =
    [ test "an ensemble's PIT is the middle of the rank, shared among ties" {
          let pits = [ 0.0; 1.5; 2.0; 9.0 ] |> List.map (fun y -> SwaGp.Scores.Pit([| 2.0; 1.0; 2.0 |], y))
          allNear 1e-15 [ 0.125; 0.375; 0.625; 0.875 ] pits
      }

      test "the randomised PIT of a calibrated ensemble is uniform, even with three members and ties" {
          let random = Random 1

          let pits =
              Array.init 20_000 (fun _ ->
                  let draws = normals random 4 |> Array.map round
                  SwaGp.Scores.RandomisedPit(draws[1..], draws[0], random.NextDouble()))

          // Four standard errors each.
          allNear 170.0 (Array.create 10 2000.0) (SwaGp.Scores.Histogram pits |> Array.map float)
          near 0.0085 0.9 (SwaGp.Scores.Coverage(pits, 0.9))
      }

      test "the conditional PIT rescales the tail" {
          near 1e-14 0.75 (SwaGp.Scores.ConditionalPit(0.95, 0.8))
          near 0.0 1.0 (Scores.conditionalPit 1.0 1.0)
      }

      test "a value on an edge falls in the bin above it" {
          for bins in 1..100 do
              let edges = Array.init (bins + 1) (fun i -> float i / float bins)
              Expect.equal (Scores.histogram bins edges) (Array.create bins 1 |> Array.updateAt (bins - 1) 2) "counts"
      }

      test "coverage includes both ends" { near 0.0 0.6 (Scores.coverage 0.9 [| 0.04; 0.05; 0.5; 0.95; 0.96 |]) }

      test "a reliability diagram has the means and counts of the bins that have cases" {
          let bins = SwaGp.Scores.Reliability([| 0.0; 0.125; 1.0 |], [| false; true; true |], 4)

          Expect.equal
              [ for bin in bins -> bin.Lower, bin.Upper, bin.Forecast, bin.Frequency, bin.Count ]
              [ 0.0, 0.25, 0.0625, 0.5, 2; 0.75, 1.0, 1.0, 1.0, 1 ]
              "the bins"
      } ]

let private skill =
    let ones = Array.create 400 1
    let tens = Array.create 400 10.0
    let width (skill: Skill) = skill.Upper - skill.Lower

    [ test "skill weighs cases, and a constant ratio leaves no doubt" {
          let skill = SwaGp.Scores.Skill([| 3.0; 0.0; 9.0; 6.0 |], [| 4.0; 0.0; 12.0; 8.0 |], [| 1; 0; 3; 2 |])

          allNear
              1e-15
              [ 3.0; 4.0; 0.25; 0.25; 0.25 ]
              [ skill.Score; skill.Reference; skill.Value; skill.Lower; skill.Upper ]
      }

      test "for independent times the interval is that of the standard error" {
          let sums = normals (Random 1) 400 |> Array.map ((+) 8.0)
          let skill = Scores.skill { Bootstrap.defaults with BlockLength = Some 1 } ones tens sums

          let half =
              1.645 * MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation sums / sqrt 400.0 / 10.0

          allNear (0.12 * half) [ skill.Value - half; skill.Value + half ] [ skill.Lower; skill.Upper ]
      }

      test "blocks widen the interval when errors persist" {
          let sums = normals (Random 1) 40 |> Array.collect (fun x -> Array.create 10 (8.0 + x))

          let over length =
              width (Scores.skill { Bootstrap.defaults with BlockLength = Some length } ones tens sums)

          Expect.isGreaterThan (over 20) (2.0 * over 1) "the width"
      }

      test "the options decide the interval, the same in F# and in C#" {
          let sums = normals (Random 1) 400 |> Array.map ((+) 8.0)
          let options = { Level = 0.8; BlockLength = Some 7; Resamples = 200; Seed = Seed 5L }
          let same = SwaGp.BootstrapOptions(Level = 0.8, BlockLength = 7, Resamples = 200, Seed = 5)
          let skill = Scores.skill options ones tens sums
          near 0.0 skill.Lower (SwaGp.Scores.Skill(sums, tens, ones, same).Lower)
          Expect.notEqual (Scores.skill { options with Seed = Seed 6L } ones tens sums) skill "another seed"
      } ]

let private refusals =
    test "input that has no score is refused by name" {
        let two = [| 1.0; 2.0 |]
        refused [ "no members" ] (fun () -> Scores.crps [||] 1.0)
        refused [ "members"; "index 1" ] (fun () -> Scores.twCrps 4.0 [| 1.0; nan |] 1.0)
        refused [ "observation" ] (fun () -> Scores.pit two nan)
        refused [ "threshold" ] (fun () -> Scores.fairTwCrps nan two 1.0)
        refused [ "two members" ] (fun () -> Scores.fairCrps [| 1.0 |] 1.0)
        refused [ "standard deviation" ] (fun () -> Scores.normalCrps 0.0 -1.0 0.0)
        refused [ "Member 1"; "2 points" ] (fun () -> Scores.energy [| two; [| 1.0 |] |] two)
        refused [ "overflows" ] (fun () -> Scores.variogram 500.0 [| [| 0.0; 9.0 |] |] two)
        refused [ "above the threshold" ] (fun () -> Scores.conditionalPit 0.2 0.5)
        refused [ "probability"; "2" ] (fun () -> Scores.brier two [| true; true |])
        refused [ "1 outcomes"; "2 probabilities" ] (fun () -> Scores.reliability 5 [| 0.1; 0.2 |] [| true |])
        refused [ "bins" ] (fun () -> Scores.histogram 0 [| 0.5 |])
        refused [ "level"; "90" ] (fun () -> Scores.coverage 90.0 [| 0.5 |])
        refused [ "two times" ] (fun () -> Scores.skill Bootstrap.defaults [| 1 |] [| 1.0 |] [| 1.0 |])
        refused [ "reference scores 0" ] (fun () -> Scores.skill Bootstrap.defaults [| 1; 1 |] [| 0.0; 0.0 |] two)
        refused [ "index 0"; "0 cases" ] (fun () -> Scores.skill Bootstrap.defaults [| 0; 1 |] two two)

        refused [ "block length" ] (fun () ->
            Scores.skill { Bootstrap.defaults with BlockLength = Some 2 } [| 1; 1 |] two two)
    }

[<Tests>]
let tests = testList "Scores" (scores @ calibration @ skill @ [ refusals ])
