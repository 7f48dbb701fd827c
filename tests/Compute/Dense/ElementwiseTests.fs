module SwaGp.Tests.ElementwiseTests

open System
open Expecto
open SwaGp.Compute
open SwaGp.Tests.DenseFixtures

let private unaries =
    [ Op.Exp; Op.Log; Op.Sqrt; Op.Tanh; Op.Sin; Op.Cos; Op.Abs; Op.Sign; Op.ReciprocalOrZero ]

let private binaries = [ Op.Add; Op.Subtract; Op.Multiply; Op.Divide; Op.Min; Op.Max ]

let private unary op (x: float[]) = Output.Of(x.Length, fun result -> Elementwise.Unary(op, input x, result.Span))

let private agrees op (x: float[]) =
    for x, actual in Array.zip x (unary op x) do
        let expected = Elementwise.Scalar(op, x, 0.0)
        let scale = if op = Op.Sin || op = Op.Cos then max 1.0 (abs x) else abs expected

        if not (expected.Equals actual || Double.IsFinite expected && abs (actual - expected) <= 1e-15 * scale) then
            failtest $"{op} of %.17g{x}: expected %.17g{expected}, got %.17g{actual}"

[<Tests>]
let tests =
    testList
        "Elementwise"
        [ atEveryWidth "functions are good to 1e-15 at every scale" (fun random ->
              for op in unaries do
                  for scale in [ 1e-300; 1e-9; 0.01; 0.4; 2.0; 25.0; 750.0; 1e9 ] do
                      agrees op (uniform random 2000 |> Array.map ((*) scale))

              agrees Op.Log (uniform random 2000 |> Array.map (fun x -> 1.0 + 1e-6 * x)))

          atEveryWidth "special values come out as in plain code" (fun _ ->
              for op in unaries do
                  agrees op [| nan; infinity; -infinity; 0.0; -0.0; 1.0; -1.0; 5e-324; 1e-310; 709.7; 709.9; -345.0 |]

              for op in [ Op.Exp; Op.Log; Op.Tanh ] do
                  agrees op [| Double.MaxValue; Double.MinValue |]

              sameBits [| 1.0; 0.0 |] (unary Op.Exp [| 0.0; -346.0 |])
              sameBits [| 1.0 |] (unary Op.Cos [| 0.0 |])
              sameBits [| 0.0 |] (unary Op.Log [| 1.0 |]))

          atEveryWidth "an element's bits do not depend on its place, even in place" (fun random ->
              let x = uniform random 40 |> Array.map (fun x -> 3.0 * abs x)

              for op in unaries do
                  let whole = unary op x

                  for skipped in 0..40 do
                      let part = Array.skip skipped x
                      sameBits (Array.skip skipped whole) (unary op part)
                      Elementwise.Unary(op, input part, Span part)
                      sameBits (Array.skip skipped whole) part)

          atEveryWidth "arithmetic is exact at every length, and broadcasts either side" (fun random ->
              for op in binaries do
                  for n in 0..35 do
                      for lengthA, lengthB in [ n, n; 1, n; n, 1 ] do
                          let a, b = uniform random lengthA, uniform random lengthB

                          Output.Of(n, fun result -> Elementwise.Binary(op, input a, input b, result.Span))
                          |> sameBits (Array.init n (fun i -> Elementwise.Scalar(op, a[i % lengthA], b[i % lengthB]))))

          atEveryWidth "arithmetic passes NaN on from either side" (fun _ ->
              for op in binaries do
                  let result =
                      Output.Of(
                          2,
                          fun result -> Elementwise.Binary(op, input [| nan; 1.0 |], input [| 1.0; nan |], result.Span)
                      )

                  Expect.all result Double.IsNaN $"{op}")

          atEveryWidth "sums agree at every length" (fun random ->
              for n in 0..100 do
                  let x = uniform random n
                  near 1e-13 (Array.sum x) (Elementwise.Sum(input x)))

          test "a result that is too short is refused" {
              Expect.throwsT<ArgumentOutOfRangeException>
                  (fun () -> Elementwise.Unary(Op.Exp, input [| 1.0; 2.0 |], Span [| 0.0 |]))
                  "no write past the end"
          } ]
