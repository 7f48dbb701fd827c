module SwaGp.Tests.FusedLoopTests

open System
open Expecto
open SwaGp.Compute
open SwaGp.Tests.DenseFixtures

/// Every operation in a chain, on inputs of every kind. The first input is overwritten.
let private plan =
    let inputs = [| Varies.ByBoth; Varies.ByRow; Varies.ByColumn; Varies.Never |]

    let steps =
        [| Op.Add, 0, 1
           Op.Multiply, 4, 2
           Op.Subtract, 3, 5
           Op.Tanh, 6, 6
           Op.Max, 7, 0
           Op.Min, 8, 2
           Op.Abs, 9, 9
           Op.Sqrt, 10, 10
           Op.Exp, 11, 11
           Op.Sign, 6, 6
           Op.Divide, 13, 12
           Op.ReciprocalOrZero, 14, 14
           Op.Log, 12, 12
           Op.Sin, 15, 15
           Op.Cos, 17, 17 |]

    LoopPlan(
        inputs,
        [| for op, a, b in steps -> LoopStep(op, a, b) |],
        [| LoopOutput(18, true); LoopOutput(16, false); LoopOutput(18, false) |]
    )

let private plainValues (inputs: float list) =
    plan.Steps
    |> Array.fold
        (fun (values: float list) step -> values @ [ Elementwise.Scalar(step.Op, values[step.A], values[step.B]) ])
        inputs

[<Tests>]
let tests =
    testList
        "FusedLoop"
        [ atEveryWidth "compiled and interpreted loops have the same bits, and agree with plain numbers" (fun random ->
              let loop = FusedLoop plan

              for rows, columns in (1, 530) :: List.allPairs [ 1; 3 ] [ 0..19 ] do
                  // The arrays, with a number between each and the next that must stay.
                  let size = rows * columns

                  let starts =
                      [| size; rows; columns; 1; rows; size |] |> Array.scan (fun at length -> at + length + 1) 1

                  let before = uniform random (Array.last starts)
                  let expected = Array.copy before
                  Array.fill expected starts[4] rows 0.0

                  for at in 0 .. size - 1 do
                      let row, column = at / columns, at % columns

                      let values =
                          List.mapi (fun input place -> before[starts[input] + place]) [ at; row; column; 0 ]
                          |> plainValues

                      expected[starts[4] + row] <- expected[starts[4] + row] + values[18]
                      expected[starts[5] + at] <- values[16]
                      expected[starts[0] + at] <- values[18]

                  let run (compiled: bool) =
                      let memory = Array.copy before
                      loop.Run(Span memory, ReadOnlySpan(Array.updateAt 6 starts[0] starts), rows, columns, compiled)
                      memory

                  close 1e-11 expected (run false)
                  sameBits (run false) (run true))

          test "an array that does not fit the memory is refused" {
              Expect.throwsT<ArgumentOutOfRangeException>
                  (fun () -> FusedLoop(plan).Run(Span(Array.zeroCreate 7), ReadOnlySpan(Array.zeroCreate 7), 2, 4))
                  "no write past the end"
          } ]
