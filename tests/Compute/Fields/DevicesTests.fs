module SwaGp.Tests.Compute.DevicesTests

open System
open Expecto
open SwaGp.Compute
open SwaGp.Tests
open SwaGp.Tests.Compute.PlanFixtures
open SwaGp.Tests.Compute.EvaluationFixtures

let private gpus =
    [ DeviceKind.Cuda, "cuda", GpuDrivers.HasCuda; DeviceKind.OpenCl, "opencl", GpuDrivers.HasOpenCl ]

[<Tests>]
let tests =
    testList
        "Devices"
        [ test "the CPU is named with its vectors" {
              let struct (kind, name) = Devices.Resolve DeviceKind.Cpu
              Expect.equal kind DeviceKind.Cpu "the kind"
              Expect.isMatch name "^CPU, (AVX-512|AVX2|Neon|128-bit vectors|no vector instructions)$" "the name"
          }

          test "auto takes the CPU where there is no GPU driver" {
              if gpus |> List.exists (fun (_, _, present) -> present ()) then
                  skiptest "this machine has a GPU driver"

              Expect.equal (Devices.Resolve DeviceKind.Auto) (Devices.Resolve DeviceKind.Cpu) "the device"
          }

          test "auto takes CUDA but never OpenCL, and says why it passes over a GPU" {
              let choose (cuda: string) (fault: string) = Devices.Choose(cuda, fault, (fun () -> true))
              Expect.equal (choose "CUDA, X" null) (struct (DeviceKind.Cuda, "CUDA, X")) "a sound GPU"
              let struct (kind, name) = choose null "no GPU"
              Expect.equal kind DeviceKind.Cpu "the kind"
              Expect.isMatch name @"^CPU, .* \(not cuda: no GPU\) \(not opencl: .*local memory.*\)$" "the reasons"
          }

          test "the ranks of a node are numbered by the innermost launcher" {
              let rank (variables: (string * string) list) =
                  GpuDrivers.RankOnNode(fun name -> Map(variables).TryFind name |> Option.toObj)

              let slurm = [ "SLURM_LOCALID", "3" ]
              Expect.equal (rank [], rank slurm, rank (("OMPI_COMM_WORLD_LOCAL_RANK", "1") :: slurm)) (0, 3, 1) "ranks"
          }

          for kind, name, present in gpus do
              test $"{name} is refused where it is absent, and agrees with float64 where it is not" {
                  match
                      (try
                          Ok(Devices.Resolve kind)
                       with :? SwaGp.SwaGpException as error ->
                           Error error.Message)
                  with
                  | Error message ->
                      Expect.isMatch message $"^device {name}: (no |the driver has no ).*cpu instead\\.$" "the message"
                      refused [ name ] (fun () -> Devices.Create(outputPlan Input, kind))
                  | Ok _ ->
                      Expect.isTrue (present ()) "the driver"

                      for seed in 1..100 do
                          let random = Random seed

                          agrees
                              2e-4
                              (fun plan -> run (Devices.Create(plan, kind)) plan)
                              (randomPlan random seed)
                              (points random 300)
              }

          test "the quick check passes the vector path, and fails a device that drops any term" {
              let error (spoil: FieldPlan -> FieldPlan) =
                  DeviceCheck.LargestError(fun plan -> Devices.Create(spoil plan, DeviceKind.Cpu))

              Expect.isLessThan (error id) DeviceCheck.Tolerance "a sound device"

              for spoil in
                  [ fun (p: FieldPlan) -> FieldPlan(p.Rows, p.Members, p.MeanRow, [||], p.Whites, p.Update, p.Output)
                    fun p -> FieldPlan(p.Rows, p.Members, p.MeanRow, p.Waves, [||], p.Update, p.Output)
                    fun p -> FieldPlan(p.Rows, p.Members, p.MeanRow, p.Waves, p.Whites, null, p.Output)
                    fun p -> FieldPlan(p.Rows, p.Members, p.MeanRow, p.Waves, p.Whites, p.Update, formula (Number nan)) ] do
                  Expect.isFalse (error spoil <= DeviceCheck.Tolerance) "a faulty device passes"
          } ]
