/// The ways to evaluate a field plan, and their comparison with float64.
module internal SwaGp.Tests.Compute.EvaluationFixtures

open System
open Expecto
open SwaGp.Compute
open SwaGp.Tests

let widths = [ 128; 256; 512 ]

/// A field for each member, after a check that nothing was written around it.
let run (evaluator: IFieldEvaluator) (plan: FieldPlan) (rows: float[]) : float[][] =
    let count, margin = rows.Length / plan.Rows, [| -7f; -7f; -7f |]
    let fields = Array.init plan.Members (fun _ -> Array.create (count + 6) -7f)
    evaluator.Evaluate(ReadOnlySpan rows, count, fields, 3)

    [| for field in fields do
           Expect.equal (field[..2], field[count + 3 ..]) (margin, margin) "the values around the block"
           Array.map float field[3 .. count + 2] |]

let exact (plan: FieldPlan) (rows: float[]) : float[][] =
    let count = rows.Length / plan.Rows
    let result = Array.zeroCreate<float>(plan.Members * count)
    (new Float64Evaluator(plan)).Evaluate(ReadOnlySpan rows, count, Span result)
    Array.init plan.Members (fun m -> Array.sub result (m * count) count)

/// One way to evaluate a plan at some rows.
type Evaluation = FieldPlan -> float[] -> float[][]

let onVectors (bits: int) : Evaluation = fun plan -> run (VectorEvaluator.Create(plan, bits)) plan

let agrees (tolerance: float) (evaluate: Evaluation) (plan: FieldPlan) (rows: float[]) : unit =
    allNear tolerance (Array.concat (exact plan rows)) (Array.concat (evaluate plan rows))
