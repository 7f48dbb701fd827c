namespace SwaGp.Core

open System
open System.Collections.Generic
open MathNet.Numerics.Statistics

/// Which stations and times train, validate and test a model. Stations that it does not name are left out.
[<Sealed>]
type Split internal (train: string list, validation: string list, test: string list, times: (float * float) option) =
    do
        for station, count in List.countBy id (train @ validation @ test) do
            if count > 1 then
                refuse $"Station {station} is named {count} times in the split. Give it one role."

    /// The stations that train.
    member _.TrainingStations: string list = train
    /// The stations that validate, predicted from those that train.
    member _.ValidationStations: string list = validation
    /// The stations that test, predicted from all others.
    member _.TestStations: string list = test
    /// When validation and the test start, in hours since 1970. Without them, every role has all times.
    member _.Times: (float * float) option = times

/// Builds splits, and trains on them.
[<RequireQualifiedAccess>]
module Split =
    /// A split of the named stations.
    let ofStations (train: string seq) (validation: string seq) (test: string seq) : Split =
        Split(List.ofSeq train, List.ofSeq validation, List.ofSeq test, None)

    /// Deals the stations out in the given shares, evenly along the order of their 99th percentiles.
    let stratifiedBy (validation: float) (test: float) (seed: Seed) (observations: Observations) : Split =
        if not (validation >= 0.0 && test >= 0.0 && validation + test < 1.0) then
            refuse
                $"The shares for validation and test must leave some for training, but are %g{validation} and %g{test}."

        let names = Points.requireStations "A split" observations.Points

        let ranked =
            Array.zip names observations.Values
            |> Array.filter (snd >> Double.IsNaN >> not)
            |> Array.groupBy fst
            |> Array.map (fun (name, rows) -> ArrayStatistics.QuantileInplace(Array.map snd rows, 0.99), name)
            |> Array.sort
            |> Array.map snd

        // One station from each of so many strata of neighbouring rank.
        let deal (share: float) (seed: Seed) (pool: string[]) =
            let count = min (pool.Length - 1) (int (round (share * float ranked.Length)))
            let strata = if count > 0 then Array.splitInto count pool else [||]
            let dealt = strata |> Array.mapi (fun index stratum -> stratum[Seed.below stratum.Length index seed])
            dealt, Array.except dealt pool

        let tested, rest = deal test (Seed.child 0 seed) ranked
        let validated, trained = deal validation (Seed.child 1 seed) rest
        ofStations (Array.sort trained) (Array.sort validated) (Array.sort tested)

    /// The paper's split: 70% of the stations train, 10% validate and 20% test.
    let stratified (seed: Seed) (observations: Observations) : Split = stratifiedBy 0.1 0.2 seed observations

    /// Puts the roles in sequence: training ends where validation starts, and validation where the test starts.
    let withTimes (validateFrom: float) (testFrom: float) (split: Split) : Split =
        if not (validateFrom < testFrom) then
            refuse "Validation must start before the test."

        Split(split.TrainingStations, split.ValidationStations, split.TestStations, Some(validateFrom, testFrom))

    /// Puts the roles in sequence, choosing each start that is not given: the times go in shares of 2, 1 and 1.
    let inSequence
        (validateFrom: float option)
        (testFrom: float option)
        (observations: Observations)
        (split: Split)
        : Split =
        let times = Observations.indicesByTime observations.Points |> Array.map fst

        let within (share: float) (times: float[]) =
            if times.Length < 2 then
                refuse "There are too few times to put training, validation and test in sequence."

            times[int (share * float times.Length)]

        match validateFrom, testFrom with
        | Some first, Some second -> withTimes first second split
        | Some first, None -> withTimes first (within 0.5 (Array.filter ((<=) first) times)) split
        | None, Some second -> withTimes (within 0.667 (Array.filter ((>) second) times)) second split
        | None, None -> withTimes (within 0.5 times) (within 0.75 times) split

    let internal ofSome (stations: string list) (observations: Observations) : Observations =
        let wanted, names = HashSet stations, Points.requireStations "A split" observations.Points
        observations |> Observations.where (fun row -> wanted.Contains names[row])

    let private during
        (period: float * float -> float * float)
        (split: Split)
        (observations: Observations)
        : Observations =
        match Option.map period split.Times with
        | None -> observations
        | Some(first, after) ->
            let hours = Points.view Time.Column observations.Points
            observations |> Observations.where (fun row -> hours[row] >= first && hours[row] < after)

    /// The readings that train.
    let training (observations: Observations) (split: Split) : Observations =
        observations
        |> during (fun (validation, _) -> -infinity, validation) split
        |> ofSome split.TrainingStations

    /// The context and the targets of validation.
    let validation (observations: Observations) (split: Split) : Observations * Observations =
        let period = during id split observations
        ofSome split.TrainingStations period, ofSome split.ValidationStations period

    /// The context and the targets of the test.
    let test (observations: Observations) (split: Split) : Observations * Observations =
        let period = during (fun (_, test) -> test, infinity) split observations
        ofSome (split.TrainingStations @ split.ValidationStations) period, ofSome split.TestStations period

    /// A forecast's validation stations are known up to each run's start, as they are in use.
    let private validationPairs (observations: Observations) (split: Split) (gp: Gp) : (Observations * Observations)[] =
        let context, targets = validation observations split
        let both = Observations.concat [ context; targets ] |> Timeline.create

        if Forecast.isForecast gp then
            Timeline.create targets
            |> Timeline.ofRuns
            |> Work.evenly 8
            |> Array.map (fun (run, later) -> Timeline.before run 2 both, later)
        else
            let pairs =
                Timeline.tasks gp both
                |> Work.evenly (if Gp.isTemporal gp then 20 else 200)
                |> Array.map (fun task -> ofSome split.TrainingStations task, ofSome split.ValidationStations task)

            // Two tasks that are too large for exact inference hold readings enough.
            let large, others = pairs |> Array.partition (fun (context, _) -> context.Count > Limits.Stations)
            Array.append others (Work.evenly 2 large)

    /// Trains on the training readings, and keeps the parameters that do best on up to 200 tasks of validation.
    let train (options: TrainingOptions) (observations: Observations) (split: Split) (gp: Gp) : TrainingResult =
        let tasks = training observations split |> Timeline.create |> Timeline.tasks gp
        Training.run (Training.withValidation (validationPairs observations split gp) options) tasks gp
