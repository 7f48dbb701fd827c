module SwaGp.Tests.TerrainTests

open System
open Expecto
open SwaGp
open SwaGp.IO

let private terrainOf (grid: Grid) (height: float -> float -> float) =
    let struct (xs, ys) = grid.Centres(0, grid.Count)
    Terrain(grid, Array.map2 height xs ys |> Array.map float32)

let private northUp, southUp =
    Grid(70, 50, 0.0, 2450.0, 50.0, -50.0), Grid(70, 50, 0.0, 0.0, 50.0, 50.0)

let private hills x y = 1000.0 + 200.0 * sin (x / 300.0) * cos (y / 450.0) + 0.05 * y
let private layer name (terrain: Terrain) = terrain.Layer(name).ToArray() |> Array.map float

let private inner (margin: int) (grid: Grid) (values: 'Value[]) =
    [| for row in margin .. grid.Rows - 1 - margin do
           yield! values[row * grid.Columns + margin .. (row + 1) * grid.Columns - 1 - margin] |]

let private againstMeteoSwiss file margin tolerance (derive: Terrain -> float32[]) =
    test $"{file} equals MeteoSwiss's away from the edges" {
        let dem, expected =
            Raster.Read(shared "reference/terrain/dem-50m.tif"), Raster.Read(shared $"reference/terrain/{file}.tif")

        let cut = inner margin dem.Grid >> Array.map float
        allNear tolerance (cut expected.Values) (cut (derive (dem.ToTerrain())))
    }

[<Tests>]
let tests =
    testList
        "Terrain"
        [ for name, margin, tolerance in
              [ "tpi_500", 4, 0.005
                "tpi_2000", 20, 0.005
                "we_derivative_2000", 42, 1e-5
                "sn_derivative_2000", 42, 1e-5 ] do
              againstMeteoSwiss (name.Replace('_', '-') + "m") margin tolerance (fun terrain ->
                  terrain.Layer(name).ToArray())

          for azimuth in [ 0; 90; 225; 270 ] do
              againstMeteoSwiss $"sx-500m-az%03d{azimuth}" 10 1e-4 (fun terrain -> terrain.Sx(500.0, azimuth))

          test "TPI is the height above the mean of the disc's cells that exist" {
              let terrain = terrainOf northUp (fun x y -> if x = 500.0 && y < 1000.0 then nan else hills x y)
              let heights, tpi = layer "elevation" terrain, layer "tpi_500" terrain

              for row, column in List.allPairs [ 0..49 ] [ 0..69 ] do
                  let around =
                      [ for a, b in List.allPairs [ -4 .. 4 ] [ -4 .. 4 ] do
                            if
                                (a, b) <> (0, 0)
                                && a * a + b * b <= 16
                                && uint (row + a) < 50u
                                && uint (column + b) < 70u
                            then
                                heights[(row + a) * 70 + column + b] ]

                  match heights[row * 70 + column] with
                  | own when Double.IsNaN own -> Expect.isTrue (Double.IsNaN tpi[row * 70 + column]) "missing"
                  | own -> near 2e-3 (own - List.average (List.filter Double.IsFinite around)) tpi[row * 70 + column]
          }

          for name, grid in [ "north", northUp; "south", southUp ] do
              test $"a plane has its slopes and its Sx, {name} up" {
                  let terrain = terrainOf grid (fun x y -> 1000.0 + 0.1 * x - 0.2 * y)
                  inner 11 grid (layer "we_derivative_500" terrain) |> Array.iter (near 1e-5 0.1)
                  inner 11 grid (layer "sn_derivative_500" terrain) |> Array.iter (near 1e-5 -0.2)
                  let ramp = terrainOf grid (fun _ y -> 1000.0 - 0.2 * y)

                  near
                      1e-3
                      (Double.RadiansToDegrees(atan (80.0 / 450.0)))
                      (ramp.SampleSx(500.0, [| 1500.0 |], [| 1200.0 |], [| 180.0 |])).[0]

                  Expect.isLessThan
                      (ramp.SampleSx(500.0, [| 1500.0 |], [| 1200.0 |], [| 0.0 |])).[0]
                      -12.0
                      "exposed to the north"
              }

          test "a border is never a ridge" {
              terrainOf northUp (fun _ _ -> 2000.0) |> layer "tpi_2000" |> Array.iter (near 1e-3 0.0)
          }

          test "Sx at a cell's centre is the layer of the direction's sector" {
              let terrain = terrainOf northUp hills
              let struct (xs, ys) = northUp.Centres(0, northUp.Count)

              for direction, azimuth in [ 2.9, 0.0; 3.0, 5.0; 7.9, 5.0; 224.0, 225.0; 358.5, 0.0 ] do
                  let sampled = terrain.SampleSx(500.0, xs, ys, Array.create xs.Length direction)

                  allNear
                      1e-4
                      (inner 10 northUp (terrain.Sx(500.0, azimuth)) |> Array.map float)
                      (inner 10 northUp sampled)
          }

          test "the sectors of winds are those of their directions, however they turn" {
              let random = Random 1

              for step, size in List.allPairs [ 0.0; 1e-12; 0.01; 1.0; 200.0 ] [ 1e-170; 1.0; 1e170 ] do
                  let walk start =
                      Array.init 3000 (fun _ -> step * (random.NextDouble() - 0.4)) |> Array.scan (+) start

                  let winds = walk 3.0 |> Array.map (fun angle -> Wind.Components(size, angle).ToTuple())
                  let (us, vs), turns = Array.unzip winds, walk -5.0
                  us[100] <- nan
                  turns[200] <- nan
                  us[300] <- 0.0
                  vs[300] <- 0.0
                  let directions = Array.map3 (fun u v turn -> Wind.Direction(u, v) + turn) us vs turns

                  Expect.equal
                      (Core.Stencils.windSectors us vs turns)
                      (Core.Stencils.sectors directions)
                      $"{step}, {size}"
          }

          test "sampling is bilinear inside, and missing outside" {
              let sampled =
                  (terrainOf northUp (fun x y -> x + 2.0 * y))
                      .Sample("elevation", [| 130.0; -26.0 |], [| 410.0; 410.0 |])

              near 1e-3 950.0 sampled[0]
              Expect.isTrue (Double.IsNaN sampled[1]) "outside"
          }

          test "a grid in degrees has its slopes in metres" {
              let grid = Grid(60, 60, 8.0, 60.03, 0.001, -0.001)
              let struct (lons, _) = grid.Centres(0, grid.Count)

              let terrain =
                  Terrain.InDegrees(grid, lons |> Array.map (fun lon -> float32 ((lon - 8.0) * 55_800.0 * 0.1)))

              near 2e-4 0.1 (terrain.Sample("we_derivative_500", [| 8.03 |], [| 60.0 |])).[0]
          }

          test "no layer depends on the threads" {
              let terrain = terrainOf northUp hills

              for name in [ "tpi_500"; "we_derivative_2000"; "sn_derivative_500" ] do
                  Expect.equal (layer name (terrain.WithThreads 1)) (layer name (terrain.WithThreads 7)) name
          }

          test "a scale under three cells, and an unknown name, are refused" {
              refused [ "tpi_100"; "150 m" ] (fun () -> terrainOf northUp hills |> layer "tpi_100")
              refused [ "roughness" ] (fun () -> terrainOf northUp hills |> layer "roughness")
          }

          test "a coarser grid shares its corner, and a window its centres" {
              Expect.equal (northUp.Coarsen 5.0) (Grid(14, 10, 100.0, 2350.0, 250.0, -250.0)) "coarser"
              let window = northUp.Crop(120.0, 2000.0, 260.0, 2110.0)
              Expect.equal (window.Columns, window.Rows, window.X 0, window.Y 0) (3, 3, 150.0, 2100.0) "the window"
          } ]
