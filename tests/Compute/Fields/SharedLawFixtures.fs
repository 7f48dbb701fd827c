/// The laws that the evaluators of field plans share.
module internal SwaGp.Tests.Compute.SharedLawFixtures

open System
open Expecto
open SwaGp.Compute
open SwaGp.Tests.Compute.PlanFixtures
open SwaGp.Tests.Compute.EvaluationFixtures

/// What every float32 evaluator must do, tried on so many random plans.
let float32Laws (plans: int) (evaluate: Evaluation) : Test list =
    [ test "random plans agree with float64" {
          for seed in 1..plans do
              let random = Random seed
              agrees 2e-4 evaluate (randomPlan random (1 + seed % 13)) (points random (random.Next 75))
      }

      test "large rows and heavy-tailed frequencies lose nothing, with stations or without" {
          for conditioned in [ true; false ] do
              let random = Random 1
              agrees 1e-4 evaluate (harshPlan random 128 conditioned) (pointsAround 1e3 random 30)
              agrees 1e-4 evaluate (harshPlan random 128 conditioned) (pointsAround -1e3 random 10)
      }

      test "a point on a station is at distance zero" {
          let plan = harshPlan (Random 2) 0 true
          agrees 2e-5 evaluate plan plan.Update.Stations
      }

      test "every operation agrees with float64, at its edges too" {
          let xs = [| 0.0; 1e-3; 0.125; 0.1875; 0.75; 1.0; 1.5; 3.0; 20.0; 80.0; 200.0; nan |]
          let xs = Array.append xs (Array.map (~-) xs)
          let rows = Array.append xs (Array.rev xs |> Array.permute (fun i -> (i + 5) % xs.Length))
          let unary = unaryOps |> List.map (fun op -> Unary(op, Input))

          let binary =
              [ for op in binaryOps do
                    for x, y in [ Input, Row 1; Input, Number 0.75; Number 3.0, Input; Number 3.0, Number 0.5 ] do
                        Binary(op, x, y) ]

          for expression in unary @ binary do
              let plan = outputPlan expression

              for expected, actual in Array.zip (exact plan rows).[0] (evaluate plan rows).[0] do
                  let rounded = float (float32 expected)

                  if
                      not (
                          rounded.Equals actual
                          || abs (actual - rounded) <= 5e-7 + 5e-6 * abs rounded && Double.IsFinite rounded
                      )
                  then
                      failtest $"%A{expression}: expected {expected}, got {actual}"
      }

      test "a difference that is zero stays zero when it is scaled" {
          let root = Unary(Op.Sqrt, times (Number 0.1) (Binary(Op.Subtract, Input, Number 3.0)))
          Expect.equal (evaluate (outputPlan root) [| 3.0; 0.0 |]) [| [| 0.0 |] |] "the root"
      }

      test "exponentials and products underflow to zero, never to a denormal" {
          let rows = Array.append [| 40.0..0.5..110.0 |] (Array.zeroCreate 141)

          for expression in [ decay 1.0 Input; times (decay 1.0 Input) (decay 0.9 Input) ] do
              let field = (evaluate (outputPlan expression) rows).[0]
              Expect.isGreaterThan field[0] 0.0 "the largest value"
              Expect.isFalse (field |> Array.exists (float32 >> Single.IsSubnormal)) "a denormal"
      }

      test "keyed normals agree with float64 to rounding" {
          let plan = FieldPlan(3, 21, 0, [||], [| WhiteTerm(2, 1, 77UL) |], null, formula Input)
          agrees 3e-6 evaluate plan (Array.concat [ Array.zeroCreate 200; Array.create 200 1.0; [| 0.0 .. 199.0 |] ])
      } ]

/// What lets blocks, windows and shards join without a seam.
let seamLaws (evaluate: Evaluation) : Test list =
    [ test "a point has the same bits in any block, lane and company" {
          let random = Random 3
          let plan, rows = fullPlan random 7, points random 100
          let whole = evaluate plan rows

          for count in [ 1; 17; 70 ] do
              let chosen = Array.init count (fun _ -> random.Next 100)
              let expected = whole |> Array.map (fun field -> chosen |> Array.map (Array.get field))
              Expect.equal (evaluate plan (choose chosen rows)) expected $"{count} points"
      }

      test "a member has the same bits in an ensemble of any size" {
          let random = Random 4
          let plan, rows = fullPlan random 70, points random 20
          let whole = evaluate plan rows

          for members in [ 1; 5; 51 ] do
              Expect.equal (evaluate (firstMembers members plan) rows) (Array.take members whole) $"{members} members"
      }

      test "a point that is not a number spoils no other" {
          let random = Random 5
          let plan, rows = fullPlan random 2, points random 20
          let spoilt = evaluate plan (rows |> Array.mapi (fun i value -> if i % 20 = 0 then nan else value))
          Expect.isTrue (Double.IsNaN(spoilt[0][0])) "the point itself"
          Expect.equal (Array.map Array.tail spoilt) (Array.map Array.tail (evaluate plan rows)) "the others"
      } ]

/// Threads that share evaluators of several plans get what one thread gets.
let servesThreads (create: FieldPlan -> IFieldEvaluator) (calls: int) : unit =
    let random = Random 6
    let rows = points random 40
    let jobs = [| for members in [ 3; 9 ] -> let plan = fullPlan random members in run (create plan) plan |]
    let expected = jobs |> Array.map (fun job -> job rows)
    let results = Array.Parallel.init calls (fun i -> jobs[i % 2] rows)
    results |> Array.iteri (fun i result -> Expect.equal result expected[i % 2] $"call {i}")

/// How many of these plans, evaluated and never disposed of, outlive a collection.
let survivors (create: FieldPlan -> IFieldEvaluator) (plans: int) : int =
    let evaluated _ =
        let plan = outputPlan Input
        run (create plan) plan [| 1.0; 2.0 |] |> ignore
        WeakReference plan

    let references = Array.init plans evaluated
    GC.Collect()
    references |> Array.filter _.IsAlive |> Array.length
