// dotnet fsi build.fsx test | lint | format | compat | bench | docs | pack | update. The F# tests and the benchmark take arguments.
open System
open System.Diagnostics
open System.IO
open System.Text.RegularExpressions

let root: string = __SOURCE_DIRECTORY__

let fail (message: string) : unit =
    eprintfn $"{message}"
    exit 1

let exitCode (folder: string) (program: string) (arguments: string list) : int =
    use running = Process.Start(ProcessStartInfo(program, arguments, WorkingDirectory = folder))
    running.WaitForExit()
    running.ExitCode

let dotnet (arguments: string list) : unit =
    match exitCode root "dotnet" arguments with
    | 0 -> ()
    | code -> exit code

let quietly: string list = [ "--configuration"; "Release"; "--verbosity"; "quiet"; "--nologo" ]

let run (folder: string) (assembly: string) (arguments: string list) : unit =
    dotnet ([ "build"; folder ] @ quietly)
    dotnet ($"artifacts/bin/{assembly}/release/{assembly}.dll" :: arguments)

/// Runs a suite, and passes on its output but for the line of counts. Gives whether it succeeded, and those counts.
let runSuite (folder: string) (assembly: string) (arguments: string list) (summary: Regex) : bool * (string -> int) =
    dotnet ([ "build"; folder ] @ quietly)
    let command = $"artifacts/bin/{assembly}/release/{assembly}.dll" :: arguments

    use running =
        Process.Start(ProcessStartInfo("dotnet", command, WorkingDirectory = root, RedirectStandardOutput = true))

    let mutable counts = Match.Empty

    for line in Seq.initInfinite (fun _ -> running.StandardOutput.ReadLine()) |> Seq.takeWhile (isNull >> not) do
        if summary.IsMatch line then counts <- summary.Match line else printfn $"{line}"

    running.WaitForExit()

    if not counts.Success then
        fail $"{assembly} ended with code {running.ExitCode}, and gave no counts."

    let groups = counts.Groups
    running.ExitCode = 0, (fun name -> int groups[name].Value)

/// Both suites, with one last line of counts.
let test () : unit =
    let csharpPassed, csharp =
        Regex @"Total: (?<total>\d+), Errors: (?<errors>\d+), Failed: (?<failed>\d+), Skipped: (?<skipped>\d+)"
        |> runSuite "tests/CSharp" "SwaGp.CSharp.Tests" [ "-noLogo"; "-noColor" ]

    let fsharpPassed, fsharp =
        Regex @"(?<passed>\d+) passed, (?<failed>\d+) failed, (?<skipped>\d+) skipped"
        |> runSuite "tests" "SwaGp.Tests" []

    let passed = fsharp "passed" + csharp "total" - csharp "failed" - csharp "skipped"

    let failed, skipped =
        fsharp "failed" + csharp "failed" + csharp "errors", fsharp "skipped" + csharp "skipped"

    printfn $"{passed} passed, {failed} failed, {skipped} skipped"
    exit (if csharpPassed && fsharpPassed then 0 else 1)

let fsharpSources: string list = [ "src"; "tests"; "bench"; "samples"; "docs/site"; "build.fsx" ]
let lockFile: string = Path.Combine(root, "paket.lock")
let feedAddress: Regex = Regex @"(?<=(source|remote:) +)https?:\S+"

let lint () : unit =
    for file in [ "paket.dependencies"; "paket.lock" ] do
        if feedAddress.IsMatch(File.ReadAllText(Path.Combine(root, file))) then
            fail $"{file} names a feed. It must read %%NUGET_FEED%%: use the target 'update', which sees to that."

    dotnet [ "restore"; "SwaGp.sln"; "--verbosity"; "quiet" ]

    let ofBuild =
        [ [ "build"; "SwaGp.sln"; "--no-restore" ] @ quietly
          [ "format"; "SwaGp.sln"; "--verify-no-changes"; "--no-restore" ] ]

    let ofText =
        [ [ "fantomas"; "--check" ] @ fsharpSources
          for files in [ "src/**/*.fs"; "tests/**/*.fs"; "bench/*.fs"; "samples/**/*.fsx"; "build.fsx" ] do
              [ "dotnet-fsharplint"; "lint"; files ] ]

    // The F# linters need no build, and the compiler leaves them a core.
    [| ofBuild; ofText |]
    |> Array.Parallel.choose (Seq.map (exitCode root "dotnet") >> Seq.tryFind ((<>) 0))
    |> Array.iter exit

let format () : unit =
    dotnet [ "restore"; "SwaGp.sln" ]
    dotnet ("fantomas" :: fsharpSources)
    dotnet [ "format"; "SwaGp.sln"; "--no-restore" ]

let docs () : unit =
    for folder in [ "src/Cli"; "src/Testing" ] do
        dotnet ([ "build"; folder ] @ quietly)

    dotnet [ "fsi"; "docs/site/site.fsx" ]

let pack () : unit =
    let folder = Path.Combine(root, "artifacts", "packages")

    if Directory.Exists folder then
        Directory.Delete(folder, true)

    dotnet ([ "pack"; "SwaGp.sln"; "--output"; folder ] @ quietly)
    Directory.GetFiles folder |> Array.sort |> Array.iter (printfn "%s")

/// The first release. A program written against it must keep working.
let baseline: string = "f9cb996"

let promised: string list = [ "SwaGp.Compute.dll"; "SwaGp.Core.dll"; "SwaGp.dll"; "SwaGp.IO.dll" ]

/// Builds the baseline's libraries from the history, with all that they refer to. The folder appears only once it is whole.
let buildBaseline (folder: string) : unit =
    let scratch, partial = Directory.CreateTempSubdirectory("swagp-baseline-").FullName, folder + ".partial"
    let archive = Path.Combine(scratch, "source.zip")
    AppDomain.CurrentDomain.ProcessExit.Add(fun _ -> Directory.Delete(scratch, true))

    if exitCode root "git" [ "archive"; "--output"; archive; baseline ] <> 0 then
        fail $"Nothing was compared: commit {baseline} is not in this checkout. Use a clone with its whole history."

    Compression.ZipFile.ExtractToDirectory(archive, scratch)
    let options = [ "--output"; partial; "-p:CopyLocalLockFileAssemblies=true" ]

    if exitCode scratch "dotnet" ([ "build"; "src/IO" ] @ options @ quietly) <> 0 then
        fail $"Nothing was compared: commit {baseline} did not build."

    Directory.Move(partial, folder)

let compat () : unit =
    let old = Path.Combine(root, "artifacts", $"baseline-{baseline}")
    let current = Path.Combine(root, "artifacts", "bin", "SwaGp.Cli", "release")

    if not (Directory.Exists old) then
        buildBaseline old

    dotnet [ "tool"; "restore"; "--verbosity"; "quiet" ]
    dotnet ([ "build"; "src/Cli" ] @ quietly)

    let side (name: string) (folder: string) =
        [ $"--{name}"
          String.Join(",", promised |> List.map (fun library -> Path.Combine(folder, library)))
          $"--{name}-assembly-references"
          $"{folder},{Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory()}" ]

    dotnet (
        [ "apicompat"; "--enable-rule-cannot-change-parameter-name" ]
        @ side "left" old
        @ side "right" current
    )

/// Paket writes the feed's address into the lock, and finds transitive packages only on a further round.
let rec update () : unit =
    if isNull (Environment.GetEnvironmentVariable "NUGET_FEED") then
        fail "Set NUGET_FEED to the address that `dotnet nuget list source` shows."

    let before = File.ReadAllText lockFile
    dotnet [ "tool"; "restore" ]
    dotnet [ "paket"; "update"; "--no-install" ]
    File.WriteAllText(lockFile, feedAddress.Replace(File.ReadAllText lockFile, "%NUGET_FEED%"))

    if File.ReadAllText lockFile <> before then
        update ()

match List.ofArray fsi.CommandLineArgs |> List.tail with
| [ "test" ] -> test ()
| "test" :: arguments -> run "tests" "SwaGp.Tests" arguments
| "bench" :: arguments -> run "bench" "SwaGp.Bench" arguments
| [ "lint" ] -> lint ()
| [ "format" ] -> format ()
| [ "compat" ] -> compat ()
| [ "docs" ] -> docs ()
| [ "pack" ] -> pack ()
| [ "update" ] -> update ()
| _ -> fail "Usage: dotnet fsi build.fsx test | lint | format | compat | bench | docs | pack | update"
