module SwaGp.Tests.Compute.VectorEvaluatorTests

open System
open Expecto
open SwaGp.Compute
open SwaGp.Tests.Compute.PlanFixtures

let private atWidth (bits: int) : Test =
    let create plan = VectorEvaluator.Create(plan, bits)

    testList
        $"{bits} bits"
        [ yield! float32Laws 150 (onVectors bits)
          yield! seamLaws (onVectors bits)

          test "every number of points from 0 agrees with float64" {
              let random = Random 1
              let plan = fullPlan random 2

              for count in 0..130 do
                  agrees 5e-5 (onVectors bits) plan (points random count)
          }

          test "every number of members agrees with float64" {
              let random = Random 2

              for members in [ 0..14 ] @ [ 33; 51; 200 ] do
                  agrees 5e-5 (onVectors bits) (fullPlan random members) (points random 70)
          }

          test "4096 heavy-tailed features agree with float64" {
              let random = Random 3
              agrees 1e-4 (onVectors bits) (harshPlan random 2048 true) (pointsAround 1e3 random 64)
          }

          test "threads may share an evaluator" { servesThreads create 200 }

          test "a call allocates nothing" {
              let random = Random 4

              let plan, rows, fields =
                  fullPlan random 5, points random 100, Array.init 5 (fun _ -> Array.zeroCreate 100)

              let evaluator = create plan

              let allocated _ =
                  let before = GC.GetAllocatedBytesForCurrentThread()
                  evaluator.Evaluate(ReadOnlySpan rows, 100, fields, 0)
                  GC.GetAllocatedBytesForCurrentThread() - before

              Expect.equal (List.init 3 allocated |> List.min) 0L "bytes, once the scratch is pooled"
          } ]

[<Tests>]
let tests =
    testList
        "VectorEvaluator"
        [ yield! List.map atWidth widths

          test "all widths give the same bits" {
              for seed in 1..20 do
                  let random = Random seed
                  let plan, rows = randomPlan random 7, points random 70

                  Expect.allEqual
                      [ onVectors 128 plan rows; onVectors 256 plan rows ]
                      (onVectors 512 plan rows)
                      $"plan {seed}"
          }

          test "a thousand plans leave nothing behind" {
              Expect.equal (survivors (fun plan -> Devices.Create(plan, DeviceKind.Cpu)) 1000) 0 "plans still held"
          }

          test "a product of an RBF and a linear kernel takes three passes in one slot" {
              let factors: Covariance[] = [| Covariance.Linear [| 1 |]; Covariance.Stationary([| 0 |], formula rbf) |]

              let list =
                  PassList.Of(StationUpdate(Covariance.Product factors, 1, [| 0.0; 0.0 |], [| 1.0 |]), Channels())

              Expect.equal (list.Passes.Length, list.Slots) (3, 1) "passes and slots"
          }

          test "arrays of the wrong size are refused before anything is read" {
              let plan = outputPlan Input
              let throws (action: unit -> unit) = Expect.throwsT<ArgumentException> action "a wrong size"
              let evaluator = VectorEvaluator.Create(plan, 128)
              throws (fun () -> evaluator.Evaluate(ReadOnlySpan [| 1.0 |], 1, [| [| 0f |] |], 0))
              throws (fun () -> evaluator.Evaluate(ReadOnlySpan [| 1.0; 2.0 |], 1, [| [| 0f |] |], 1))
              throws (fun () -> evaluator.Evaluate(ReadOnlySpan [| 1.0; 2.0 |], 1, [||], 0))
              let short = WaveTerm(2, [| 0 |], [| 1.0; 2.0 |], [||], [||], [| 1.0 |], [| 1.0; 2.0 |])

              throws (fun () ->
                  VectorEvaluator.Create(FieldPlan(2, 1, 0, [| short |], [||], null, plan.Output), 128) |> ignore)
          } ]
