/// The facade forwards: what it builds is what the core builds.
module SwaGp.Tests.FacadeTests

open Expecto
open SwaGp

let private x, coreX = Features.Columns [ "x"; "y" ], ModelFixtures.xy
let private readings = Observations(ModelFixtures.gusts 20 1)
let private targets = Points(ModelFixtures.scattered 10 2)

let private sameModel (facade: GaussianProcessBuilder) (core: Core.Gp) =
    Expect.equal (facade.Build().ToJson()) (Core.ModelFile.toJson core) "the model"

[<Tests>]
let tests =
    testList
        "Facade"
        [ test "every kernel is the core's" {
              for facade, core in
                  [ Kernel.Rbf [ "x"; "y" ], Core.Kernel.rbf (Core.Features.ard coreX)
                    Kernel.Matern12 x + Kernel.White, Core.Kernel.matern12 coreX + Core.Kernel.white
                    Kernel.Matern32 x * Kernel.Linear x, Core.Kernel.matern32 coreX * Core.Kernel.linear coreX
                    2.0 * Kernel.Matern52 x, 2.0 * Core.Kernel.matern52 coreX
                    Kernel.RationalQuadratic(x, 0.8), Core.Kernel.rationalQuadratic 0.8 coreX
                    Kernel.Periodic(x, 2.0).Freeze(), Core.Kernel.freeze (Core.Kernel.periodic 2.0 coreX)
                    Kernel.WhiteOn([ "x" ]).ScaledBy(x.Sum().Exp()),
                    Core.Kernel.scaledBy (exp (Core.Features.sum coreX)) (Core.Kernel.whiteOn [ "x" ])
                    Kernel.Deep [ "x"; "y" ], Core.Kernel.rbf (Core.Features.network [ 32; 32; 2 ] coreX) ] do
                  sameModel (GaussianProcess.Builder().WithKernel facade) (Core.Gp.create Core.Mean.zero core)
          }

          test "means, transforms and noise are the core's" {
              let builder =
                  GaussianProcess
                      .Builder()
                      .WithKernel(Kernel.One)
                      .WithMean(Mean.Neural [ "x"; "y" ] + 0.5 * Mean.Transformed "x")

              Core.Gp.create (Core.Mean.network [ 32; 32 ] coreX + 0.5 * Core.Mean.transformed "x") Core.Kernel.one
              |> Core.Gp.withTransform (Core.Transform.boxCox 0.3 |> Core.Transform.andThen Core.Transform.standardise)
              |> Core.Gp.withNoise (Core.Noise.atReading (Core.Noise.learned 0.7))
              |> sameModel (
                  builder
                      .WithTransform(Transform.BoxCox(0.3).AndThen Transform.Standardise)
                      .WithNoise(Noise.Learned(0.7).AtReading())
              )
          }

          test "training, prediction and sampling give the core's numbers" {
              let facade =
                  GaussianProcess(ModelFixtures.richModel ())
                      .Fit([ readings ], TrainingOptions.Defaults.WithPretraining(10).WithSteps 20)
                      .Condition
                      readings

              let core =
                  ModelFixtures.richModel ()
                  |> Core.Training.fit ModelFixtures.quickly [ readings.Inner ]
                  |> Core.Gp.condition readings.Inner

              Expect.equal
                  (facade.PredictReadings(targets).Quantile 0.9)
                  (Core.Posterior.predictReadings targets.Inner core |> Core.Prediction.quantile 0.9)
                  "quantiles"

              Expect.equal
                  (facade.Sample(3, 7L).At targets)
                  (Core.Paths.draw 3 (Core.Seed 7L) core |> Core.Paths.at targets.Inner)
                  "members"
          }

          test "a model needs a kernel" { refused [ "kernel" ] (fun () -> GaussianProcess.Builder().Build()) } ]
