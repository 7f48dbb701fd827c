/// The same model in PyTorch and in JAX, by the scripts in ../shared/peer. Each is run if it is installed.
module SwaGp.Bench.Peers

open System
open System.IO
open System.Text.Json.Nodes
open SwaGp.Core

/// A peer that is installed.
type Peer = { Name: string; Python: string; Version: string }

let private script (name: string) : string = Measure.shared $"peer/{name}_peer.py"

/// Debian's PyTorch falls back on the reference BLAS, which would flatter every ratio about fivefold.
let private requireTunedBlas (python: string) : unit =
    let ask = "import torch; print('/blas/libblas.so' in open('/proc/self/maps').read())"

    if
        OperatingSystem.IsLinux()
        && Measure.tryRun [] python [ "-c"; ask ] |> Option.exists (_.Output.Contains("True"))
    then
        refuse
            $"The PyTorch of {python} uses the reference BLAS, so it is no fair yardstick. Install libopenblas0-pthread."

/// PyTorch is Debian's, which samples fastest. SWAGP_JAX_PYTHON and SWAGP_TORCH_PYTHON name other Pythons.
let private find (name: string) : Peer option =
    let variable = $"SWAGP_{name.ToUpperInvariant()}_PYTHON"

    let python =
        Environment.GetEnvironmentVariable variable
        |> Option.ofObj
        |> Option.defaultValue "/usr/bin/python3"

    let ask =
        $"import importlib.util as u; print(__import__('{name}').__version__ if u.find_spec('{name}') else '')"

    match
        (if File.Exists(script name) && File.Exists python then
             Measure.tryRun [] python [ "-c"; ask ]
         else
             None)
    with
    | Some run when run.Output.Trim() <> "" ->
        if name = "torch" then
            requireTunedBlas python

        Some { Name = name; Python = python; Version = run.Output.Trim() }
    | _ ->
        printfn $"The peer {name} is skipped: it needs {script name}, and a Python that has it ({variable})."
        None

let installed: Lazy<Peer list> = lazy (List.choose find [ "torch"; "jax" ])

let private heldToAvx2: (string * string) list =
    [ "ATEN_CPU_CAPABILITY", "avx2"
      "OPENBLAS_CORETYPE", "Haswell"
      "OPENBLAS_NUM_THREADS", "1"
      "ONEDNN_MAX_CPU_ISA", "AVX2"
      "XLA_FLAGS", "--xla_cpu_max_isa=AVX2" ]

/// Left to itself, PyTorch's script picks the widest BLAS. So for AVX2 its two layouts are tried from here.
let private rate (avx2Alone: bool) (job: string) (field: string) (peer: Peer) : float option =
    let run (arguments: string list) =
        Measure.tryRun (if avx2Alone then heldToAvx2 else []) peer.Python ([ "-B"; script peer.Name; job ] @ arguments)
        |> Option.map (fun run -> JsonNode.Parse(run.Output).[field].GetValue<float>())

    let together (processes: int) (threads: int) =
        Array.Parallel.init processes (fun _ -> run [ "--once"; "--threads"; string threads ])
        |> Array.fold (Option.map2 (+)) (Some 0.0)

    if avx2Alone && peer.Name = "torch" then
        max (together 1 Environment.ProcessorCount) (together Environment.ProcessorCount 1)
    else
        run []

/// Each peer's rate at a job as rows of the report, and that of the faster one.
let measure (avx2Alone: bool) (job: string) (field: string) : (string * float) list * float option =
    let rates =
        [ for peer in installed.Value do
              for each in Option.toList (rate avx2Alone job field peer) -> $"{peer.Name}_{job}_{field}", each ]

    match rates |> List.map snd |> List.sortDescending with
    | best :: _ -> rates @ [ $"peer_{job}_{field}", best ], Some best
    | [] -> [], None
