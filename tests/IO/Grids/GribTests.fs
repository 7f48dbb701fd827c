module SwaGp.Tests.GribTests

open System
open System.Buffers.Binary
open Expecto
open SwaGp.IO
open SwaGp.Tests.GridFixtures
open type SwaGp.IO.WeatherQuantity

/// A simulated field from 7 to 9° east and from 47 to 46° north.
let private message edition keys values =
    let degree = if edition = 1 then 1000 else 1000000

    let grid =
        $"Ni=3 Nj=2 longitudeOfFirstGridPoint={7 * degree} longitudeOfLastGridPoint={9 * degree} "
        + $"latitudeOfFirstGridPoint={47 * degree} latitudeOfLastGridPoint={46 * degree} "
        + $"iDirectionIncrement={degree} jDirectionIncrement={degree} dataDate=20200301 dataTime=0 bitsPerValue=16 "

    gribMessage $"regular_ll_sfc_grib{edition}" (grid + keys) values

let private parameter number height =
    $"parameterCategory=2 parameterNumber={number} typeOfLevel=heightAboveGround level={height} "

let private gust = parameter 22 10
let private ramp (first: float) = [ first .. first + 5.0 ]

let private withGrib (options: WeatherModelOptions) (messages: byte[] list) (body: WeatherModel -> unit) =
    inScratch (fun folder ->
        use model = WeatherModel.Open(writeBytes folder (Array.concat messages), options)
        body model)

let private sectionStart number (bytes: byte[]) =
    let rec from offset =
        if bytes[offset + 4] = byte number then
            offset
        else
            from (offset + BinaryPrimitives.ReadInt32BigEndian(ReadOnlySpan(bytes, offset, 4)))

    from 16

[<Tests>]
let tests =
    testList
        "GRIB"
        [ test "steps are found by their parameter and height, between bulletin headers" {
              let steps =
                  [ "TTAA00 \r\r\n"B
                    message 2 (gust + "step=1") (ramp 1)
                    Array.zeroCreate 12
                    message 2 (gust + "step=2") (ramp 3) ]

              withGrib defaults (message 2 (parameter 1 80) (ramp 50) :: steps) (fun model ->
                  near 1e-3 4.0 (valueAt model Gust (hoursOn 1.5) 7.5 46.5)
                  near 1e-3 3.0 (valueAt model Gust (hoursOn 1) 9 47)
                  Expect.isFalse (model.Has WindSpeed) "wind at 80 m")
          }

          test "edition 1 is read too" {
              withGrib
                  defaults
                  [ message 1 "shortName=2t" (ramp 273.15); message 1 "shortName=z" (ramp 980.665) ]
                  (fun model ->
                      allNear
                          1e-3
                          [ 0; 100 ]
                          [ for each in [ Temperature; Elevation ] -> valueAt model each midnight 7 47 ])
          }

          test "a bitmap marks missing values" {
              withGrib defaults [ message 2 (gust + "bitmapPresent=1") [ 1; 2; 9999; 4; 5; 6 ] ] (fun model ->
                  near 1e-3 6.0 (valueAt model Gust midnight 9 46)
                  Expect.isTrue (Double.IsNaN(valueAt model Gust midnight 9 47)) "missing")
          }

          test "a member is chosen by its number" {
              let members =
                  [ for number in [ 1; 0; 2 ] ->
                        message
                            2
                            $"productDefinitionTemplateNumber=1 perturbationNumber={number} {gust}"
                            (ramp (float number)) ]

              withGrib defaults members (fun model -> near 1e-3 0.0 (valueAt model Gust midnight 7 47))

              withGrib (WeatherModelOptions(Member = 2)) members (fun model ->
                  near 1e-3 2.0 (valueAt model Gust midnight 7 47))
          }

          test "both wind components may share one message" {
              let u, v = message 2 (parameter 2 10) (ramp 3), message 2 (parameter 3 10) (ramp 4)
              let both = Array.append u[.. u.Length - 5] v[sectionStart 4 v ..]
              BinaryPrimitives.WriteInt64BigEndian(both.AsSpan 8, both.Length)

              withGrib defaults [ both ] (fun model ->
                  allNear 1e-3 [ 3; 4; 5 ] [ for each in [ U; V; WindSpeed ] -> valueAt model each midnight 7 47 ])
          }

          test "a reduced grid is refused" {
              refused [ "reduced_gg"; "Remap" ] (fun () ->
                  withGrib defaults [ gribMessage "reduced_gg_sfc_grib2" gust [] ] ignore)
          }

          test "a message that is cut short anywhere is refused" {
              let whole = message 2 gust (ramp 1)

              for length in 1 .. whole.Length - 1 do
                  refused [ "damaged" ] (fun () -> withGrib defaults [ whole; whole[.. length - 1] ] ignore)
          }

          test "absurd sizes are refused" {
              let whole = message 2 gust (ramp 1)

              // The lengths of the message and of a section, and the numbers of points, columns and values.
              for offset in
                  [ 8
                    sectionStart 4 whole
                    sectionStart 3 whole + 6
                    sectionStart 3 whole + 30
                    sectionStart 5 whole + 5 ] do
                  refused [ "damaged" ] (fun () -> withGrib defaults [ Array.updateAt offset 64uy whole ] ignore)
          }

          test "a message with a changed byte is read, or refused in one line" {
              let whole, random = message 2 gust (ramp 1), Random 3
              let mutable refusals = 0

              for _ in 1..200 do
                  let bytes = Array.updateAt (random.Next whole.Length) (byte (random.Next 256)) whole

                  try
                      withGrib defaults [ bytes ] (fun model -> valueAt model Gust midnight 8 46 |> ignore)
                  with :? SwaGp.SwaGpException as error ->
                      Expect.isFalse (error.Message.Contains '\n') "one line"
                      refusals <- refusals + 1

              Expect.isGreaterThan refusals 40 "the changes reach the header"
          }

          test "without ecCodes, the message says how to get it" {
              refused [ "run.grib2"; "apt-get install libeccodes0" ] (fun () -> EcCodes.Require("run.grib2", false))
          } ]
