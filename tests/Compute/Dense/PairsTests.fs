module SwaGp.Tests.PairsTests

open Expecto
open SwaGp.Compute
open SwaGp.Tests.DenseFixtures

/// Each layout of n points, with the plain way to lay a function of pairs out in it.
let private layouts n : (PairLayout * ((int -> int -> float) -> float[])) list =
    [ PairLayout.Triangle n, triangle 0.0 n
      PairLayout.Diagonal n, (fun value -> Array.init n (fun i -> value i i))
      for first in [ 0; n / 3; n ] do
          PairLayout.Block(first, n - first),
          fun value ->
              [| for i in 0 .. first - 1 do
                     for j in first .. n - 1 -> value i j |] ]

let private overFeatures n dims (u: float[]) term i j =
    List.sum [ for d in 0 .. dims - 1 -> term u[d * n + i] u[d * n + j]: float ]

/// Σ slope·∂term/∂u over a triangle, given the slope of a symmetric term by its first argument.
let private plainPullback n dims (u: float[]) (slope: float[]) byFirst =
    let result = Array.zeroCreate (dims * n)

    for at in 0 .. dims * n - 1 do
        let i = at % n

        for j in 0..i do
            let s, other = slope[PairLayout.RowStart i + j], at - i + j
            result[at] <- result[at] + s * byFirst u[at] u[other]
            result[other] <- result[other] + s * byFirst u[other] u[at]

    result

[<Tests>]
let tests =
    testList
        "Pairs"
        [ atEveryWidth "distances, dots and equality agree with plain loops in every layout" (fun random ->
              for n, dims in List.allPairs [ 0..35 ] [ 0; 1; 3 ] do
                  for layout, lay in layouts n do
                      let u = uniform random (dims * n)
                      let far = u |> Array.map ((+) 1e6)
                      let keys = Array.init n (fun _ -> float (random.Next 3))

                      Output.Of(layout.Length, fun result -> Pairs.Distances(layout, dims, input far, result.Span))
                      |> close 1e-14 (lay (overFeatures n dims far (fun a b -> (a - b) * (a - b))))

                      Output.Of(layout.Length, fun result -> Pairs.Dots(layout, dims, input u, result.Span))
                      |> close 1e-14 (lay (overFeatures n dims u (*)))

                      Output.Of(layout.Length, fun result -> Pairs.Same(layout, input keys, result.Span))
                      |> sameBits (lay (fun i j -> if keys[i] = keys[j] then 1.0 else 0.0)))

          atEveryWidth "pullbacks agree with plain loops" (fun random ->
              for n, dims in List.allPairs [ 0..35 ] [ 0; 1; 3 ] do
                  let layout, u = PairLayout.Triangle n, uniform random (dims * n)
                  let far = u |> Array.map ((+) 1e6)
                  let slope = triangle 0.0 n (fun _ _ -> random.NextDouble())

                  Output.Of(
                      dims * n,
                      fun result -> Pairs.DistancesPullback(layout, dims, input far, input slope, result.Span)
                  )
                  |> close 1e-12 (plainPullback n dims far slope (fun a b -> 2.0 * (a - b)))

                  Output.Of(
                      dims * n,
                      fun result -> Pairs.DotsPullback(layout, dims, input u, input slope, result.Span)
                  )
                  |> close 1e-12 (plainPullback n dims u slope (fun _ b -> b))

                  let half at =
                      List.sum [ for j in 0 .. at % n -> slope[PairLayout.RowStart(at % n) + j] * u[at - at % n + j] ]

                  Output.Of(dims * n, fun result -> Pairs.HalfDotsPullback(n, dims, input u, input slope, result.Span))
                  |> close 1e-12 (Array.init (dims * n) half))

          test "a triangle unpacks to its symmetric matrix" {
              for n in 0..35 do
                  let value i j = float (100 * max i j + min i j)

                  Output.Of(n * n, fun full -> Pairs.Unpack(n, input (triangle nan n value), full.Span))
                  |> sameBits (Array.init (n * n) (fun at -> value (at / n) (at % n)))
          } ]
