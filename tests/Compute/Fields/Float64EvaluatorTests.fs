module SwaGp.Tests.Compute.Float64EvaluatorTests

open System
open Expecto
open SwaGp.Compute
open SwaGp.Tests
open SwaGp.Tests.Compute.PlanFixtures
open SwaGp.Tests.Compute.EvaluationFixtures
open SwaGp.Tests.Compute.SharedLawFixtures

let private apply (formula: Formula) (row: int -> float) (input: float) : float =
    let rec value i =
        let step = formula.Steps[i]

        match step.Op with
        | Op.Input -> input
        | Op.Constant -> step.Value
        | Op.Row -> row step.Left
        | op -> Elementwise.Scalar(op, value step.Left, (if List.contains op binaryOps then value step.Right else 0.0))

    value (formula.Steps.Length - 1)

let rec private kernel (x: int -> float) (y: int -> float) (covariance: Covariance) : float =
    match covariance with
    | :? Covariance.Stationary as k -> k.Rows |> Array.sumBy (fun r -> pown (x r - y r) 2) |> apply k.Profile x
    | :? Covariance.Linear as k -> k.Rows |> Array.sumBy (fun r -> x r * y r)
    | :? Covariance.Same as k -> if x k.KeyRow = y k.KeyRow then 1.0 else 0.0
    | :? Covariance.Sum as k -> k.Terms |> Array.sumBy (kernel x y)
    | _ -> (covariance :?> Covariance.Product).Factors |> Array.map (kernel x y) |> Array.fold (*) 1.0

/// The definition of a plan, for one point and one member.
let private defined (plan: FieldPlan) (row: int -> float) (m: int) : float =
    let dot (rows: int[]) (table: float[]) j =
        rows |> Array.mapi (fun d r -> table[j * rows.Length + d] * row r) |> Array.sum

    [ row plan.MeanRow

      for wave in plan.Waves do
          for j in 0 .. wave.Count - 1 do
              let phase, at = dot wave.PhaseRows wave.Frequencies j, j * plan.Members + m
              let amplitudes = wave.Amplitudes |> Array.map (fun a -> dot a.Rows a.Vectors j)
              let signs = wave.Signs |> Array.map (fun s -> Keyed.Sign(uint64 (row s.KeyRow), s.Stream, j))

              Array.append amplitudes signs
              |> Array.fold (*) (wave.CosWeights[at] * cos phase + wave.SinWeights[at] * sin phase)

      for white in plan.Whites do
          row white.AmplitudeRow * Keyed.Normal(uint64 (row white.KeyRow), white.Stream, m)

      for update in Option.toList (Option.ofObj plan.Update) do
          for i in 0 .. update.Count - 1 do
              let station r = update.Stations[r * update.Count + i]
              kernel row station update.Covariance * update.Weights[i * plan.Members + m] ]
    |> List.sum
    |> apply plan.Output row

[<Tests>]
let tests =
    testList
        "Float64Evaluator"
        [ test "random plans give what their definition says" {
              for seed in 1..60 do
                  let random = Random seed
                  let plan, count = randomPlan random (1 + seed % 3), (if seed % 10 = 0 then 70 else seed % 4)

                  // Times near zero, so that the order in which a phase is summed does not show.
                  let rows =
                      points random count
                      |> Array.map (fun x -> if x > 4e5 && x < 6e5 && seed % 2 = 0 then x - 5e5 else x)

                  let expected =
                      [ for m in 0 .. plan.Members - 1 do
                            for p in 0 .. count - 1 -> defined plan (fun r -> rows[r * count + p]) m ]

                  allNear (if seed % 2 = 0 then 1e-9 else 1e-6) expected (Array.concat (exact plan rows))
          }

          test "its float32 fields are its float64 results, rounded" {
              let random = Random 1
              let plan, rows = fullPlan random 4, points random 70
              let rounded = exact plan rows |> Array.map (Array.map (float32 >> float))
              Expect.equal (run (new Float64Evaluator(plan)) plan rows) rounded "the fields"
          }

          yield! seamLaws exact ]
