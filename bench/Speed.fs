/// The benchmark: every figure of docs/performance.md, in one run.
module SwaGp.Bench.Speed

open System
open System.IO
open System.Text.Json
open System.Text.Json.Nodes
open SwaGp.Core
open SwaGp.Bench.Workload

let private cores: int = Environment.ProcessorCount
let private onCpu: PathOptions = Paths.withDevice Device.Cpu Paths.defaults
let private rate: int -> int -> int -> int -> float = sampleRate onCpu

/// Float32 operations a second, with multiply-adds on all cores at once.
let private peak () : float =
    let together () =
        Array.Parallel.init cores (fun _ -> SwaGp.Compute.Peak.MultiplyAddsPerSecond()) |> Array.sum

    2.0 * List.max [ for _ in 1..5 -> together () ]

let private shareOfPeak (pointsPerSecond: float) (peak: float) : float =
    pointsPerSecond * 2.0 * float ((FeatureCount + Stations) * Members) / peak

/// For a process that has a narrower vector width forced on it.
let printWidth () : unit =
    let speed = rate cores Stations Members 720_000
    printf $"{speed} {shareOfPeak speed (peak ())}"

let private narrower (bits: int) (switch: string) : (string * float) list =
    let switches = [ "DOTNET_EnableAVX512", "0"; switch, "0" ]

    let figures =
        (Measure.dotnet switches "SwaGp.Bench.dll" [ "width" ]).Output.Split ' ' |> Array.map float

    [ $"sample_points_per_second_{bits}_bits", figures[0]
      $"sample_share_of_peak_{bits}_bits", figures[1] ]

let private exact () : (string * float) list =
    let posterior, targets, many =
        Gp.condition (readings Stations 1000) model.Value, points 200_000 2, readings 5000 1000

    let summarise () =
        let prediction = Posterior.predict targets posterior
        ignore (Prediction.mean prediction, Prediction.spread prediction)

    [ "exact_points_per_second", float targets.Count / Measure.bestOf 2 summarise
      "condition_5000_stations_seconds", Measure.bestOf 2 (fun () -> Gp.condition many model.Value |> ignore) ]

let private shelter () : (string * float) list =
    let terrain = (ToolSpeed.hills 2000 2000).ToTerrain().WithThreads 1

    [ "sx_seconds_per_azimuth",
      List.max
          [ for azimuth in [ 0.0; 90.0; 225.0 ] -> Measure.bestOf 3 (fun () -> terrain.Sx(500.0, azimuth) |> ignore) ] ]

let private against (name: string) (ours: float) (theirs: float option) : (string * float) list =
    [ for rate in Option.toList theirs -> $"{name}_against_peer", ours / rate ]

/// The tool's runs. A peer's rate is that of the paper's model, without any files.
let private tool (theirs: float option) (evaluator: float) : (string * float) seq =
    seq {
        let members = List.init 2 (fun _ -> ToolSpeed.sample []) |> List.minBy _.Seconds
        let summary, exact = ToolSpeed.sample [ "--summary" ], ToolSpeed.sample [ "--exact" ]

        let rough = ToolSpeed.sampleRough ()

        for name, run in [ "tool", members; "tool_summary", summary; "tool_exact", exact; "tool_rough", rough ] do
            $"{name}_seconds", run.Seconds
            yield! against name (float Cells / run.Seconds) theirs

        let series = ToolSpeed.sample ("--summary" :: ToolSpeed.series 3)
        "tool_against_evaluator", members.Seconds / evaluator
        "tool_further_time_against_first", (series.Seconds / summary.Seconds - 1.0) / 2.0
        "tool_peak_gb", List.max [ members.PeakBytes; summary.PeakBytes; exact.PeakBytes ] / 1e9
        "tool_peak_gb_3_times", series.PeakBytes / 1e9
    }

/// The rows that have targets, each beside the faster peer of the same minutes.
let private targets (avx2Alone: bool) : (string * float) seq =
    seq {
        let rows, theirs = Peers.measure avx2Alone "sample" "points_per_second"
        yield! rows
        let sampling = rate cores Stations Members Cells
        "sample_points_per_second", sampling
        "sample_seconds", float Cells / sampling
        yield! against "sample" sampling theirs
        yield! tool theirs (float Cells / sampling)
        let rows, theirs = Peers.measure avx2Alone "train" "steps_per_second"
        yield! rows
        let training = 1.0 / List.min [ for _ in 1..3 -> stepSeconds cores 64 ]
        "train_steps_per_second", training
        yield! against "train" training theirs
    }

/// For a process that has AVX2 forced on it, while the tool's files exist.
let printAvx2Targets () : unit =
    for name, value in targets true do
        printfn $"{name}_avx2\t{value}"

let private avx2Targets () : (string * float) list =
    let switches = [ "DOTNET_EnableAVX512", "0"; "DOTNET_EnableAVX512F", "0" ]

    [ for line in (Measure.dotnet switches "SwaGp.Bench.dll" [ "avx2" ]).Output.Split '\n' do
          match line.Split '\t' with
          | [| name; value |] -> name, float value
          | _ -> () ]

let private scaling (sampling: float) : (string * float) seq =
    seq {
        let timed (threads: int) () = sample onCpu threads Stations Members (Cells / 10)
        let times, limit = Measure.inTurns [ timed cores; timed 1 ], peak ()
        "peak_gflops", limit / 1e9
        "sample_share_of_peak", shareOfPeak sampling limit
        "sample_time_for_ten_times_the_points", float Cells / sampling / times[0]
        "sample_all_threads_against_one", times[1] / times[0]
        let gaussian = sampleRate (Paths.withGaussianWeights onCpu) cores Stations Members (Cells / 10)
        "sample_points_per_second_gaussian_weights", gaussian
        "sample_share_of_peak_gaussian_weights", shareOfPeak gaussian limit
        "sample_points_per_second_1_member", rate cores Stations 1 (Cells / 10)
        "sample_points_per_second_200_members", rate cores Stations 200 (Cells / 10)

        let steps =
            Measure.inTurns
                [ for threads, tasks in [ cores, 64; cores, 640; 1, 64 ] -> fun () -> stepSeconds threads tasks ]

        "train_time_for_ten_times_the_tasks", steps[1] / steps[0]
        "train_all_threads_against_one", steps[2] / steps[0]

        if Runtime.Intrinsics.X86.Avx2.IsSupported then
            yield! narrower 256 "DOTNET_EnableAVX512F"
            yield! narrower 128 "DOTNET_EnableAVX2"
    }

let private processor () : string =
    (if File.Exists "/proc/cpuinfo" then File.ReadLines "/proc/cpuinfo" else [])
    |> Seq.tryFind _.StartsWith("model name", StringComparison.Ordinal)
    |> Option.map (fun line -> line.Split(':', 2).[1].Trim())
    |> Option.defaultValue (string Runtime.InteropServices.RuntimeInformation.ProcessArchitecture)

let private facts () : (string * string) list =
    [ "processor", processor ()
      "device", Device.describe Device.Cpu
      "runtime", Runtime.InteropServices.RuntimeInformation.FrameworkDescription
      for peer in Peers.installed.Value do
          $"{peer.Name}_version", peer.Version ]

/// Measures the rows that have targets, and all the others if asked.
let run (everything: bool) : unit =
    let result = JsonObject()
    result["cores"] <- cores

    for name, value in facts () do
        printfn $"%-44s{name} {value}"
        result[name] <- value

    let report (rows: (string * float) seq) =
        for name, value in rows do
            printfn $"%-44s{name} %12.4g{value}"
            result[name] <- value

    ToolSpeed.withFiles (fun () ->
        report (targets false)
        let many = ToolSpeed.sample ([ "--members"; "200"; "--summary" ] @ ToolSpeed.tenth)
        report [ "tool_peak_gb_200_members", many.PeakBytes / 1e9 ]

        if Runtime.Intrinsics.X86.Avx512DQ.IsSupported then
            report (avx2Targets ()))

    if everything then
        report (scaling (result["sample_points_per_second"].GetValue<float>()))

        [ exact; FitSpeed.measure; shelter; Scale.measure ]
        |> List.iter (fun measure -> report (measure ()))

    let path = Path.Combine(Measure.repository, "artifacts", "bench.json")
    File.WriteAllText(path, result.ToJsonString(JsonSerializerOptions(WriteIndented = true)))
    printfn $"{path}"

/// Compares a device with the float64 reference on the paper's job, and times it.
let checkDevice (device: Device) : unit =
    let posterior = Gp.condition (readings Stations 1000) model.Value
    let emulated = device = Device.IlgpuCpu

    let ensemble, targets =
        Paths.drawWith (Paths.withDevice device Paths.defaults) Members (Seed 1L) posterior,
        points (if emulated then 16 else 4096) 2

    let latent (values: float[]) = Transform.forward values model.Value.Transform

    let errors =
        Array.map2
            (-)
            (Paths.at targets ensemble |> Array.concat |> Array.map float |> latent)
            (Paths.atFloat64 targets ensemble |> Array.concat |> latent)

    let worst = errors |> Array.map abs |> Array.max
    printfn $"{Paths.device ensemble}: at most %.2g{worst} from float64 in z"

    if not (worst <= 1e-3) then
        failwith "The device misses the bound of 1e-3."

    if not emulated then
        printfn
            $"%.0f{sampleRate (Paths.withDevice device Paths.defaults) cores Stations Members Cells} points a second"
