namespace SwaGp.Core

open System
open System.Collections.Generic
open System.Globalization

/// Why a reading is left out. A reading that fails several checks has the first of their reasons.
type QualityReason =
    /// A speed or direction below zero.
    | Negative = 0
    /// Outside the range of the variable.
    | Impossible = 1
    /// From a sensor too near the ground or too far above it.
    | SensorHeight = 2
    /// A repeat of another row's station, time and value. One of the rows is kept.
    | Duplicate = 3
    /// Another row has a different value for the station and time. None of the rows is kept.
    | Conflict = 4
    /// Part of a long run of equal values.
    | Plateau = 5

/// Which checks run, and their limits. False or None turns one off.
type QualityRules =
    {
        /// Whether values below zero are flagged.
        Negative: bool
        /// The lowest and highest possible value. The usual range of a gust or a mean wind, as `rulesFor` gives it, yields
        /// to a storm: a reading of up to twice its top stays if its mean wind or other stations support it. Any other is absolute.
        Range: (float * float) option
        /// The lowest and highest "sensor_height" in metres. An unknown height passes.
        SensorHeights: (float * float) option
        /// Whether rows for the same station and time are flagged.
        Duplicates: bool
        /// When equal readings in a row are flagged.
        Plateaus: PlateauRule option
    }

/// A reading that failed a check.
[<Sealed>]
type QualityFinding internal (row: int, reason: QualityReason, describe: unit -> string) =
    /// Its index among the observations.
    member _.Row: int = row

    /// The check that it failed.
    member _.Reason: QualityReason = reason

    /// The reason in a few words, with the figures.
    member _.Text: string = describe ()

/// What the checks found.
[<Sealed>]
type QualityReport internal (findings: QualityFinding list, spared: int list, kept: Observations) =
    /// At most one finding a row, in the order of the rows.
    member _.Findings: QualityFinding list = findings

    /// The number of findings for each reason that has any.
    member val Counts: Map<QualityReason, int> = findings |> List.countBy _.Reason |> Map

    /// The rows that lie above the usual range, and stay because their mean wind or other stations support them.
    member _.Spared: int list = spared

    /// The observations without the flagged rows, in their order. Missing readings stay.
    member _.Kept: Observations = kept

/// Checks that need no model. No result depends on the order of the rows.
[<RequireQualifiedAccess>]
module QualityControl =
    /// No checks: a start for turning single ones on.
    let none: QualityRules =
        { Negative = false; Range = None; SensorHeights = None; Duplicates = false; Plateaus = None }

    /// The usual rule for plateaus.
    let plateaus: PlateauRule = { Readings = 12; Hours = 6.0; CalmHours = 48.0 }

    /// The usual checks for "gust", "wind", "wind_dir" or "temperature". Any other variable is checked for duplicates.
    let rulesFor (variable: string) : QualityRules =
        let windUpTo (highest: float) =
            { Negative = true
              Range = Some(-infinity, highest)
              SensorHeights = Some(6.0, 15.0)
              Duplicates = true
              Plateaus = Some plateaus }

        match Variable.tryNamed variable |> Option.bind _.Possible with
        | Some(lowest, highest) when lowest = -infinity -> windUpTo highest
        | Some range -> { none with Range = Some range; Duplicates = true; Plateaus = Some plateaus }
        // A steady wind keeps its direction, to the usual ten degrees, for days.
        | None when variable = "wind_dir" -> { windUpTo 360.0 with Plateaus = None }
        | None -> { none with Duplicates = true }

    /// The rules with an absolute ceiling: no reading above it stays, and none under it goes for being too high.
    let withCeiling (highest: float) (rules: QualityRules) : QualityRules =
        let lowest = rules.Range |> Option.fold (fun _ range -> fst range) -infinity
        { rules with Range = Some(max lowest Double.MinValue, highest) }

    /// Whether a row above the range belongs to a storm. The strongest gust on record, 113 m/s, is under twice the usual top.
    let private inStorm (rules: QualityRules) (observations: Observations) : int -> bool =
        match rules.Range with
        | Some(_, ceiling) when [ "gust"; "wind" ] |> List.exists (fun speed -> (rulesFor speed).Range = rules.Range) ->
            let support, highest = Support observations, 2.0 * ceiling

            fun row ->
                observations.Values[row] > ceiling
                && observations.Values[row] <= highest
                && (support.OfMeanWind observations row || support.OfOthers ceiling highest row)
        | _ -> fun _ -> false

    let private show (value: float) : string = value.ToString("G6", CultureInfo.InvariantCulture)

    let private validate (rules: QualityRules) : unit =
        for what, limits in [ "readings", rules.Range; "sensor heights", rules.SensorHeights ] do
            match limits with
            | Some(lowest, highest) when not (lowest <= highest) ->
                refuse $"The range of {what} must run upwards, but is from {show lowest} to {show highest}."
            | _ -> ()

        match rules.Plateaus with
        | Some rule when not (rule.Readings >= 2 && rule.Hours >= 0.0 && rule.CalmHours >= 0.0) ->
            refuse "A plateau must have at least 2 readings, and its durations must be 0 hours or more."
        | _ -> ()

    let private checkValue (rules: QualityRules) (row: int) (value: float) : QualityFinding option =
        let finding reason describe = Some(QualityFinding(row, reason, describe))

        match rules.Range with
        | _ when rules.Negative && value < 0.0 -> finding QualityReason.Negative (fun () -> "negative")
        | Some(lowest, _) when value < lowest ->
            finding QualityReason.Impossible (fun () -> $"impossible: below {show lowest}")
        | Some(_, highest) when value > highest ->
            finding QualityReason.Impossible (fun () -> $"impossible: above {show highest}")
        | _ -> None

    let private checkHeight (rules: QualityRules) (points: Points) : int -> QualityFinding option =
        match rules.SensorHeights, points.Columns.TryFind "sensor_height" with
        | Some(lowest, highest), Some heights ->
            fun row ->
                if heights[row] < lowest || heights[row] > highest then
                    let describe () =
                        $"sensor height: {show heights[row]} m is outside {show lowest} to {show highest} m"

                    Some(QualityFinding(row, QualityReason.SensorHeight, describe))
                else
                    None
        | _ -> fun _ -> None

    /// The weather model's run of a row, as a key. A table of forecasts holds each reading once for every run.
    let private runOf (points: Points) (row: int) : int64 option =
        points.Columns.TryFind Time.RunColumn
        |> Option.filter (fun runs -> Double.IsFinite runs[row])
        |> Option.map (fun runs -> BitConverter.DoubleToInt64Bits runs[row])

    /// Findings among rows of one station and time. A run's repeat that stays is the fullest, then the first by its columns.
    let private checkRepeats (observations: Observations) (rows: int[]) : QualityFinding[] =
        let values = rows |> Array.map (Array.get observations.Values)

        if Array.min values < Array.max values then
            let describe () =
                $"conflict: {rows.Length} readings from {show (Array.min values)} to {show (Array.max values)}"

            rows |> Array.map (fun row -> QualityFinding(row, QualityReason.Conflict, describe))
        else
            let content (row: int) =
                let cells = [ for column in observations.Points.Columns.Values -> column[row] ]
                List.length (List.filter Double.IsNaN cells), List.map BitConverter.DoubleToInt64Bits cells

            rows
            |> Array.sortBy (fun row -> content row, row)
            |> Array.groupBy (runOf observations.Points)
            |> Array.collect (snd >> Array.tail)
            |> Array.map (fun row -> QualityFinding(row, QualityReason.Duplicate, fun () -> "duplicate"))

    /// The rows of each station that pass the test, in order of time.
    let private series (usable: int -> bool) (stations: string[]) (hours: float[]) : int[] seq =
        let rowsOf = Dictionary<string, List<int>>()

        for row in 0 .. stations.Length - 1 do
            if usable row then
                match rowsOf.TryGetValue stations[row] with
                | true, rows -> rows.Add row
                | _ -> rowsOf[stations[row]] <- List [ row ]

        rowsOf.Values |> Seq.map (fun rows -> rows.ToArray() |> Array.sortBy (fun row -> hours[row]))

    /// Each set of two or more rows that share a time, among rows in order of time.
    let private simultaneous (hours: float[]) (rows: int[]) : int[] list =
        [ for first, last in Plateaus.runs (rows |> Array.map (fun row -> hours[row])) -> rows[first..last] ]

    let private checkPlateaus
        (rule: PlateauRule)
        (hours: float[])
        (values: float[])
        (rows: int[])
        : QualityFinding list =
        // Rows of several runs, or unchecked duplicates, share a time: equal ones count once, and others go by value.
        let steps =
            if (simultaneous hours rows).IsEmpty then
                Array.map Array.singleton rows
            else
                rows |> Array.groupBy (fun row -> hours[row], values[row]) |> Array.sortBy fst |> Array.map snd

        let times, readings =
            steps |> Array.map (fun step -> hours[step[0]]), steps |> Array.map (fun step -> values[step[0]])

        [ for first, last in Plateaus.find rule times readings do
              let text =
                  $"plateau: {last - first + 1} readings of {show readings[first]} in {show (times[last] - times[first])} h"

              for row in Array.concat steps[first..last] do
                  QualityFinding(row, QualityReason.Plateau, fun () -> text) ]

    /// Runs the checks. Those for duplicates and plateaus need station names and a "time" column, and pass without them.
    let check (rules: QualityRules) (observations: Observations) : QualityReport =
        validate rules
        let points, values = observations.Points, observations.Values
        let found: QualityFinding option[] = Array.create values.Length None
        let atWrongHeight = checkHeight rules points

        let flag (finding: QualityFinding) =
            if found[finding.Row].IsNone then
                found[finding.Row] <- Some finding

        let supported = Array.init values.Length (inStorm rules observations)

        for row in 0 .. values.Length - 1 do
            if supported[row] then
                found[row] <- atWrongHeight row
            elif not (Double.IsNaN values[row]) then
                found[row] <- checkValue rules row values[row] |> Option.orElse (atWrongHeight row)

        match points.Stations, points.Columns.TryFind Time.Column with
        | Some stations, Some hours ->
            // A mast's other levels do not contradict its reading at 10 m.
            let usable row =
                not (Double.IsNaN values[row] || Double.IsNaN hours[row]) && (atWrongHeight row).IsNone

            for rows in series usable stations hours do
                if rules.Duplicates then
                    simultaneous hours rows |> Seq.collect (checkRepeats observations) |> Seq.iter flag

                for rule in Option.toList rules.Plateaus do
                    rows
                    |> Array.filter (fun row -> found[row].IsNone)
                    |> checkPlateaus rule hours values
                    |> List.iter flag
        | _ -> ()

        let findings = found |> Array.choose id |> List.ofArray

        let kept =
            if findings.IsEmpty then
                observations
            else
                observations |> Observations.where (fun row -> found[row].IsNone)

        let spared =
            [ for row in 0 .. values.Length - 1 do
                  if supported[row] && found[row].IsNone then
                      row ]

        QualityReport(findings, spared, kept)
