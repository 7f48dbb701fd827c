/// Wind vectors at unseen stations, on the Swiss winds: one model of u and v against two.
module SwaGp.Bench.VectorStudy

open System
open SwaGp.Core
open SwaGp.Bench.DataSets

let private only (index: float) (readings: Observations) : Observations =
    let components = Points.column WindVector.Column readings.Points
    readings |> Observations.where (fun row -> components[row] = index)

let private draw (seed: int64) (gp: Gp) (context: Observations) (targets: Observations) : float32[][] =
    let options = Paths.defaults |> Paths.withFeatures 1024 |> Paths.ofReadings
    Timeline.create context |> Timeline.sample options 100 (Seed seed) gp targets.Points

/// The mean fair energy score of each reading's (u, v), from members that hold all u and then all v.
let private energy (targets: Observations) (members: float32[][]) : float =
    let observed, count = Observations.values targets, targets.Count / 2

    Array.Parallel.init count (fun row ->
        let pairs = members |> Array.map (fun values -> [| float values[row]; float values[count + row] |])
        Scores.fairEnergy pairs [| observed[row]; observed[count + row] |])
    |> Array.average

let run (part: Part) : unit =
    let data = swissWinds.Value

    let speeds, directions =
        Observations.values data.Readings, Points.column "wind_dir" data.Readings.Points

    let whole =
        data.Readings |> Observations.where (fun row -> Double.IsFinite(speeds[row] + directions[row]))

    let vectorsOf (readings: Observations) = WindVector.observations (Points.column "wind_dir" readings.Points) readings
    let vectors = vectorsOf whole
    let context, targets = heldOut part whole data.Split
    let context, targets = vectorsOf context, vectorsOf (everyNthTime 3 targets)
    let joint = train "default" "wind_vector" vectors data.Split

    // The same preset, shown one component alone, is a separate model of it.
    let separately (index: float) =
        let gp = train "default" "wind_vector" (only index vectors) data.Split
        draw (int64 index) gp (only index context) (only index targets)

    printfn $"Energy score of (u, v) in m/s, at {targets.Count / 2} readings"
    printfn $"  prior     %.4f{draw 0L joint Observations.none targets |> energy targets}"
    printfn $"  separate  %.4f{Array.map2 Array.append (separately 0.0) (separately 1.0) |> energy targets}"
    printfn $"  joint     %.4f{draw 0L joint context targets |> energy targets}"
