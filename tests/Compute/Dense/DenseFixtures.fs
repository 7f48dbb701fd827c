/// Seeded arrays, plain matrices, and a way to run a test at every vector width.
module SwaGp.Tests.DenseFixtures

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open SwaGp.Compute

/// One test for each width. Widths that the processor lacks run in software.
let atEveryWidth name (body: Random -> unit) =
    testList
        name
        [ for width in [ 8; 4; 2 ] ->
              test $"with {width} lanes" {
                  Doubles.Width <- width

                  try
                      body (Random 1)
                  finally
                      Doubles.Width <- 0
              } ]

let uniform (random: Random) length = Array.init length (fun _ -> 2.0 * random.NextDouble() - 1.0)

let input (values: float[]) = ReadOnlySpan values

/// Lets an action fill an array that starts as NaN, and checks that it writes nothing on either side.
type Output() =
    static member Of(length: int, fill: Action<Memory<float>>) : float[] =
        let fenced = Array.create (length + 18) 7.0
        Array.fill fenced 9 length nan
        fill.Invoke(Memory(fenced, 9, length))
        Expect.allEqual (Array.append fenced[..8] fenced[9 + length ..]) 7.0 "the neighbours of the result"
        Array.sub fenced 9 length

let matrix rows columns (values: float[]) : Matrix<float> = Matrix<float>.Build.DenseOfRowMajor(rows, columns, values)

/// A well-conditioned covariance matrix with no pattern of zeros.
let covariance (random: Random) n =
    let x = uniform random n

    Array.init (n * n) (fun at ->
        let i, j = at / n, at % n
        exp (-3.0 * abs (x[i] - x[j])) + (if i = j then 0.5 else 0.0))

let close tolerance (expected: float[]) (actual: float[]) =
    Expect.equal actual.Length expected.Length "length"
    Array.iter2 (near tolerance) expected actual

let sameBits (expected: float[]) (actual: float[]) =
    let differ (a: float) (b: float) = BitConverter.DoubleToInt64Bits a <> BitConverter.DoubleToInt64Bits b

    if Array.exists2 differ expected actual then
        failtest "the bits differ"

let column columns j (values: float[]) = Array.init (values.Length / columns) (fun i -> values[i * columns + j])

/// Lays a function of pairs out as a triangle.
let triangle padding n (value: int -> int -> float) =
    [| for i in 0 .. n - 1 do
           for j in 0 .. (i ||| 7) -> if j <= i then value i j else padding |]
