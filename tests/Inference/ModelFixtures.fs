/// Small simulated data sets, and random kernel expressions.
module SwaGp.Tests.ModelFixtures

open FsCheck.FSharp
open SwaGp.Core

let xy = Features.columns [ "x"; "y" ]
let alongX = Features.columns [ "x" ]
let onLine (xs: float list) = Points.ofColumns [ "x", Array.ofList xs ]

let readingsAt (pairs: (float * float) list) =
    onLine (List.map fst pairs) |> Observations.create [| for _, y in pairs -> y |]

let flat (matrix: float[,]) = Seq.cast<float> matrix |> Array.ofSeq
let widen (values: float32[]) = Array.map float values

/// Points in the square from 0 to 3.
let scattered (count: int) (seed: int) =
    let along (axis: int) =
        Array.init count (fun index -> 3.0 * Seed.uniform index (Seed.child axis (Seed(int64 seed))))

    Points.ofColumns [ "x", along 0; "y", along 1 ]

/// Gusts of 3 to 15 m/s that vary smoothly, and from one seed to the next.
let gusts (count: int) (seed: int) =
    let points = scattered count seed
    let gust x y = 8.0 + 3.0 * sin (2.0 * x + float seed) + y
    Observations.create (Array.map2 gust (Points.column "x" points) (Points.column "y" points)) points

/// A model with a part of every kind.
let richModel () =
    let kernel =
        (0.5 * Kernel.matern12 (Features.ard xy) * Kernel.rbf (Features.network [ 4; 2 ] xy)
         + 0.05 * Kernel.white)
        * (Kernel.one + Kernel.linear (Features.weights [ 0.2; 0.1 ] xy))

    Gp.create (Mean.network [ 4 ] xy + Mean.constant 0.8) kernel |> Gp.withTransform Transform.gust

let quickly = Training.defaults |> Training.withPretraining 10 |> Training.withSteps 20

/// The mean and the covariance of members, given as [member][point].
let moments (members: float[][]) =
    let count, points = float members.Length, members[0].Length
    let mean = Array.init points (fun i -> members |> Array.averageBy (Array.item i))

    let covariance i j =
        (members |> Array.sumBy (fun m -> (m[i] - mean[i]) * (m[j] - mean[j]))) / (count - 1.0)

    mean, Array2D.init points points covariance

/// A kernel as data, so that a failing case prints.
type Recipe =
    | Bare of name: string * length: float
    | Sum of Recipe * Recipe
    | Product of Recipe * Recipe
    | Times of float * Recipe
    | Spread of Recipe

let private bare =
    Map
        [ "rbf", Kernel.rbf
          "matern12", Kernel.matern12
          "matern32", Kernel.matern32
          "matern52", Kernel.matern52
          "rationalQuadratic", Kernel.rationalQuadratic 1.5
          "periodic", Kernel.periodic 2.0
          "deep", Features.network [ 3; 2 ] >> (*) 4.0 >> Kernel.matern52
          "linear", (*) 0.3 >> Kernel.linear
          "constant", fun _ -> Kernel.constant 0.7
          "white", fun _ -> Kernel.white
          "whiteOn", fun _ -> Kernel.whiteOn [ "x" ] ]

let rec build (recipe: Recipe) =
    match recipe with
    | Bare(name, length) -> bare[name](Features.lengths [ length; 1.5 * length ] xy)
    | Sum(a, b) -> build a + build b
    | Product(a, b) -> build a * build b
    | Times(variance, a) -> variance * build a
    | Spread a -> build a |> Kernel.scaledBy (1.0 + 0.4 * sin (Features.weights [ 1.3 ] alongX))

let recipes =
    let size = Gen.choose (8, 20) |> Gen.map (fun tenths -> float tenths / 10.0)
    let leaf = Gen.zip (Gen.elements bare.Keys) size |> Gen.map Bare

    let rec within depth =
        if depth = 0 then
            leaf
        else
            let part = within (depth - 1)

            Gen.frequency
                [ 1, leaf
                  3, Gen.two part |> Gen.map Sum
                  3, Gen.two part |> Gen.map Product
                  1, Gen.zip size part |> Gen.map Times
                  1, Gen.map Spread part ]

    within 2
