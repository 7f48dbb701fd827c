/// Many readings at one time, all simulated: local against exact conditioning, and the cost of the tool's field.
module SwaGp.Bench.Scale

open System
open System.IO
open SwaGp.Core
open SwaGp.IO

let private noon: DateTime = DateTime(2024, 3, 1, 12, 0, 0, DateTimeKind.Utc)
let private utm: Crs = Crs.FromEpsg 32632
let private folder: string = Path.Combine(Measure.repository, "artifacts", "bench-scale")
let private file (name: string) : string = Path.Combine(folder, name)
let private sources: string list = [ "--dem"; file "dem.tif"; "--nwp"; file "nwp.nc" ]

/// Places are in km from the south-west corner of a square of 250 km.
let private height (x: float) (y: float) : float =
    1500.0
    + 600.0 * sin (x / 4.5 + sin (y / 3.5)) * cos (y / 5.5)
    + 90.0 * sin (x / 0.7) * sin (y / 0.9)

let private forecast (hour: int) (lon: float) (lat: float) : float =
    10.0 + 4.0 * sin (3.0 * lon + float hour) * cos (4.0 * lat)

/// The weather model's error in an hour: waves from 3 to 600 km long.
let private anomaly (hour: int) : float -> float -> float =
    let random = Random hour

    let wave (index: int) =
        let number, angle = 2.0 * 0.005 ** (float index / 59.0), 6.283 * random.NextDouble()
        number * cos angle, number * sin angle, 6.283 * random.NextDouble(), 0.02 * number ** -0.2

    let waves = Array.init 60 wave
    fun x y -> waves |> Array.sumBy (fun (u, v, phase, size) -> size * sin (u * x + v * y + phase))

let private writeSources () : unit =
    let heights =
        Array.init 1_000_000 (fun cell ->
            float32 (height (0.125 + 0.25 * float (cell % 1000)) (249.875 - 0.25 * float (cell / 1000))))

    Raster(SwaGp.Grid(1000, 1000, 400_125.0, 5_349_875.0, 250.0, -250.0), utm, heights).Write(file "dem.tif")
    let grid = SwaGp.Grid(110, 100, 7.2, 45.7, 0.04, 0.03)
    let struct (lons, lats) = grid.Centres(0, grid.Count)
    let gust = FieldVariable("gust", "m s-1", StandardName = "wind_speed_of_gust")
    let times = [ for hour in -1 .. 24 -> noon.AddHours(float hour) ]
    use weather = new FieldFile(file "nwp.nc", grid, Crs.Wgs84, times, [ gust ])

    for hour in -1 .. 24 do
        weather.Write("gust", hour + 1, 0, 0, ReadOnlySpan(Array.map2 (forecast hour) lons lats |> Array.map float32))

    weather.Commit()

/// Stations spread evenly; or with four in five of them in twenty towns.
let private writeStations (name: string) (inTowns: bool) (count: int) (hours: int list) : string =
    let random, layout = Random count, Random 0
    let anywhere (source: Random) = 15.0 + 220.0 * source.NextDouble()
    let towns = Array.init 20 (fun _ -> anywhere layout, anywhere layout)
    let normal () = MathNet.Numerics.Distributions.Normal.Sample(random, 0.0, 1.0)

    let place (index: int) =
        if inTowns && index % 5 > 0 then
            let x, y = towns[random.Next towns.Length]
            x + 2.5 * normal (), y + 2.5 * normal ()
        else
            anywhere random, anywhere random

    let places = Array.init count place

    let rows =
        [ for hour in hours do
              let error = anomaly hour

              for index, (x, y) in Array.indexed places do
                  let struct (lon, lat) = utm.Unproject(400e3 + 1e3 * x, 5100e3 + 1e3 * y)
                  let factor = exp (error x y + (height x y - 1500.0) / 4000.0 + 0.1 * normal ())
                  $"{noon.AddHours hour:s}Z,SIM{index},{lon:F6},{lat:F6},{factor * forecast hour lon lat:F1}" ]

    File.WriteAllLines(file name, "time,station,lon,lat,gust" :: rows)
    file name

let private swagp (arguments: string list) : Measure.Run = Measure.dotnet [] "SwaGp.Cli.dll" (arguments @ sources)

/// The sources, and `default` trained on 24 other hours of 500 stations.
let private prepare () : Gp =
    if not (File.Exists(file "model.json")) then
        Directory.CreateDirectory folder |> ignore
        writeSources ()

        swagp [ "train"; writeStations "training.csv" true 500 [ 1..23 ]; "--out"; file "model.json" ]
        |> ignore

    ModelFile.load (file "model.json")

let private readings (gp: Gp) (path: string) : Observations =
    use weather = WeatherModel.Open(file "nwp.nc")
    let table = StationTable.Read path

    let points =
        PredictorSource(utm, Raster.Read(file "dem.tif"), weather).AtStations(table.Points, Gp.predictors gp)

    Observations.create (table.Points.Column "gust") (SwaGp.Bridge.ToFSharp points)

/// Local against exact conditioning on 10,000 readings, at 3,000 other stations.
let accuracy () : (string * float) list =
    let gp = prepare ()

    [ for name, inTowns in [ "even", false; "towns", true ] do
          let all = readings gp (writeStations "accuracy.csv" inTowns 13_000 [ 0 ])
          let context, targets = Observations.where ((>) 10_000) all, Observations.where ((<=) 10_000) all

          let scores (conditioning: Conditioning) =
              let posterior = gp |> Gp.withConditioning conditioning |> Gp.condition context
              let prediction = Posterior.predictReadings targets.Points posterior

              Array.average (Prediction.crps (Observations.values targets) prediction),
              Prediction.spread (Posterior.predict targets.Points posterior)

          let (exactCrps, exactSpread), (crps, spread) = scores Conditioning.Exact, scores Conditioning.Local
          let excess = Array.map2 (fun local exact -> 100.0 * (local / exact - 1.0)) spread exactSpread
          $"scale_{name}_crps_excess_percent", 100.0 * (crps / exactCrps - 1.0)
          $"scale_{name}_spread_excess_percent", Array.average excess
          $"scale_{name}_spread_excess_percent_worst", Array.max excess ]

/// The whole `swagp sample` for 51 members on a million cells, from files to a file.
let cost () : (string * float) list =
    prepare () |> ignore

    let sample (count: int) =
        let table = writeStations $"readings{count}.csv" true count [ 0 ]

        [ "sample"
          file "model.json"
          "--context"
          table
          "--time"
          $"{noon:s}Z"
          "--out"
          file "field.nc" ]
        @ [ "--conditioning"; "local"; "--device"; "cpu" ]
        |> swagp

    let fewer, more = sample 10_000, sample 100_000

    [ "scale_seconds_10000", fewer.Seconds
      "scale_seconds_100000", more.Seconds
      "scale_tenfold_cost", more.Seconds / fewer.Seconds
      "scale_peak_gb_10000", fewer.PeakBytes / 1e9
      "scale_peak_gb", more.PeakBytes / 1e9 ]

/// All the figures, from files made anew.
let measure () : (string * float) list =
    try
        cost () @ accuracy ()
    finally
        Directory.Delete(folder, true)

let run () : unit =
    for name, value in measure () do
        printfn $"{name} %.3f{value}"
