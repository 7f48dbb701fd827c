// A Gaussian process on plain arrays, with a kernel of one's own. In a checkout, run `dotnet build` first.
#I "../../artifacts/bin/SwaGp.Cli/release"
#r "SwaGp.Compute.dll"
#r "SwaGp.Core.dll"

open SwaGp.Core

/// (1 + s + 2s²/5 + s³/15) exp(−s), s = √7 r
let matern72 (features: Features) : Kernel =
    let profile (s: Features) = (1.0 + s + 0.4 * s * s + s * s * s / 15.0) * exp -s
    Kernel.stationary (fun r2 -> profile (sqrt (7.0 * r2))) (Spectrum.student 3.5) features

let xs = [| 0.0..0.25..6.0 |]
let readings = Points.ofColumns [ ("x", xs) ] |> Observations.create (Array.map sin xs)

let prediction =
    Gp.create Mean.zero (1.0 * matern72 (Features.columns [ "x" ] |> Features.ard))
    |> Gp.withNoise (Noise.constant 0.01)
    |> Training.fit Training.defaults [ readings ]
    |> Gp.condition readings
    |> Posterior.predict (Points.ofColumns [ ("x", [| 1.1 |]) ])

printfn
    $"sin 1.1 = %.3f{sin 1.1}; predicted %.3f{(Prediction.mean prediction)[0]} ± %.3f{(Prediction.spread prediction)[0]}"
