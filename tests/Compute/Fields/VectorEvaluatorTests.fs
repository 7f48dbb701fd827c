module SwaGp.Tests.Compute.VectorEvaluatorTests

open System
open Expecto
open SwaGp.Compute
open SwaGp.Tests.Compute.PlanFixtures
open SwaGp.Tests.Compute.EvaluationFixtures
open SwaGp.Tests.Compute.SharedLawFixtures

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

          test "Hadamard weights agree with float64, for like and unlike scales and a last block of any length" {
              let random = Random 5

              for count, unlike in [ 1, false; 32, true; 70, false; 161, true; 300, false ] do
                  agrees 5e-5 (onVectors bits) (hadamardPlan random count unlike) (points random 70)
          }

          test "a cosine and a sine are good to 1e-5, all around the circle" {
              let term = WaveTerm(1, [| 0 |], [| 1.0 |], [||], [||], [| 1.0; 0.0 |], [| 0.0; 1.0 |])
              let plan, angles = FieldPlan(2, 2, 1, [| term |], [||], null, formula Input), [| -3.5 .. 1e-3..3.5 |]
              agrees 1e-5 (onVectors bits) plan (Array.append angles (Array.zeroCreate angles.Length))
          }

          test "frequencies of hundreds of turns across the stations lose nothing, inside their box and outside" {
              let random = Random 6
              let plan = quickPlan random
              agrees 5e-5 (onVectors bits) plan (points random 70 |> Array.map ((*) 4.0))
          }

          test "a short RBF or Matérn-1/2 passes over far stations, alone and in a sum" {
              let random = Random 7

              let spread (count: int) =
                  points random count |> Array.mapi (fun i x -> if i < count then 15.0 * x else x)

              for profile in [ rbf; matern12; decay 30.0 Input ] do
                  for others in [ [||]; [| Covariance.Linear [| 2; 3 |] :> Covariance |] ] do
                      let terms = Array.append others [| Covariance.Stationary([| 0; 1 |], formula profile) |]
                      let update = StationUpdate(Covariance.Sum terms, 70, spread 70, normals random 1.0 140)
                      let plan, rows = FieldPlan(rowCount, 2, meanRow, [||], [||], update, formula Input), spread 200
                      agrees 2e-5 (onVectors bits) plan (choose (Array.sortBy (Array.get rows) [| 0..199 |]) rows)
          }

          test "the inverse of a square or a fourth root is a product" {
              for power in [ 2.0; 4.0 ] do
                  let held = Unary(Op.Log, Binary(Op.Max, Input, Number 1e-30))
                  let plan = outputPlan (Unary(Op.Exp, times (Number power) held))
                  let passes = PassList.Of(plan.Output, Channels()).Passes
                  Expect.isFalse (passes |> Array.exists (fun pass -> pass.Op = Op.Exp)) "an exponential"
                  agrees 1e-6 (onVectors bits) plan [| -2.0; 0.0; 0.5; 1.5; 0.0; 0.0; 0.0; 0.0 |]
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
