/// A simulated region with 500 stations and the default model, for the tests of the fields' short cuts.
module internal SwaGp.Tests.RegionFixtures

open System
open SwaGp.Core

/// Simulated predictors over 150 by 120 km, with terrain that is rough from cell to cell.
let at (storm: float) (places: (float * float)[]) : Points =
    let column (formula: float -> float -> float) = places |> Array.map (fun (x, y) -> formula (x / 1e3) (y / 1e3))
    let rough x y = sin (3.0 * x) * sin (2.3 * y)
    let gust x y = storm * (10.0 + 4.0 * sin (x / 15.0) * cos (y / 16.0))

    Points.ofColumns
        [ "easting", column (fun x _ -> 430e3 + 1e3 * x)
          "northing", column (fun _ y -> 5130e3 + 1e3 * y)
          "elevation", column (fun x y -> 1500.0 + 600.0 * sin (x / 4.5) * cos (y / 5.5) + 60.0 * rough x y)
          "tpi_2000", column (fun x y -> 60.0 * rough x y)
          "elevation_difference", column (fun x y -> 300.0 * cos (x / 3.0 + y / 7.0))
          "nwp_gust", column gust
          "nwp_gust_50km", column (fun x y -> storm * (10.0 + sin (x / 40.0 + y / 50.0))) ]

let stations =
    let random = Random 1
    Array.init 500 (fun _ -> 150e3 * random.NextDouble(), 120e3 * random.NextDouble())

let readings (storm: float) (seed: int) : Observations =
    let points = at storm stations
    let noise = Seed.normals points.Count (Seed(int64 seed))

    Observations.create
        (Array.map2 (fun gust e -> gust * exp (0.15 * e)) (Points.column "nwp_gust" points) noise)
        points

let model =
    lazy
        ((Preset.create "default" "gust" (at 1.0 stations)).Model
         |> Training.fit
             (Training.defaults |> Training.withPretraining 5 |> Training.withSteps 5 |> Training.withBatch 2 64)
             [ for seed in 1..4 -> readings (0.6 + 0.2 * float seed) seed ])

/// A line of cells across the region and far beyond it, and some of the stations themselves.
let cells (storm: float) : Points =
    at storm (Array.append (Array.init 1500 (fun i -> 300.0 * float i - 150e3, 40e3 + 20.0 * float i)) stations[..99])

let latent (values: float[]) : float[] = Transform.forward values model.Value.Transform
let given (storm: float) : Posterior = Gp.condition (readings storm 9) model.Value
let ordinary = lazy (given 1.0)
