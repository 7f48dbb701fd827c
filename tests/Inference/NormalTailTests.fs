module SwaGp.Tests.NormalTailTests

open Expecto
open MathNet.Numerics.Distributions
open SwaGp.Core

[<Tests>]
let tests =
    testList
        "Normal tail"
        [ test "the table's tail is the error function's, to float32's last digit" {
              let scores = [| -infinity; infinity; yield! [| -16.0 .. 0.0013..16.0 |] |]

              for score, tail in Array.zip scores (NormalTail.above scores) do
                  let exact = Normal.CDF(0.0, 1.0, -score)
                  near (6e-8 * exact + 1e-45) exact (float tail)
          }

          test "a missing score has a missing tail" {
              Expect.isTrue (System.Single.IsNaN (NormalTail.above [| nan |]).[0]) "NaN"
          } ]
