module SwaGp.Tests.Compute.GpuTests

open System
open System.Text.RegularExpressions
open Expecto
open ILGPU
open ILGPU.Backends.EntryPoints
open ILGPU.Backends.OpenCL
open ILGPU.Backends.PTX
open ILGPU.Runtime
open ILGPU.Runtime.Cuda
open ILGPU.Runtime.OpenCL
open SwaGp.Compute
open SwaGp.Tests
open SwaGp.Tests.Compute.PlanFixtures
open SwaGp.Tests.Compute.EvaluationFixtures
open SwaGp.Tests.Compute.SharedLawFixtures

let private create (plan: FieldPlan) : IFieldEvaluator = new GpuEvaluator(GpuPlan plan, Devices.Gpu DeviceKind.IlgpuCpu)

let private emulated (plan: FieldPlan) : float[] -> float[][] = run (create plan) plan

let private kernels = [ "Start"; "AddWave"; "AddUpdate"; "Finish" ]

let private compile (backend: Backends.Backend) (name: string) : Backends.CompiledKernel =
    let entry = EntryPointDescription.FromExplicitlyGroupedKernel(typeof<GpuKernels>.GetMethod name)
    let specialization = KernelSpecialization.Empty
    backend.Compile(&entry, &specialization)

[<Tests>]
let tests =
    testSequencedGroup "the emulator"
    <| testList
        "GPU kernels"
        [ yield! float32Laws 60 emulated
          yield! seamLaws emulated

          test "members past the first group agree with float64" {
              let random = Random 1
              agrees 5e-5 emulated (fullPlan random 130) (points random 20)
          }

          test "more points than a block are taken in turns" {
              let plan = FieldPlan(2, 1 <<< 16, 0, [||], [||], null, formula (Row 1))
              let evaluator, rows = create plan, [| 1.0 .. 260.0 |]
              let fields = Array.create plan.Members (Array.zeroCreate 130)
              evaluator.Evaluate(ReadOnlySpan rows, 130, fields, 0)
              Expect.equal (evaluator.Block, Array.map float fields[0]) (128, rows[130..]) "the block and the field"
          }

          test "a plan stays on the device between blocks" {
              let random, device = Random 2, Devices.Gpu DeviceKind.IlgpuCpu
              let evaluate, before = emulated (fullPlan random 2), device.Uploads

              for count in [ 3; 40; 0; 9 ] do
                  evaluate (points random count) |> ignore

              Expect.equal (device.Uploads - before) 1 "uploads"
          }

          test "threads may share the device" { servesThreads create 8 }

          test "only the plan on the device outlives its evaluator" {
              Expect.equal (survivors create 50) 1 "plans still held"
          }

          test "a formula too large for a GPU thread is left to the vector path" {
              let deep = List.foldBack (fun i rest -> plus (decay (0.1 * float i) Input) rest) [ 1..40 ] Input
              let kindOf expression = Devices.Create(outputPlan expression, DeviceKind.IlgpuCpu).GetType().Name
              Expect.equal (kindOf logistic, kindOf deep) ("GpuEvaluator", "VectorEvaluator`1") "the evaluators"

              agrees
                  1e-5
                  (fun plan -> run (Devices.Create(plan, DeviceKind.IlgpuCpu)) plan)
                  (outputPlan deep)
                  [| 0.5; 0.0 |]
          }

          test "they compile to PTX for sm_80 without float64, and the waves' tile stays in registers" {
              use context = GpuDevice.CreateContext DeviceKind.IlgpuCpu
              use backend = new PTXBackend(context, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70, null)

              for name in kernels do
                  let ptx = (compile backend name :?> PTXCompiledKernel).PTXAssembly
                  Expect.stringContains ptx ".target sm_80" name
                  Expect.stringContains ptx ".f32" name
                  Expect.isFalse (ptx.Contains ".f64") $"float64 in {name}"

                  Expect.equal
                      (ptx.Contains "ld.shared" && ptx.Contains "bar.sync")
                      (name.StartsWith "Add")
                      $"tiles in {name}"

                  Expect.isFalse (name = "AddWave" && ptx.Contains ".local") "local memory"
          }

          test "they compile to OpenCL C without float64" {
              use context = GpuDevice.CreateContext DeviceKind.IlgpuCpu
              let capabilities = CLCapabilityContext(false, false, true, false, false)
              use backend = new CLBackend(context, capabilities, CLDeviceVendor.AMD, CLCVersion.CL20)

              for name in kernels do
                  let source = (compile backend name :?> CLCompiledKernel).Source
                  Expect.stringContains source "kernel void" name
                  Expect.isFalse (Regex.IsMatch(source, @"\bdouble\b")) $"float64 in {name}"

                  // Once ILGPU fences local memory too, auto may take OpenCL.
                  Expect.equal
                      (source.Contains "barrier ( CLK_GLOBAL_MEM_FENCE )", source.Contains "CLK_LOCAL_MEM_FENCE")
                      (name.StartsWith "Add", false)
                      $"the fences in {name}"
          } ]
