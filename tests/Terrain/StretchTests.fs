module SwaGp.Tests.StretchTests

open System
open Expecto
open SwaGp.Compute
open SwaGp.Core

let private bits (values: float[]) =
    values
    |> Array.map (fun value -> if Double.IsNaN value then -1L else BitConverter.DoubleToInt64Bits value)

/// One place from its own stencil, at one time.
let private bilinear (values: float[]) (at: Stencil) =
    if at.Node < 0 then
        nan
    else
        let upper = Interpolation.between values[at.Node] values[at.Node + at.Right] at.S
        Interpolation.between upper (Interpolation.between values[at.Node + at.Down] values[at.Node + at.Far] at.S) at.T

[<Tests>]
let tests =
    testList
        "Stretches"
        [ test "any stretch of a mesh's places has the bits of each place alone" {
              let random, mesh = Random 1, Mesh.ofAxes [| 0.0 .. 5.0 |] [| 0.0 .. 3.0 |]
              let field () = Array.init 24 (fun node -> if node = 9 then nan else random.NextDouble())
              let earlier, later = field (), field ()
              let xs = Array.init 300 (fun place -> float (place % 100) / 16.0 - 0.5)
              let ys = Array.init 300 (fun place -> 0.75 * float (place / 100) + 0.001 * float (place / 150 * place))
              let weights, stencils = MeshWeights(mesh, xs, ys), Array.zeroCreate 300
              mesh.Place(xs, ys, stencils)
              let plain at = Interpolation.between (bilinear earlier at) (bilinear later at) 0.3

              for first, length in List.allPairs [ 0; 7; 90; 260 ] [ 0..40 ] do
                  let results = Array.zeroCreate length
                  weights.Sample(earlier, later, 0.3, first, Span results)
                  Expect.equal (bits results) (bits (Array.sub stencils first length |> Array.map plain)) "values"
          }

          test "a value beyond a bound is found at any place, and a missing one is not" {
              for length in 0..20 do
                  for place, value in List.allPairs [ 0 .. length - 1 ] [ -1.5; -1.0; 2.0; 2.5; nan ] do
                      let values = Array.init length (fun index -> if index = place then value else 0.0)

                      Expect.equal
                          (Stretch.Leaves(values, -1.0, 2.0))
                          (value < -1.0 || value > 2.0)
                          $"{place} of {length}"
          }

          test "floats are widened at every length" {
              for length in 0..40 do
                  let values, results = Array.init length (fun index -> float32 index / 7f), Array.zeroCreate length
                  Stretch.Widen(values, Span results)
                  Expect.equal results (Array.map float values) "values"
          }

          test "a run of centres ends at the first point that leaves it" {
              let locator = CellLocator(40, 2, 10.0, 0.0, 2.0, 1.0)

              for stray, (across, down) in List.allPairs [ 1..30 ] [ 0.01, 0.0; 0.0, 0.01; nan, 0.0 ] do
                  let moved (by: float) (index: int) = if index = stray then by else 0.0
                  let xs = Array.init 30 (fun index -> 16.0 + 2.0 * float index + moved across index)
                  let ys = Array.init 30 (moved down)

                  Expect.equal (locator.RunLength(CellPlace(3, 0, 0.0, 0.0), xs, ys)) stray "length"
          } ]
