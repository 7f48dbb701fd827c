module SwaGp.Tests.SummaryTests

open System
open Expecto
open MathNet.Numerics.Statistics
open SwaGp.Core

let private ensemble members points =
    let random = Random(members + points)
    Array.init members (fun _ -> Array.init points (fun _ -> 30.0f * random.NextSingle()))

let private agrees tolerance (plain: float[] -> float) (members: float32[][]) (actual: float32[]) =
    allNear tolerance (Array.transpose members |> Array.map (Array.map float >> plain)) (Array.map float actual)

let private everyStatistic members =
    [ Summary.mean members
      Summary.spread members
      yield! Summary.quantiles [| 0.0; 0.4; 1.0 |] members
      yield! Summary.exceedance [| 10.0 |] members ]

[<Tests>]
let tests =
    testList
        "Summary"
        [ test "every statistic agrees with plain code for any number of members and points" {
              let levels, thresholds = [| 0.0; 0.05; 0.5; 0.77; 1.0 |], [| 10.0; 20.0 |]

              for m, points in [ for m in 1..70 -> m, m % 19 ] @ [ 51, 128; 51, 300; 2, 129; 300, 9 ] do
                  let members = ensemble m points
                  agrees 1e-6 Array.average members (SwaGp.Summary.Mean members)

                  agrees
                      1e-6
                      (fun x -> if m = 1 then 0.0 else x.StandardDeviation())
                      members
                      (SwaGp.Summary.Spread members)

                  for level, actual in Array.zip levels (SwaGp.Summary.Quantiles(members, levels)) do
                      agrees 4e-6 (fun x -> x.QuantileCustom(level, QuantileDefinition.R7)) members actual

                  for limit, actual in Array.zip thresholds (SwaGp.Summary.Exceedance(members, thresholds)) do
                      agrees 1e-7 (Array.averageBy (fun x -> if x > limit then 1.0 else 0.0)) members actual

                  Expect.equal members (ensemble m points) "the members are left as they were"
          }

          test "one pass over many points gives what each statistic gives at each point alone" {
              let members = ensemble 7 2100

              let alone point =
                  members |> Array.map (fun values -> [| values[point] |]) |> everyStatistic |> Array.concat

              let together = Summary.all [| 0.0; 0.4; 1.0 |] [| 10.0 |] members
              Expect.equal (Array.transpose together) (Array.init 2100 alone) "the statistics"
          }

          test "the quantiles at the members' own levels are the sorted members" {
              for m in 2..66 do
                  let members = ensemble m 40
                  let sorted = Summary.quantiles (Array.init m (fun i -> float i / float (m - 1))) members

                  for rank in 0 .. m - 1 do
                      agrees 4e-6 (fun x -> (Array.sort x)[rank]) members sorted[rank]
          }

          test "a small spread about a large mean keeps its digits" {
              Expect.equal
                  (Summary.spread [| [| 1e7f |]; [| 1e7f + 1.0f |]; [| 1e7f + 2.0f |] |])
                  [| 1.0f |]
                  "the spread"
          }

          test "a member on the threshold does not exceed it" {
              Expect.equal (Summary.exceedance [| 20.1 |] [| [| 20.1f |]; [| 20.2f |] |]) [| [| 0.5f |] |] "the share"
          }

          test "a missing member makes its point missing, and no other" {
              for missing in [ nanf; infinityf ] do
                  let members = ensemble 5 200
                  let before = everyStatistic members
                  members[2][100] <- missing

                  for expected, actual in List.zip before (everyStatistic members) do
                      Expect.isTrue (Single.IsNaN actual[100]) "the point"
                      Expect.equal (Array.removeAt 100 actual) (Array.removeAt 100 expected) "the others"
          }

          test "the running maximum is kept for each member, and missing values stay missing" {
              for points in 0..20 do
                  let maxima, next = ensemble 3 points, Array.rev (ensemble 3 points)
                  let expected = Array.map2 (Array.map2 max) maxima next
                  SwaGp.Summary.KeepMaximum(maxima, next)
                  Expect.equal maxima expected "the maxima"
                  Summary.keepMaximum maxima (Array.create 3 (Array.create points nanf))
                  Summary.keepMaximum maxima next
                  Expect.all (Array.concat maxima) Single.IsNaN "missing"
          }

          test "ragged members and impossible levels are refused" {
              refused [ "no members" ] (fun () -> Summary.mean [||])
              refused [ "Member 1"; "1 points" ] (fun () -> Summary.spread [| [| 1.0f |]; [||] |])
              refused [ "quantile"; "95" ] (fun () -> Summary.quantiles [| 95.0 |] (ensemble 3 3))
              refused [ "threshold" ] (fun () -> Summary.exceedance [| nan |] (ensemble 3 3))
              refused [ "2 members" ] (fun () -> Summary.keepMaximum (ensemble 3 3) (ensemble 2 3))
              refused [ "4 values" ] (fun () -> Summary.keepMaximum (ensemble 3 3) (ensemble 3 4))
          } ]
