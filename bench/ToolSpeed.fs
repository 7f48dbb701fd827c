/// `swagp sample` with the default model on 7.2 million cells, from files to files.
module SwaGp.Bench.ToolSpeed

open System
open System.IO
open SwaGp
open SwaGp.IO

let private noon: DateTime = DateTime(2024, 3, 1, 12, 0, 0, DateTimeKind.Utc)
let private utm: Crs = Crs.FromEpsg 32632

/// Simulated hills of 50 m cells.
let hills (columns: int) (rows: int) : Raster =
    let height (cell: int) =
        let x, y = float (cell % columns), float (cell / columns)

        float32 (
            1500.0
            + 600.0 * sin (x / 90.0 + sin (y / 70.0)) * cos (y / 110.0)
            + 60.0 * sin (x / 7.0) * sin (y / 9.0)
        )

    Raster(Grid(columns, rows, 430_025.0, 5_249_975.0, 50.0, -50.0), utm, Array.init (columns * rows) height)

let private gustAt (hour: int) (lon: float) (lat: float) : float =
    10.0 + 4.0 * sin (5.0 * lon + float hour) * cos (7.0 * lat)

let private writeWeather (path: string) : unit =
    let grid = Grid(160, 120, 7.5, 46.0, 0.02, 0.015)
    let struct (lons, lats) = grid.Centres(0, grid.Count)

    let fields =
        [ "wind_speed_of_gust", "m s-1", gustAt
          "eastward_wind", "m s-1", fun hour lon lat -> 0.4 * gustAt hour lon lat
          "northward_wind", "m s-1", fun hour lon _ -> 3.0 * cos (9.0 * lon + float hour)
          "surface_altitude", "m", fun _ lon _ -> 1500.0 + 300.0 * sin (15.0 * lon) ]

    let variables = [ for name, units, _ in fields -> FieldVariable(name, units, StandardName = name) ]

    use file =
        new FieldFile(path, grid, Crs.Wgs84, [ for hour in 0..25 -> noon.AddHours(float hour - 1.0) ], variables)

    for (name, _, value), hour in List.allPairs fields [ 0..25 ] do
        file.Write(name, hour, 0, 0, ReadOnlySpan(Array.map2 (value hour) lons lats |> Array.map float32))

    file.Commit()

let private writeStations (path: string) : unit =
    let random = Random 1

    let places =
        List.init Workload.Stations (fun _ ->
            utm.Unproject(431e3 + 148e3 * random.NextDouble(), 5131e3 + 118e3 * random.NextDouble()))

    let row (hour: int, (index: int, struct (lon, lat): struct (float * float))) =
        let gust =
            gustAt (hour + 1) lon lat * (0.8 + 0.4 * random.NextDouble() + 0.2 * sin (4.0 * lat + float hour))

        $"{noon.AddHours hour:s}Z,SIM{index},{lon},{lat},{gust:F1}"

    File.WriteAllLines(
        path,
        "time,station,lon,lat,gust" :: List.map row (List.allPairs [ 0..23 ] (List.indexed places))
    )

let private folder: string = Path.Combine(Measure.repository, "artifacts", "bench-files")
let private file (name: string) : string = Path.Combine(folder, name)

let private swagp (arguments: string list) : Measure.Run =
    Measure.dotnet [] "SwaGp.Cli.dll" (arguments @ [ "--dem"; file "dem.tif"; "--nwp"; file "nwp.nc" ])

let private sampleWith (model: string) (options: string list) : Measure.Run =
    File.Delete(file "field.nc")

    [ "sample"; file model; "--context"; file "stations.csv"; "--time"; $"{noon:s}Z" ]
    @ [ "--out"; file "field.nc"; "--device"; "cpu" ]
    @ options
    |> swagp

/// The whole run, on the files of `withFiles`.
let sample (options: string list) : Measure.Run = sampleWith "model.json" options

/// The same for a model that is hardly trained. Its kernel reads so much that is rough that every cell needs every station.
let sampleRough () : Measure.Run = sampleWith "rough.json" []

/// The options of a series of so many hours.
let series (times: int) : string list = [ "--to"; $"{noon.AddHours(float (times - 1)):s}Z" ]

/// The options of a window on the northern tenth.
let tenth: string list = [ "--bounds"; "430000,5238000,580000,5250000" ]

/// Writes a simulated DEM, weather model and stations, and trains the default model on them, for the time of a job.
let withFiles (job: unit -> unit) : unit =
    Directory.CreateDirectory folder |> ignore

    try
        (hills 3000 2400).Write(file "dem.tif")
        writeWeather (file "nwp.nc")
        writeStations (file "stations.csv")

        for steps, model in [ "100", "model.json"; "5", "rough.json" ] do
            swagp [ "train"; file "stations.csv"; "--steps"; steps; "--out"; file model ] |> ignore

        job ()
    finally
        Directory.Delete(folder, true)
