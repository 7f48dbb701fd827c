module SwaGp.Tests.GaussianLikelihoodTests

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open SwaGp.Compute
open SwaGp.Tests.DenseFixtures

let private evaluate n (full: float[]) noise residual =
    let kernel = triangle nan n (fun i j -> full[i * n + j])
    let slope, byNoise, byResidual = Array.create kernel.Length nan, Array.create n nan, Array.create n nan
    let mutable loss = 0.0

    let pivot =
        GaussianLikelihood.Evaluate(
            n,
            input kernel,
            input noise,
            input residual,
            &loss,
            Span slope,
            Span byNoise,
            Span byResidual
        )

    {| Pivot = pivot; Loss = loss; ByKernel = slope; ByNoise = byNoise; ByResidual = byResidual |}

[<Tests>]
let tests =
    testList
        "GaussianLikelihood"
        [ atEveryWidth "the loss and its slopes are Math.NET's, whatever the padding held" (fun random ->
              for n in [ 150; 128 ] @ [ 1..50 ] do
                  let full, residual = covariance random n, uniform random n
                  let noise = uniform random n |> Array.map abs
                  let factor = (matrix n n full + Matrix<float>.Build.DenseOfDiagonalArray noise).Cholesky()
                  let inverse = factor.Solve(Matrix<float>.Build.DenseIdentity n)
                  let r = Vector<float>.Build.DenseOfArray residual
                  let alpha = factor.Solve r

                  let slope i j = (inverse[i, j] - alpha[i] * alpha[j]) * (if i = j then 0.5 else 1.0)

                  let actual = evaluate n full noise residual
                  Expect.equal actual.Pivot -1 "no failing pivot"
                  near 1e-11 (0.5 * (r.DotProduct alpha + factor.DeterminantLn + float n * log Math.Tau)) actual.Loss
                  close 1e-12 (triangle 0.0 n slope) actual.ByKernel
                  close 1e-12 (Array.init n (fun i -> slope i i)) actual.ByNoise
                  close 1e-12 (alpha.ToArray()) actual.ByResidual)

          test "no points cost nothing" { Expect.equal (evaluate 0 [||] [||] [||]).Loss 0.0 "the loss" }

          test "a determinant far outside the range of a double still has its logarithm" {
              for variance in [ 1e-200; 1e-8; 1e200 ] do
                  let actual = evaluate 200 (Array.zeroCreate 40000) (Array.create 200 variance) (Array.zeroCreate 200)
                  near 1e-9 (100.0 * log (Math.Tau * variance)) actual.Loss
          }

          atEveryWidth "a failing pivot is named, and leaves no trace in the next call" (fun random ->
              let full, zeros = covariance random 21, Array.zeroCreate 21
              let before = evaluate 21 full zeros zeros

              for pivot in 0..20 do
                  for value in [ -2.0; nan ] do
                      Expect.equal (evaluate 21 full (Array.updateAt pivot value zeros) zeros).Pivot pivot "the pivot"

              sameBits before.ByKernel (evaluate 21 full zeros zeros).ByKernel) ]
