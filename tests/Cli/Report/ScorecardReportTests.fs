module SwaGp.Tests.ScorecardReportTests

open System
open System.Globalization
open System.Xml.Linq
open Expecto
open SwaGp.Cli.Report

let private report (name: string) =
    ScorecardReport(
        name,
        [| ScoreRow(name, "posterior", Nullable 512, 0.95, Skill = Nullable(SkillInterval(0.05, nan, nan)))
           ScoreRow(
               name,
               "posterior",
               Nullable(),
               0.8,
               Skill = Nullable(SkillInterval(0.2, 0.185, 0.21)),
               Coverage90 = 0.893
           )
           ScoreRow(name, "prior", Nullable(), 1.2, Skill = Nullable(SkillInterval(-0.2, -0.3, -0.1)))
           ScoreRow("nnpp", "prior", Nullable(), 1.0, Crps = 1.1) |],
        Baseline = "nnpp",
        Facts = [| struct (name, name) |],
        Notes = [| name |],
        Reliability = [| ReliabilityCurve(name, 10.0, [| 0.1; nan; 0.9 |], [| 0.2; nan; 1.0 |], [| 1500; 0; 3 |]) |],
        Pit = [| PitHistogram(name, [| 3; 1 |]); PitHistogram("nnpp", [| 0; 0 |]) |],
        Stations = [| SplitStation(name, "test", 0.0, 0.0); SplitStation("007", "train", 500.0, 9000.0) |],
        Training = [| TrainingCurve(name, [| struct (1, 2.5); struct (2, nan) |], [| struct (1, 1.5) |]) |]
    )

let private named (tag: string) (parent: XContainer) = parent.Descendants(XName.Get tag) |> List.ofSeq
let private page (name: string) = XDocument.Parse((report name).ToHtml())
let private texts (tag: string) (parent: XContainer) = named tag parent |> List.map _.Value

[<Tests>]
let tests =
    testList
        "The scorecard report"
        [ test "keeps names as text wherever they show" {
              let name = """<b>Säntis</b> & "it's" {0}"""
              let tags (document: XDocument) = [ for element in document.Descendants() -> element.Name.LocalName ]
              Expect.equal (tags (page name)) (tags (page (String('x', name.Length)))) "the same elements"

              for tag in [ "h1"; "dt"; "dd"; "li"; "th"; "text" ] do
                  Expect.contains (texts tag (page name)) name tag
          }

          test "needs no other file, and shows no missing number" {
              for word in [ "<script"; "href"; "src="; "url("; "http"; "NaN"; "Infinity" ] do
                  Expect.isFalse ((report "gp").ToHtml().Contains word) word
          }

          test "orders the scorecard's columns, and colours gains blue and losses red" {
              let rows = (named "table" (page "gp")).Head |> named "tr"
              let style column = ((named "td" rows[2])[column]).Attribute(XName.Get "style").Value
              Expect.equal (texts "th" rows[1]) [ ""; "prior"; "posterior"; "512" ] "columns"

              Expect.equal
                  (texts "td" rows[2])
                  [ "1.200−20.0%−30.0 to −10.0"; "0.800+20.0%+18.5 to +21.0"; "0.950+5.0%" ]
                  "gp"

              Expect.equal (texts "td" rows[3]) [ "1.000"; "–"; "–" ] "the baseline"
              Expect.stringStarts (style 0) "background:#b2182b" "a loss"
              Expect.stringStarts (style 1) "background:#2166ac" "a gain"
          }

          test "lists only the further scores that some row has" {
              let table = (named "table" (page "gp"))[1]
              Expect.equal (texts "th" (named "thead" table).Head) [ ""; ""; "CRPS"; "90% coverage" ] "columns"
              Expect.equal (texts "td" table) [ "posterior"; "–"; "89.3%"; "prior"; "1.100"; "–" ] "cells"
          }

          test "counts the events of a reliability diagram" {
              Expect.contains (texts "figcaption" (page "gp")) "Above 10 m/s 303 of 1,503 readings" "caption"
          }

          test "leaves out sections without data" {
              let bare = ScorecardReport("Bare", [| ScoreRow("gp", "prior", Nullable(), 1.0) |])
              Expect.equal (texts "h2" (XDocument.Parse(bare.ToHtml()))) [ "Scorecard" ] "sections"
              Expect.hasLength (texts "h2" (page "gp")) 6 "all sections"
          }

          test "is the same under a decimal comma" {
              let usual, expected = CultureInfo.CurrentCulture, (report "gp").ToHtml()
              let comma = CultureInfo.InvariantCulture.Clone() :?> CultureInfo
              comma.NumberFormat.NumberDecimalSeparator <- ","

              try
                  CultureInfo.CurrentCulture <- comma
                  Expect.equal ((report "gp").ToHtml()) expected "html"
              finally
                  CultureInfo.CurrentCulture <- usual
          } ]
