module SwaGp.Tests.FusionTests

open Expecto
open SwaGp.Core
open SwaGp.Compute
open SwaGp.Tests.ModelFixtures

let private models =
    [ "every kind of part", richModel ()
      "more steps than one loop takes",
      Gp.create
          (Mean.network [ 3; 5 ] xy)
          (List.reduce (+) [ for length in 1..6 -> 0.3 * Kernel.matern52 (Features.lengths [ float length ] xy) ])
      |> Gp.withNoise (Noise.learned 0.5)
      "a constant kernel", Gp.create (Mean.constant 8.0) (2.0 * Kernel.one)
      "no pairs", Gp.pointwise (Mean.network [ 4 ] xy) (1.0 + Features.softplus (Features.network [ 3; 1 ] xy)) ]

let private pointsOf (gp: Gp) count seed = fst (Model.present gp (gusts count seed))

[<Tests>]
let tests =
    testList
        "Fusion"
        [ for name, gp in models do
              test $"a fused program gives the plain one's loss and gradients, with {name}" {
                  let roots = [ Model.loss gp; yield! Gradient.byParameters (Model.parameters gp) (Model.loss gp) ]
                  let plain, fused = Program.compile roots, Program.compileFused roots
                  Expect.isLessThan fused.Instructions.Length plain.Instructions.Length "instructions"

                  let own, grown =
                      (fun (p: Parameter) -> p.Values), (fun (p: Parameter) -> Array.map ((*) 1.1) p.Values)

                  // Runs in a row share their layout, and their prelude while the parameters stay.
                  let runs =
                      [ for seed, (count, values) in List.indexed [ 1, own; 13, own; 13, own; 13, grown; 16, grown ] ->
                            { Bindings.whole gp.Scaling (pointsOf gp count seed) with
                                Pairs = PairLayout.Triangle count
                                Values = values } ]

                  let results program =
                      [ for bindings in runs do
                            yield! Array.concat (Program.evaluate bindings program) ]

                  List.iter2
                      (fun expected -> near (1e-12 * (1.0 + abs expected)) expected)
                      (results plain)
                      (results fused)
              }

          test "a batch has the mean gradient of its tasks, and the same bits on any threads" {
              let gp = richModel ()

              for size in [ 5; 70 ] do
                  let batch =
                      [| for seed in 1..size do
                             let points = pointsOf gp (4 + seed % 9) seed
                             fun () -> points, Selection.Range(0, points.Count) |]

                  let gradient threads tasks =
                      let objective = Objective(Gp.withThreads threads gp, Model.loss gp, fun _ -> true)
                      objective.Evaluate(objective.Start, Array.rev tasks) |> ignore
                      objective.Evaluate(objective.Start, tasks).Gradient

                  let alone = Objective(gp, Model.loss gp, fun _ -> true)
                  let each = batch |> Array.map (fun task -> alone.Evaluate(alone.Start, [| task |]).Gradient)
                  Array.iter2 (near 1e-10) (Array.transpose each |> Array.map Array.average) (gradient 1 batch)
                  Expect.equal (gradient 4 batch) (gradient 1 batch) "the gradient"
          } ]
