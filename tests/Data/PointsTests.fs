module SwaGp.Tests.PointsTests

open System
open Expecto
open SwaGp.Core

[<Tests>]
let tests =
    testList
        "Points"
        [ test "columns of unequal length are refused by name" {
              refused [ "'b'"; "1 values" ] (fun () -> Points.ofColumns [ "a", [| 1.0; 2.0 |]; "b", [| 1.0 |] ])
          }
          test "changing an array afterwards does not change the points" {
              let values = [| 1.0 |]
              let points = Points.ofColumns [ "a", values ]
              values[0] <- 2.0
              Expect.equal (Points.column "a" points) [| 1.0 |] "column"
          }
          test "tasks come earliest first" {
              let points = Points.ofColumns [ "time", [| 2.0; 1.0; 2.0 |] ]
              let tasks = points |> Observations.create [| 5.0; 6.0; 7.0 |] |> Observations.byTime
              Expect.equal (Array.map Observations.values tasks) [| [| 6.0 |]; [| 5.0; 7.0 |] |] "tasks"
          }
          test "a time survives the trip through hours" {
              let time = DateTime(2022, 9, 9, 14, 10, 0, DateTimeKind.Utc)
              Expect.equal (Time.ofHours (Time.toHours time)) time "time"
          } ]
