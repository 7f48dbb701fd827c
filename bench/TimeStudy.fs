/// Coherence in time, silent stations and nowcasts, on the Swiss gusts.
module SwaGp.Bench.TimeStudy

open MathNet.Numerics.Statistics
open SwaGp.Core
open SwaGp.Bench.DataSets

let private crps (gp: Gp) (targets: Observations) (timeline: Timeline) : float[] =
    Timeline.predictReadings gp targets.Points timeline |> Prediction.crps (Observations.values targets)

let private minutes (time: float) : int = int (round (60.0 * time))

/// At unseen stations: the correlation in time of readings about their prediction, and that of members about theirs.
let private coherence (gp: Gp) (context: Observations) (targets: Observations) : unit =
    let timeline = Timeline.create context
    let mean = Timeline.predictReadings gp targets.Points timeline |> Prediction.mean
    let residuals = Array.map2 (-) (Observations.values targets) mean

    let deviations (options: PathOptions) =
        Timeline.sample options 100 (Seed 1L) gp targets.Points timeline
        |> Array.map (Array.map2 (fun centre value -> float value - centre) mean)

    let series =
        [ [| residuals |]; deviations Paths.defaults; deviations (Paths.ofReadings Paths.defaults) ]

    let keys = Array.zip (stationsOf targets) (Array.map minutes (timesOf targets))
    let rowOf = keys |> Array.mapi (fun row key -> key, row) |> Map
    printfn "Lag (min)  pairs  residuals  members  with noise"

    for lag in [ 10..10..60 ] do
        let pairs =
            keys
            |> Array.choose (fun (station, time) ->
                rowOf.TryFind(station, time + lag) |> Option.map (fun later -> rowOf[station, time], later))

        let correlation (series: float[][]) =
            let first, second =
                series
                |> Array.collect (fun values -> pairs |> Array.map (fun (a, b) -> values[a], values[b]))
                |> Array.unzip

            Correlation.Pearson(first, second)

        printfn
            $"%9d{lag} %6d{pairs.Length} %10.2f{correlation series[0]} %8.2f{correlation series[1]} %11.2f{correlation series[2]}"

/// The held-out stations have said nothing for an hour, while the others go on.
let private silence (gp: Gp) (spatial: Gp) (context: Observations) (targets: Observations) : unit =
    let own, others, scored = timesOf targets, Timeline.create context, everyNthTime 2 targets

    let score (now: Observations) =
        let time = (timesOf now)[0]
        let earlier = targets |> Observations.where (fun row -> minutes own[row] <= minutes time - 60)
        Observations.concat [ context; earlier ] |> Timeline.create |> Timeline.until time |> crps gp now

    let withTime = Observations.byTime scored |> Array.collect score |> Array.average
    let spaceAlone = Array.average (crps spatial scored others)

    printfn
        $"Silent for an hour: CRPS %.3f{withTime}, against %.3f{spaceAlone} from space alone: %.1f{100.0 * (1.0 - withTime / spaceAlone)}%% better"

/// The held-out stations' readings, from those of all stations up to a lead time before.
let private nowcasts (gp: Gp) (context: Observations) (targets: Observations) : unit =
    let all, own = Timeline.create (Observations.concat [ context; targets ]), Timeline.create targets
    let leads = [ 10; 20; 30; 60; 90; 120; 150; 180 ]

    let from (origin: float) =
        let last = Timeline.at origin own
        let persisted = Array.zip (stationsOf last) (Observations.values last) |> Map
        let posterior = Gp.condition (Timeline.until origin all |> Timeline.context gp origin) gp

        [ for lead in leads do
              let later = Timeline.at (origin + float lead / 60.0) own
              let later = later |> Observations.where (Array.get (stationsOf later) >> persisted.ContainsKey)
              let observed = Observations.values later
              let score (given: Posterior) = Posterior.predictReadings later.Points given |> Prediction.crps observed
              let persistence = Array.map2 (fun station y -> abs (persisted[station] - y)) (stationsOf later) observed
              for scores in Array.zip3 (score posterior) persistence (score (Gp.prior gp)) -> lead, scores ]

    printfn "Lead (min)  readings  nowcast  persistence  prior"

    for lead, cases in Timeline.times own |> Seq.collect from |> Seq.groupBy fst |> Seq.sortBy fst do
        let nowcast, persistence, prior = cases |> Seq.map snd |> Array.ofSeq |> Array.unzip3

        printfn
            $"%10d{lead} %9d{prior.Length} %8.3f{Array.average nowcast} %12.3f{Array.average persistence} %6.3f{Array.average prior}"

let run (part: Part) : unit =
    let data = swissGusts.Value

    let gp, spatial =
        train "space-time" "gust" data.Readings data.Split, train "default" "gust" data.Readings data.Split

    let context, targets = heldOut part data.Readings data.Split
    coherence gp context targets
    silence gp spatial context targets
    nowcasts gp context targets
