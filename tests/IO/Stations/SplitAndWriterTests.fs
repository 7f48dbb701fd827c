module SwaGp.Tests.SplitAndWriterTests

open System.Globalization
open System.IO
open Expecto
open SwaGp.IO
open SwaGp.Tests.StationFixtures

let private split (known: string list) rows =
    inScratch (fun folder -> SplitFile.Read(save folder "split.csv" (encoded 1252 (lines rows)), known))

let private written (write: CsvWriter -> unit) =
    use output = new StringWriter()
    write (CsvWriter output)
    output.ToString()

[<Tests>]
let tests =
    testList
        "Splits and CSV output"
        [ test "a split is read as a spreadsheet saves it, with the table's spelling of ids" {
              let roles =
                  split
                      [ "007" ]
                      [ "Our split"; "Role;Station"; "Train;7"; "test;Hörnli"; "train;010"; "validation;B"; "train;7" ]

              let actual =
                  List.map List.ofSeq [ roles.TrainingStations; roles.ValidationStations; roles.TestStations ]

              Expect.equal actual [ [ "007"; "010" ]; [ "B" ]; [ "Hörnli" ] ] "roles"
          }

          test "a faulty split is refused" {
              refused [ "line 2"; "'holdout'" ] (fun () -> split [] [ "station,role"; "A,holdout" ])
              refused [ "line 3"; "'A'"; "line 2" ] (fun () -> split [] [ "station,role"; "A,train"; "A,test" ])
              refused [ "station and role"; "fold" ] (fun () -> split [] [ "station,fold"; "A,1" ])
              refused [ "no station" ] (fun () -> split [] [ "station,role" ])
          }

          test "CSV is written alike in every locale" {
              let before = CultureInfo.CurrentCulture
              CultureInfo.CurrentCulture <- CultureInfo "fi-FI"

              try
                  let text =
                      written (fun csv ->
                          csv.Header [ "time"; "station"; "a"; "b"; "c" ]

                          csv
                              .Time(hours "2021-03-04T05:10")
                              .Text("007")
                              .Number(-1.5)
                              .Number(nan)
                              .Number(2.0 / 3.0, "F2")
                              .EndRow())

                  Expect.equal text "time,station,a,b,c\n2021-03-04T05:10:00Z,007,-1.5,,0.67\n" "text"
              finally
                  CultureInfo.CurrentCulture <- before
          }

          test "a name that a spreadsheet would run is neutralised" {
              for name in [ "=1+1"; "+A"; "-A"; "@SUM(A1)" ] do
                  Expect.equal (written (fun csv -> csv.Text name |> ignore)) $"'{name}" "text"
          }

          test "awkward names come back as they were written" {
              let names =
                  [ "007"
                    "=A1"
                    "'=A1"
                    "'s-Hertogenbosch"
                    "a,b"
                    "a;=b"
                    "the \"top\""
                    "a, \"b\" ,c"
                    "two\nlines"
                    "#5" ]

              written (fun csv ->
                  csv.Header [ "station"; "gust" ]
                  names |> List.iter (fun name -> csv.Text(name).Number(1).EndRow()))
              |> utf8
              |> readBytes plain
              |> hasStations names
              |> ignore
          } ]
