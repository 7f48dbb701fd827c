/// What every kernel expression, and every transform, obeys.
module SwaGp.Tests.LawTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open SwaGp.Core
open SwaGp.Tests.ModelFixtures

/// The last point repeats the first, and one more shares its x.
let private points =
    let some = scattered 5 1
    Points.concat [ some; Points.take [| 0 |] some |> Points.withColumn "y" [| 1.0 |]; Points.take [| 0 |] some ]

let private gram kernel = Kernel.matrix points points kernel
let private same a b = allNear 1e-10 (flat (gram a)) (flat (gram b))

let private forKernels cases name (check: Kernel -> unit) =
    law cases name (Prop.forAll (Arb.fromGen recipes) (build >> check))

let private forTriples name (check: Kernel -> Kernel -> Kernel -> unit) =
    law 30 name (Prop.forAll (Arb.fromGen (Gen.three recipes)) (fun (a, b, c) -> check (build a) (build b) (build c)))

/// The white kernel of a model tells points apart by the model's predictors, so the mean reads both.
let private modelOf kernel = Gp.create (Mean.linear xy) kernel |> Gp.withNoise (Noise.learned 0.4)

let private readings = Observations.create (Seed.normals 8 (Seed 2L)) (scattered 8 2)

let private checkGradient (readings: Observations) (gp: Gp) =
    let gradient = Map(snd (Gp.lossAndGradient readings gp))

    for name, values in Gp.parameters gp do
        for index in Seq.distinct [ 0; values.Length - 1 ] do
            let lossAt step =
                gp
                |> Gp.withParameter name (Array.updateAt index (values[index] + step) values)
                |> Gp.lossAndGradient readings
                |> fst

            let slope = (lossAt 1e-6 - lossAt -1e-6) / 2e-6
            near (1e-5 * (1.0 + abs slope)) slope gradient[name].[index]

/// Members' means within five standard errors, and their covariances within a share of the spreads' product.
let private checkMembers (share: float) (features: int) (posterior: Posterior) =
    let options = Paths.defaults |> Paths.withFeatures features |> Paths.withDevice Device.Cpu

    let members =
        [| for seed in 1L .. 8L do
               yield! Paths.drawWith options 500 (Seed seed) posterior |> Paths.at points |]

    let mean, covariance = moments (Array.map widen members)
    let exact = Posterior.latentCovariance points posterior
    let spread i = sqrt (max 1e-8 exact[i, i])

    Posterior.predict points posterior
    |> Prediction.latentMean
    |> Array.iteri (fun i expected -> near (5.0 * spread i / sqrt 4000.0) expected mean[i])

    exact
    |> Array2D.iteri (fun i j expected -> near (share * spread i * spread j) expected covariance[i, j])

let private transforms =
    Map
        [ "identity", Transform.identity
          "gust", Transform.gust
          "log", Transform.log
          "Box-Cox", Transform.boxCox 0.4
          "custom", Transform.custom sqrt (fun z -> z * z)
          "learned", Transform.gust |> Transform.andThen (Transform.learned (Features.learn "shape" [ 0.3; -0.4 ]))
          "composed", Transform.log |> Transform.andThen Transform.standardise ]

[<Tests>]
let tests =
    testList
        "Laws"
        [ forKernels 60 "a kernel is symmetric" (fun kernel ->
              let matrix = gram kernel
              matrix |> Array2D.iteri (fun i j value -> near 1e-12 value matrix[j, i]))

          forKernels 60 "a kernel is positive semi-definite" (fun kernel ->
              let eigenvalues = Matrix<float>.Build.DenseOfArray(gram kernel).Evd(Symmetricity.Symmetric).EigenValues
              Expect.isGreaterThan (eigenvalues |> Seq.map _.Real |> Seq.min) -1e-10 "the least eigenvalue")

          forKernels 60 "the prior's variance is the kernel's diagonal" (fun kernel ->
              let matrix, prior = gram kernel, Gp.prior (modelOf kernel) |> Posterior.predict points
              allNear 1e-10 [ for i in 0 .. points.Count - 1 -> matrix[i, i] ] (Prediction.latentVariance prior))

          forTriples "sums and products act entry by entry" (fun a b _ ->
              allNear 1e-10 (Array.map2 (+) (flat (gram a)) (flat (gram b))) (flat (gram (a + b)))
              allNear 1e-10 (Array.map2 (*) (flat (gram a)) (flat (gram b))) (flat (gram (a * b))))

          forTriples "sums and products commute" (fun a b _ ->
              same (a + b) (b + a)
              same (a * b) (b * a))

          forTriples "sums and products associate" (fun a b c ->
              same (a + b + c) (a + (b + c))
              same (a * b * c) (a * (b * c)))

          forTriples "products distribute over sums" (fun a b c -> same (a * (b + c)) (a * b + a * c))

          forKernels 30 "zero and one are the identities" (fun kernel ->
              same (kernel + Kernel.zero) kernel
              same (kernel * Kernel.one) kernel
              same (kernel * Kernel.zero) Kernel.zero)

          forKernels 40 "gradients equal finite differences" (modelOf >> checkGradient readings)
          forKernels 25 "features converge to the kernel" (modelOf >> Gp.prior >> checkMembers 0.12 1024)
          forKernels
              25
              "paths have the posterior's mean and covariance"
              (modelOf >> Gp.condition readings >> checkMembers 0.15 1024)

          forKernels 30 "a model file keeps the model" (fun kernel ->
              let covariance gp = Gp.condition readings gp |> Posterior.latentCovariance points
              let gp = modelOf kernel
              Expect.equal (covariance (ModelFile.ofJson (ModelFile.toJson gp))) (covariance gp) "the covariance")

          for KeyValue(name, transform) in transforms do
              law 30 $"the {name} transform rises and inverts" (fun (tenths: byte) ->
                  let y = 0.5 + float tenths / 6.0
                  let z = Transform.forward [| y; y + 0.01 |] transform
                  Expect.isGreaterThan z[1] z[0] "rising"
                  near 1e-9 y (Transform.inverse z transform).[0])

          test "a learned transform's gradient has its Jacobian" {
              let learned = Transform.gust |> Transform.andThen (Transform.learned (Features.network [ 3; 2 ] xy))
              richModel () |> Gp.withTransform learned |> checkGradient (gusts 9 3)
          }

          test "a pointwise model's gradient is that of its CRPS" {
              let gp = Gp.pointwise (Mean.linear xy) (Features.softplus (Features.network [ 3; 1 ] xy))

              let crps =
                  Gp.prior gp
                  |> Posterior.predictReadings readings.Points
                  |> Prediction.crps (Observations.values readings)

              near 1e-6 (Array.sum crps) (fst (Gp.lossAndGradient readings gp))
              checkGradient readings gp
          } ]
