module SwaGp.Tests.Program

open Expecto
open Expecto.Impl

[<EntryPoint>]
let main arguments =
    let counts = ref "0 passed, 0 failed, 0 skipped"

    let printer =
        TestPrinters.defaultPrinter
        |> TestPrinters.withSummary (fun _ summary ->
            async {
                let failed = summary.failed.Length + summary.errored.Length
                counts.Value <- $"{summary.passed.Length} passed, {failed} failed, {summary.ignored.Length} skipped"
            })

    let code = runTestsInAssemblyWithCLIArgs [ No_Spinner; Colours 0; Printer printer ] arguments
    printfn $"\n{counts.Value}"
    code
