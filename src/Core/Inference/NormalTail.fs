/// The standard normal's upper tail, to the precision of float32 and several times faster than the error function.
module internal SwaGp.Core.NormalTail

open System
open MathNet.Numerics.Distributions

/// Beyond so many deviations the tail is 0 or 1 in float32.
[<Literal>]
let private Reach = 15.0

[<Literal>]
let private NodesPerUnit = 128.0

/// Q(x) = P(Z > x) and the density φ(x) in turn, at each node.
let private table: Lazy<float[]> =
    lazy
        [| for node in 0.0 .. 2.0 * Reach * NodesPerUnit do
               Normal.CDF(0.0, 1.0, Reach - node / NodesPerUnit)
               Normal.PDF(0.0, 1.0, Reach - node / NodesPerUnit) |]

/// Q(x + δ) = Q(x) − φ(x) Σ Heₖ(x) (−δ)ᵏ δ / (k + 1)! about the nearest node x, to k = 4: within 1e-10 of its size.
let above (scores: float[]) : float32[] =
    let known, tails = table.Value, GC.AllocateUninitializedArray<float32> scores.Length

    for index in 0 .. scores.Length - 1 do
        let score = scores[index]

        if abs score < Reach then
            let node = Double.ConvertToIntegerNative<int>((score + Reach) * NodesPerUnit + 0.5)
            let x = float node / NodesPerUnit - Reach
            let d, square = score - x, x * x
            let last = (square * (square - 6.0) + 3.0) * (1.0 / 120.0) * d - x * (square - 3.0) * (1.0 / 24.0)
            let series = 1.0 + d * (d * ((square - 1.0) * (1.0 / 6.0) + d * last) - 0.5 * x)
            tails[index] <- float32 (known[2 * node] - known[2 * node + 1] * d * series)
        else
            tails[index] <-
                if score > 0.0 then 0f
                elif score < 0.0 then 1f
                else nanf

    tails
