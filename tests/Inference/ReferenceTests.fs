/// Whole models against scikit-learn, PyTorch and SciPy.
module SwaGp.Tests.ReferenceTests

open System.Text.Json.Nodes
open Expecto
open SwaGp.Core
open SwaGp.Tests.ModelFixtures

let rec private numbers (node: JsonNode) =
    match node with
    | :? JsonArray as items -> items |> Seq.collect numbers |> Array.ofSeq
    | _ -> [| node.GetValue<float>() |]

let private pointsOf (node: JsonNode) =
    let rows = [| for row in node.AsArray() -> numbers row |]
    Points.ofRows [ for column in 0 .. rows[0].Length - 1 -> string column ] rows

let private pick (indices: int list) = Features.columns (List.map string indices)
let private matches (expected: JsonNode) (actual: float[]) = allNear 1e-8 (numbers expected) actual

let private kernels =
    let x = pick [ 0; 1; 2 ]
    let ard = Features.lengths [ 0.7; 1.3; 2.1 ] x
    let over length = Features.lengths [ length ] x

    Map
        [ "1.7 * rbf(l=[0.7,1.3,2.1])", 1.7 * Kernel.rbf ard
          "matern12(l=[0.7,1.3,2.1])", Kernel.matern12 ard
          "matern32(l=[0.7,1.3,2.1])", Kernel.matern32 ard
          "matern52(l=[0.7,1.3,2.1])", Kernel.matern52 ard
          "rationalQuadratic(l=1.2,alpha=0.8)", Kernel.rationalQuadratic 0.8 (over 1.2)
          "0.25 + linear", Kernel.constant 0.25 + Kernel.linear x
          "0.6 * rbf(l=0.5) + 1.1 * matern32(l=3)", 0.6 * Kernel.rbf (over 0.5) + 1.1 * Kernel.matern32 (over 3.0)
          "rbf(l=[0.7,1.3,2.1]) * matern52(l=2) * (1 + linear)",
          Kernel.rbf ard * Kernel.matern52 (over 2.0) * (Kernel.one + Kernel.linear x) ]

let private scikit =
    let file = reference "kernels.json"

    [ for case in file["cases"].AsArray() do
          test (string case["kernel"]) {
              let kernel, targets = kernels[string case["kernel"]], pointsOf file["targets"]

              let stations =
                  pointsOf file["x"] |> Points.withColumn "noise" (numbers file["noiseVariance"] |> Array.map sqrt)

              let readings = Observations.create (numbers file["y"]) stations
              let gp = Gp.create Mean.zero kernel |> Gp.withNoise (Noise.column "noise")
              let posterior = Gp.condition readings gp
              matches case["cross"] (flat (Kernel.matrix targets stations kernel))
              matches case["logMarginalLikelihood"] [| -fst(Gp.lossAndGradient readings gp) |]
              matches case["posteriorMean"] (Posterior.predict targets posterior |> Prediction.latentMean)
              matches case["posteriorCovariance"] (flat (Posterior.latentCovariance targets posterior))
          } ]

let private paperTransform = Transform.gustWith 4.66 0.74 0.08

let private torch =
    let file = reference "deep-model.json"

    let readings, targets =
        pointsOf file["x"] |> Observations.create (numbers file["gust"]), pointsOf file["targets"]

    let ourName name =
        match name with
        | "variance" -> "kernel.variance"
        | "spatialLengths" -> "kernel.lengths"
        | "deepLengths" -> "kernel.lengths.2"
        | "linearWeights" -> "kernel.weights"
        | _ -> name.Replace("deep.", "kernel.")

    let model () =
        let kernel =
            1.0
            * Kernel.rbf (pick [ 0; 1; 2 ] |> Features.ard)
            * Kernel.rbf (pick [ 2; 3; 4; 5 ] |> Features.network [ 4; 4; 2 ] |> Features.ard)
            * (Kernel.one + Kernel.linear (pick [ 4; 5 ] |> Features.weights [ 1.0; 1.0 ]))

        let start =
            Gp.create (Mean.network [ 4; 4 ] (pick [ 3; 4; 5 ])) kernel
            |> Gp.withTransform paperTransform
            |> Gp.withNoise (Noise.atReading (Noise.constant 1.0))

        file["parameters"].AsObject()
        |> Seq.fold (fun gp entry -> Gp.withParameter (ourName entry.Key) (numbers entry.Value) gp) start

    [ test "the transformed readings and their noise" {
          let posterior = Gp.condition readings (model ())
          matches file["z"] posterior.Latent
          matches file["noiseVariance"] posterior.Noise
      }

      test "the loss and every gradient" {
          let loss, gradient = Gp.lossAndGradient readings (model ())
          matches file["negativeLogMarginalLikelihood"] [| loss |]
          Expect.equal gradient.Length (file["gradients"].AsObject().Count) "parameters"

          for entry in file["gradients"].AsObject() do
              matches entry.Value (Map(gradient)[ourName entry.Key])
      }

      test "the prior, the posterior and leave-one-out" {
          let prior, posterior =
              Gp.prior (model ()) |> Posterior.predict targets, Gp.condition readings (model ())

          matches file["priorMean"] (Prediction.latentMean prior)
          matches file["priorVariance"] (Prediction.latentVariance prior)
          matches file["posteriorMean"] (Posterior.predict targets posterior |> Prediction.latentMean)
          matches file["posteriorCovariance"] (flat (Posterior.latentCovariance targets posterior))
          matches file["leaveOneOutMean"] (Posterior.leaveOneOut posterior |> Prediction.latentMean)
          // The reference's variance is that of the process, and ours that of a reading.
          let variance = Posterior.leaveOneOut posterior |> Prediction.latentVariance
          matches file["leaveOneOutVariance"] (Array.map2 (-) variance (numbers file["noiseVariance"]))
      } ]

let private scipy =
    [ for index, case in Seq.indexed ((reference "warped-scores.json").["cases"].AsArray()) do
          test $"case {index}" {
              let prediction =
                  Gp.create
                      (Mean.constant (numbers case["latentMean"]).[0])
                      (Kernel.constant (pown (numbers case["latentSd"]).[0] 2))
                  |> Gp.withTransform paperTransform
                  |> Gp.prior
                  |> Posterior.predict (onLine [ 0.0 ])

              let observed = numbers case["observed"]
              allNear 1e-6 (numbers case["crps"]) (Prediction.crps observed prediction)
              allNear 1e-6 (numbers case["twCrps4"]) (Prediction.twCrps 4.0 observed prediction)
              matches case["pit"] (Prediction.pit observed prediction)

              match case["conditionalPit4"] with
              | null ->
                  Expect.isTrue
                      (System.Double.IsNaN (Prediction.conditionalPit 4.0 observed prediction).[0])
                      "undefined"
              | expected -> matches expected (Prediction.conditionalPit 4.0 observed prediction)

              for entry in case["exceedance"].AsObject() do
                  matches entry.Value (Prediction.exceedance (float entry.Key) prediction)
          } ]

[<Tests>]
let tests =
    testList "Reference" [ testList "scikit-learn" scikit; testList "PyTorch" torch; testList "SciPy" scipy ]
