module SwaGp.Tests.CrsTests

open Expecto
open SwaGp.IO

/// A system, a place in it, and how far two implementations of its datum shift may lie apart, in metres.
let private systems =
    [ "EPSG:2056", 9.34, 47.25, 0.05
      "EPSG:21781", 7.0, 46.0, 0.05
      "EPSG:32632", 11.0, 53.0, 0.01
      "EPSG:32719", -70.6, -33.4, 0.01
      "EPSG:25833", 13.4, 52.5, 0.01
      "EPSG:3035", 2.3, 48.8, 0.01
      "EPSG:3857", 25.0, 60.0, 0.01
      "EPSG:2154", 5.7, 45.2, 0.01
      "EPSG:27700", -3.5, 57.0, 5.0
      "EPSG:28992", 5.2, 52.1, 1.0
      string (Crs.Local(179.5, -17.0)), -179.0, -16.0, 0.01 ]

[<Tests>]
let tests =
    testList
        "Coordinate systems"
        [ test "LV95 has its datum shift: the old observatory of Bern is its origin" {
              let struct (x, y) = Crs.FromEpsg(2056).Project(7.438632, 46.951083)
              allNear 1.0 [ 2_600_000.0; 1_200_000.0 ] [ x; y ]
          }

          test "no system jumps on the meridian of its centre" {
              for name, _, lat, _ in systems do
                  let crs = Crs.Parse name

                  for step in -1500 .. 1500 do
                      let lon = crs.Projection.Longitude + 2e-6 * float step
                      let struct (back, _) = crs.Project(lon, lat) |> fun (struct (x, y)) -> crs.Unproject(x, y)
                      near 1e-6 lon back
          }

          for name, lon, lat, tolerance in systems do
              test $"{name} inverts, and is read back from its text and its WKT" {
                  let crs = Crs.Parse name
                  let struct (x, y) = crs.Project(lon, lat)
                  let struct (backLon, backLat) = crs.Unproject(x, y)
                  allNear 1e-6 [ lon; lat ] [ backLon; backLat ]
                  Expect.equal (Crs.Parse(string crs), Crs.Parse(crs.ToWkt())) (crs, crs) "the same"
              }

              test $"{name} projects as GDAL does" {
                  outside "gdalinfo" [ "--version" ] |> ignore
                  let struct (x, y) = Crs.Parse(name).Project(lon, lat)

                  let theirs =
                      outside
                          "sh"
                          [ "-c"; $"echo {lon} {lat} | gdaltransform -s_srs EPSG:4326 -t_srs '{name}' -output_xy" ]

                  allNear tolerance (theirs.Trim().Split ' ' |> Array.map float) [ x; y ]
              }

          test "east of its meridian, true north lies left of a UTM grid's" {
              let crs = Crs.FromEpsg 32632
              let struct (x, y) = crs.Project(11.0, 30.0)
              near 0.01 -1.0 (crs.TrueNorth(x, y))
          }

          test "an unknown system is refused" {
              refused [ "99999" ] (fun () -> Crs.Parse "EPSG:99999")
              refused [ "robin" ] (fun () -> Crs.Parse "+proj=robin +datum=WGS84")
          } ]
