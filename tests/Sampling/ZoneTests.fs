/// The skeletons of stations that serve the zones of a fine grid.
module SwaGp.Tests.ZoneTests

open System
open Expecto
open SwaGp.Compute
open SwaGp.Core
open SwaGp.Tests.RegionFixtures

let private fine = Paths.withCellSize 50.0 Paths.defaults |> Paths.withFeatures 256
let private plain = Paths.withFeatures 256 Paths.defaults
let private draw (options: PathOptions) (members: int) = Paths.drawWith options members (Seed 1L)

/// A line of cells through a few zones, and the stations near it, where the kernel peaks.
let private places =
    let near (x, y) = abs (x - 75e3) < 20e3 && abs (y - 60e3) < 6e3
    Array.append (Array.init 700 (fun i -> 55e3 + 57.0 * float i, 56e3 + 11.0 * float i)) (Array.filter near stations)

/// The default with the long lengths and the weak linear factor that training on smooth weather gives it.
let private smooth (storm: float) : Posterior =
    let settle (p: Parameter) =
        match p.Name with
        | "lengths" -> { p with Values = Array.map ((*) 2.0) p.Values }
        | "weights" -> { p with Values = Array.map ((*) 0.05) p.Values }
        | _ -> p

    Gp.condition (readings storm 9) (Model.mapParameters settle model.Value)

let private calm = lazy (smooth 1.0)
let private zoned = lazy (draw fine 4 calm.Value)

/// The share of the points that some skeleton served, after a check of all against float64.
let private servedWithin
    (tolerance: float)
    (latent: float[] -> float[])
    (points: Points)
    (posterior: Posterior)
    : float =
    let ensemble = draw fine 4 posterior
    let fast, whole = Paths.at points ensemble, Paths.at points (draw plain 4 posterior)

    allNear
        tolerance
        (Paths.atFloat64 points ensemble |> Array.concat |> latent)
        (Array.concat fast |> Array.map float |> latent)

    Array.zip (Array.transpose fast) (Array.transpose whole)
    |> Array.averageBy (fun (a, b) -> if a = b then 0.0 else 1.0)

let private position = Features.raw [ "easting"; "northing" ]

let private withKernel (kernel: Kernel) (observations: Observations) : Posterior =
    Gp.create (Mean.constant 10.0) kernel
    |> Gp.withNoise (Noise.constant 0.5)
    |> Gp.condition observations

let private hasZones (options: PathOptions) (posterior: Posterior) : bool =
    not (isNull (draw options 1 posterior).Plan.Update.Zones)

let private matrix (rows: int) (columns: int) (entry: int -> int -> float) : Matrix =
    { Rows = rows
      Columns = columns
      Values = Array.init (rows * columns) (fun index -> entry (index / columns) (index % columns)) }

[<Tests>]
let tests =
    testList
        "Zones"
        [ test "the default's members stay within 5e-4 of float64 in z, in a storm too" {
              for storm in [ 1.0; 3.0 ] do
                  Expect.isGreaterThan (servedWithin 5e-4 latent (at storm places) (smooth storm)) 0.8 "served"
          }

          test "a kernel that reads too much that is rough keeps all its stations" {
              Expect.equal (servedWithin 2e-4 latent (at 1.0 places[..63]) ordinary.Value) 0.0 "served"
          }

          test "a zone needs well under all the stations" {
              let skeleton = zoned.Value.Plan.Update.Zones.Make.Invoke([| 0; 0 |]).Compress.Invoke()

              Expect.isTrue
                  (skeleton.Stations.Length > 16 && skeleton.Stations.Length < 300)
                  $"{skeleton.Stations.Length}"
          }

          test "a member has the same bits in any company, ensemble and vector width" {
              let points, order = at 1.0 places, Seed.choose 90 [| 0..699 |] (Seed 2L)
              let expected = Array.map (Array.get (Paths.at points zoned.Value).[1]) order
              let some = Points.take order points
              Expect.equal (Paths.at some (draw (Paths.withThreads 1 fine) 2 calm.Value)).[1] expected "shuffled"

              for bits in [ 128; 512 ] do
                  let other = { zoned.Value with Evaluator = lazy (VectorEvaluator.Create(zoned.Value.Plan, bits)) }
                  Expect.equal (Paths.at some other).[1] expected $"{bits} bits"
          }

          test "a summit far above the stations, and a place beyond them, get all the stations" {
              let points = at 1.0 (Array.append places[..39] [| 400e3, 60e3 |])

              let heights =
                  Points.column "elevation" points |> Array.mapi (fun i height -> if i = 7 then 4500.0 else height)

              let values (ensemble: Ensemble) =
                  Paths.at (Points.withColumn "elevation" heights points) ensemble |> Array.transpose

              let fast, whole = values zoned.Value, values (draw plain 4 calm.Value)
              Expect.equal (fast[7], fast[40]) (whole[7], whole[40]) "the two"
              Expect.notEqual fast[8] whole[8] "the summit's neighbour"
          }

          test "short, smooth, periodic and earth-centred kernels are served within 5e-4" {
              let onEarth (points: Points) =
                  let column (name: string) (origin: float) =
                      Points.column name points |> Array.map (fun metres -> (metres - origin) / 1e5)

                  let positions =
                      Array.map2
                          (fun x y -> Globe.position (8.0 + x) (46.0 + y))
                          (column "easting" 430e3)
                          (column "northing" 5130e3)

                  let parts = positions |> Array.map (fun (struct (x, y, z)) -> [| x; y; z |]) |> Array.transpose
                  List.zip Globe.columns (List.ofArray parts) |> Points.ofColumns

              let given = readings 1.0 9

              for kernel, place in
                  [ Kernel.matern12 (position / 1500.0), id
                    Kernel.matern52 (position / 4e4) + 0.1 * Kernel.rbf (position / 3e3), id
                    Kernel.matern32 (position / 3e4) * Kernel.rbf (sin (Features.raw [ "elevation" ] / 900.0)), id
                    Kernel.matern12 (Features.raw Globe.columns / 5e4), onEarth ] do
                  let posterior =
                      withKernel kernel (Observations.create (Observations.values given) (place given.Points))

                  Expect.isGreaterThan (servedWithin 5e-4 id (place (at 1.0 places[..299])) posterior) 0.5 "served"
          }

          test "there are none for coarse cells, few readings, white terms or a kernel without position" {
              let given, regional = readings 1.0 9, Kernel.matern12 (position / 3e4)
              Expect.isTrue (hasZones fine (withKernel regional given)) "the plain case"
              Expect.isFalse (hasZones (Paths.withCellSize 250.0 plain) (withKernel regional given)) "coarse cells"
              Expect.isFalse (hasZones fine (withKernel regional (Observations.take [| 0..199 |] given))) "few readings"
              Expect.isFalse (hasZones fine (withKernel (regional + 0.1 * Kernel.white) given)) "a white term"

              Expect.isFalse
                  (hasZones fine (withKernel (Kernel.rbf (tanh ((position - 2e6) / 2e6))) given))
                  "a warped position"

              Expect.isFalse
                  (hasZones fine (withKernel (Kernel.rbf (Features.raw [ "elevation" ] / 500.0)) given))
                  "no position"

              Expect.throwsT<SwaGp.SwaGpException> (fun () -> Paths.withCellSize 0.0 plain |> ignore) "no size"
          }

          test "rows move together only if they do so beyond the stations too" {
              let east = Features.raw [ "easting" ] / 3e4
              let kernel = Kernel.rbf east + Kernel.rbf (-2.0 * east) + Kernel.rbf (Features.atMost 20.0 east)
              let ensemble = draw plain 1 (withKernel kernel (readings 1.0 9))

              let found =
                  Dimensions.find ensemble.FeatureMap ensemble.Plan.Update (withKernel kernel (readings 1.0 9))

              Expect.equal
                  [ for each in found -> each.Predictor, each.Measures.Length ]
                  [ Some "easting", 2; None, 1 ]
                  "dimensions"
          }

          test "a decomposition gives smooth functions from a few, and refuses rough ones" {
              let weights = matrix 100 2 (fun i m -> sin (float (7 * i + m)))

              let compress (shape: float -> float) =
                  let at (count: int) = matrix 100 count (fun i p -> shape (float i / 100.0 - float p / float count))
                  Interpolative.compress 1e-4 40 (90, (at 90).Values) (37, (at 37).Values) weights, at 53

              let found, fresh = compress (fun gap -> exp (-3.0 * gap * gap))
              let chosen, folded = found.Value
              let few = matrix chosen.Length 53 (fun i p -> fresh[chosen[i], p])
              Expect.isLessThanOrEqual chosen.Length 16 "functions"
              allNear 1e-4 (Matrix.transposedTimes fresh weights).Values (Matrix.transposedTimes few folded).Values
              Expect.isNone (fst (compress (fun gap -> exp (-30.0 * abs gap)))) "rough functions"
          } ]
