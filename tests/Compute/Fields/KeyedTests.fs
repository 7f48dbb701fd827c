module SwaGp.Tests.Compute.KeyedTests

open System
open System.Numerics
open Expecto
open MathNet.Numerics.Distributions
open SwaGp.Compute
open SwaGp.Tests

let private size = 1 <<< 17

let private filled (stream: uint64) (count: int) : float[] =
    let result = Array.zeroCreate count
    Keyed.FillNormal(stream, Span result)
    result

/// The mean of values of this variance is within four and a half standard errors.
let private averages (expected: float) (variance: float) (values: float[]) : unit =
    near (4.5 * sqrt (variance / float values.Length)) expected (Array.average values)

/// Pearson's χ² over equally likely cells is neither too large nor too small.
let private evenlySpread (cells: int) (draws: int[]) : unit =
    let counts, expected = Array.zeroCreate<float> cells, float draws.Length / float cells
    draws |> Array.iter (fun cell -> counts[cell] <- counts[cell] + 1.0)
    let chiSquared = counts |> Array.sumBy (fun count -> pown (count - expected) 2 / expected)
    near (4.5 * sqrt (2.0 * float (cells - 1))) (float (cells - 1)) chiSquared

let private independentNormals (values: float[]) : unit =
    for power, expected, variance in [ 1, 0.0, 1.0; 2, 1.0, 2.0; 3, 0.0, 15.0; 4, 3.0, 96.0 ] do
        averages expected variance (values |> Array.map (fun x -> pown x power))

    averages 0.0027 0.0027 (values |> Array.map (fun x -> if abs x > 3.0 then 1.0 else 0.0))
    let cells = values |> Array.map (fun x -> int (16.0 * Normal.CDF(0.0, 1.0, x)))

    for lag in [ 1; 2; 16; 32 ] do
        evenlySpread 256 (Array.init (values.Length - lag) (fun i -> 16 * cells[i] + cells[i + lag]))

[<Tests>]
let tests =
    testList
        "Keyed"
        [ test "a filled stream is independent standard normals" { independentNormals (filled 0UL size) }

          test "neighbouring streams are independent" {
              independentNormals (Array.init (size / 2) (fun stream -> filled (uint64 stream) 2) |> Array.concat)
          }

          for name, draw in
              [ "keys", fun i -> Keyed.Normal(uint64 i, 1UL, 0)
                "keys that differ in their high bits", fun i -> Keyed.Normal(uint64 i <<< 34, 1UL, 3)
                "streams", fun i -> Keyed.Normal(5UL, uint64 i, 1)
                "members", fun i -> Keyed.Normal(0UL, 0UL, i) ] do
              test $"normals are independent across {name}" { independentNormals (Array.init size draw) }

          test "an element depends on neither the length nor the vector width" {
              let whole = filled 9UL 100

              for bits in EvaluationFixtures.widths do
                  for count in 0..99 do
                      let result = Array.create (count + 1) 7.0
                      Keyed.FillNormal(9UL, Span(result, 0, count), bits)
                      Expect.equal result (Array.append (Array.take count whole) [| 7.0 |]) $"{count} at {bits} bits"
          }

          test "signs are fair and independent across frequencies, keys and streams" {
              for sign in
                  [ fun i -> Keyed.Sign(3UL, 4UL, i)
                    fun i -> Keyed.Sign(uint64 i, 4UL, 37)
                    fun i -> Keyed.Sign(3UL, uint64 i, 0)
                    fun i -> Keyed.Sign(3UL, 4UL, i) * Keyed.Sign(4UL, 4UL, i) ] do
                  let byte = Array.fold (fun bits sign -> 2 * bits + (if sign = 1.0 then 1 else 0)) 0
                  evenlySpread 256 (Array.init size sign |> Array.chunkBySize 8 |> Array.map byte)
          }

          test "each bit of either number flips half of the bits of their mix" {
              for bit in 0..63 do
                  for a, b in [ 1UL <<< bit, 0UL; 0UL, 1UL <<< bit ] do
                      let flipped i = Keyed.Mix(uint64 i, 7UL) ^^^ Keyed.Mix(uint64 i ^^^ a, 7UL ^^^ b)
                      averages 32.0 16.0 (Array.init 500 (fun i -> float (BitOperations.PopCount(flipped (1021 * i)))))
          }

          test "small pairs all mix to different numbers" {
              let mixes =
                  [| for a in 0UL .. 99UL do
                         for b in 0UL .. 99UL -> Keyed.Mix(a, b) |]

              Expect.equal (Array.distinct mixes).Length 10000 "distinct mixes"
          } ]
