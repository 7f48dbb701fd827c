module SwaGp.Tests.FieldFileTests

open System
open System.IO
open System.Text.Json.Nodes
open Expecto
open SwaGp
open SwaGp.IO

let private times = [ DateTime(2024, 3, 1, 12, 0, 0); DateTime(2024, 3, 1, 12, 10, 0) ]
let private gust members = FieldVariable("gust", "m s-1", Layers = FieldLayers.Members members)

/// Each value tells its time, member and cell. The last map is never written.
let private write (path: string) (grid: Grid) (crs: Crs) =
    use file = new FieldFile(path, grid, crs, times, [ gust 2 ])

    for time, layer in [ 1, 0; 0, 1; 0, 0 ] do
        file.Write(
            "gust",
            time,
            layer,
            0,
            ReadOnlySpan(Array.init grid.Count (fun cell -> float32 (1000 * time + 100 * layer + cell)))
        )

    file.Commit()

let private northUp = Grid(5, 3, 2600125.0, 1200625.0, 250.0, -250.0)

[<Tests>]
let tests =
    testList
        "Field files"
        [ for name, grid in [ "north", northUp; "south", Grid(5, 3, 2600125.0, 1200125.0, 250.0, 250.0) ] do
              test $"a grid that is not square keeps its coordinates, {name} up" {
                  inScratch (fun folder ->
                      let path = Path.Combine(folder, "field.nc")
                      write path grid (Crs.FromEpsg 2056)
                      use file = NetCdfReader.Open path
                      Expect.equal (file.Variable("gust").Dimensions) [| "time"; "member"; "y"; "x" |] "the dimensions"

                      Expect.equal
                          (file.Variable("x").Read(), file.Variable("y").Read())
                          (Array.init 5 grid.X, Array.init 3 grid.Y)
                          "the coordinates"

                      let values = file.Variable("gust").Read()
                      Expect.equal (values[7], values[22], values[37]) (7.0, 107.0, 1007.0) "the values"
                      Expect.all values[45..] Double.IsNaN "what was never written")
              }

          test "a file that is flushed as it grows holds every value, in either order of bytes" {
              for isBigEndian in [ true; false ] do
                  inScratch (fun folder ->
                      let path, pieces = Path.Combine(folder, "placed"), 130

                      let values =
                          Array.init 100_003 (fun index -> if index % 11 = 0 then -nanf else float32 index / 7f)

                      let plain (value: float32) =
                          let bytes = BitConverter.GetBytes(if Single.IsNaN value then PlacedFile.Missing else value)
                          if isBigEndian = BitConverter.IsLittleEndian then Array.rev bytes else bytes

                      let expected = Array.collect plain values

                      use file =
                          new PlacedFile(
                              path,
                              [| 1uy; 2uy; 3uy; 4uy |],
                              4L + int64 pieces * expected.LongLength,
                              isBigEndian
                          )

                      for piece in 0 .. pieces - 1 do
                          file.Write(4L + int64 (piece * 7 % pieces) * expected.LongLength, ReadOnlySpan values)

                      file.Commit()
                      let stored = File.ReadAllBytes path
                      Expect.equal stored.Length (4 + pieces * expected.Length) "the length"

                      for start in 4 .. expected.Length .. stored.Length - 1 do
                          let isSame =
                              MemoryExtensions.SequenceEqual(
                                  ReadOnlySpan(stored, start, expected.Length),
                                  ReadOnlySpan expected
                              )

                          Expect.isTrue isSame $"from {start}")
          }

          test "xarray finds the times, the values and the system" {
              inScratch (fun folder ->
                  let path = Path.Combine(folder, "field.nc")
                  write path northUp (Crs.FromEpsg 2056)

                  let script =
                      $"d = xarray.open_dataset(r'{path}'); "
                      + "print(float(d.gust.sel(time='2024-03-01T12:10', member=0, x=2600625, y=1200375)), pyproj.CRS.from_cf(d.crs.attrs).to_epsg())"

                  Expect.equal (python "xarray, netCDF4, pyproj" script) "1007.0 2056" "what xarray reads")
          }

          for crs, grid in
              [ Crs.FromEpsg 2056, northUp
                Crs.Local(10.0, 46.5), Grid(5, 3, -500.0, 250.0, 250.0, -250.0)
                Crs.Wgs84, Grid(5, 3, 8.0, 47.0, 0.25, -0.25) ] do
              test $"GDAL finds a place in NetCDF and in GeoTIFF, in {crs}" {
                  inScratch (fun folder ->
                      let netCdf, tiff = Path.Combine(folder, "field.nc"), Path.Combine(folder, "field.tif")
                      write netCdf grid crs
                      Raster(grid, crs, Array.init 15 float32).Write(tiff, "gust_mean", "m s-1")
                      let struct (lon, lat) = crs.Unproject(grid.X 3, grid.Y 2)

                      for path in [ netCdf; tiff ] do
                          Expect.equal
                              ((outside
                                  "gdallocationinfo"
                                  [ "-valonly"; "-b"; "1"; "-wgs84"; path; string lon; string lat ])
                                  .Trim())
                              "13"
                              path

                      Expect.equal
                          (string (JsonNode.Parse(outside "gdalinfo" [ "-json"; tiff ]).["bands"].[0].["description"]))
                          "gust_mean"
                          "the band")
              }

          test "a time of more than 4 GB takes the 64-bit data format, unless it is in the last variable" {
              let layout members (names: string list) =
                  let axes =
                      [| NetCdfAxis("time", 2, true); NetCdfAxis("member", members); NetCdfAxis("cell", 7_200_000) |]

                  NetCdfLayout([], [ for name in names -> NetCdfArray(name, NetCdfElement.Float, axes) ])

              let alone = layout 200 [ "gust" ]

              Expect.equal
                  ((layout 51 [ "u"; "v" ]).Version, (layout 200 [ "u"; "v" ]).Version, alone.Version)
                  (2, 5, 2)
                  "the versions"

              Expect.equal
                  (Array.sub alone.Header (alone.Header.Length - 12) 4)
                  (Array.create 4 255uy)
                  "its size in the header"
          }

          test "a file that is not finished leaves nothing, and spares the one before" {
              inScratch (fun folder ->
                  let path = Path.Combine(folder, "field.nc")
                  File.WriteAllText(path, "earlier")

                  using (new FieldFile(path, northUp, null, times, [ gust 1 ])) (fun file ->
                      file.Write("gust", 0, 0, 0, ReadOnlySpan [| 1f |]))

                  Expect.equal (Directory.GetFiles folder, File.ReadAllText path) ([| path |], "earlier") "the folder")
          }

          test "an abandoned partial file is swept up, and a live one is not" {
              inScratch (fun folder ->
                  let path = Path.Combine(folder, "field.nc")
                  File.WriteAllText(path + ".0123abcd.partial", "")
                  use live = new AtomicFile(path)
                  AtomicFile.RemoveAbandoned path
                  Expect.equal (Directory.GetFiles folder) [| live.TemporaryPath |] "the folder")
          } ]
