module SwaGp.Tests.MatricesTests

open System
open Expecto
open SwaGp.Compute
open SwaGp.Tests.DenseFixtures

let private multiply m n k (a, transposeA) (b, transposeB) =
    Output.Of(m * n, fun c -> Matrices.Multiply(m, n, k, input a, transposeA, input b, transposeB, c.Span))

let private plainProduct m n k (a: float[], transposeA) (b: float[], transposeB) =
    Array.init (m * n) (fun at ->
        let i, j = at / n, at % n
        let mutable sum = 0.0

        for p in 0 .. k - 1 do
            sum <-
                sum
                + a[if transposeA then p * m + i else i * k + p] * b[if transposeB then j * k + p else p * n + j]

        sum)

let private inPlace (values: float[]) (change: Memory<float> -> unit) =
    Output.Of(
        values.Length,
        fun memory ->
            values.CopyTo memory
            change memory
    )

let private factor n threads a =
    inPlace a (fun a -> Expect.equal (Matrices.Cholesky(n, a.Span, threads)) -1 "no failing pivot")

let private invert n threads l = inPlace l (fun l -> Matrices.InvertLower(n, l.Span, threads))

let private spoilUpper n = Array.mapi (fun at value -> if at % n > at / n then nan else value)

let private sizes = [ 0..35 ] @ [ 127; 128; 129; 270 ]

[<Tests>]
let tests =
    testList
        "Matrices"
        [ atEveryWidth "the dot products of rows agree with the plain loop in every shape" (fun random ->
              for m, n in List.allPairs [ 0..8 ] [ 0..9 ] do
                  for k in [ 0; 1; 7; 8; 19 ] do
                      let a, b = uniform random (m * k), uniform random (n * k)

                      Output.Of(m * n, fun c -> Matrices.DotRows(m, n, k, input a, input b, c.Span))
                      |> close 1e-14 (plainProduct m n k (a, false) (b, true)))

          atEveryWidth "products agree with the plain loop in every shape" (fun random ->
              let small =
                  [ for m in [ 0..5 ] @ [ 9; 17 ] do
                        for n in 0..41 -> m, n, (m + n) % 11 ]

              let large = [ 32, 128, 32; 32, 32, 128; 2, 11, 128; 1, 70, 300; 70, 1, 300; 261, 37, 133; 18, 131, 259 ]

              for m, n, k in small @ large do
                  for transposeA, transposeB in List.allPairs [ false; true ] [ false; true ] do
                      let a, b = (uniform random (m * k), transposeA), (uniform random (k * n), transposeB)
                      close 1e-12 (plainProduct m n k a b) (multiply m n k a b))

          atEveryWidth "an entry of a product has the same bits alone as in company" (fun random ->
              let m, n, k = 21, 45, 150
              let a, b = uniform random (m * k), uniform random (k * n)
              let whole = multiply m n k (a, false) (b, false)
              let transposed = multiply m n k (a, true) (b, false)

              for j in 0 .. n - 1 do
                  let i = j % m
                  sameBits [| whole[i * n + j] |] (multiply 1 1 k (Array.sub a (i * k) k, false) (column n j b, false))
                  sameBits (column n j transposed) (multiply m 1 k (a, true) (column n j b, false)))

          atEveryWidth "the Cholesky factor is Math.NET's, whatever the upper triangle held" (fun random ->
              Expect.isEmpty (factor 0 1 [||]) "no rows"

              for n in List.tail sizes do
                  let a = covariance random n
                  close 1e-12 ((matrix n n a).Cholesky().Factor.ToRowMajorArray()) (factor n 1 (spoilUpper n a)))

          atEveryWidth "the first pivot that is not positive is named" (fun random ->
              for pivot in [ 0; 7; 8; 130; 149 ] do
                  for value in [ 0.0; -1.0; nan ] do
                      let a = covariance random 150
                      a[pivot * 151] <- value
                      Expect.equal (Matrices.Cholesky(150, Span a, 1)) pivot "the pivot")

          atEveryWidth "the inverse undoes the factor" (fun random ->
              for n in sizes do
                  let l = factor n 1 (covariance random n)

                  multiply n n n (l, false) (invert n 1 l, false)
                  |> close 1e-12 (Array.init (n * n) (fun at -> if at / n = at % n then 1.0 else 0.0)))

          test "threads change no bit of a factor or its inverse" {
              let n = 530
              let a = covariance (Random 1) n
              let l = factor n 1 a
              close 1e-12 a (multiply n n n (l, false) (l, true))
              sameBits l (factor n 3 a)
              sameBits (invert n 1 l) (invert n 3 l)
          }

          atEveryWidth "triangular products and solutions are right, and keep their columns apart" (fun random ->
              for n in sizes do
                  let l = factor n 1 (covariance random n)

                  for transpose, columns in List.allPairs [ false; true ] [ 0; 1; 3; (if n > 130 then 11 else 51) ] do
                      let times columns b =
                          Output.Of(
                              n * columns,
                              fun result ->
                                  Matrices.MultiplyLower(n, input l, transpose, columns, input b, result.Span)
                          )

                      let solve columns b =
                          inPlace b (fun b -> Matrices.SolveLower(n, input l, transpose, columns, b.Span))

                      let b = uniform random (n * columns)
                      let product, solution = times columns b, solve columns b
                      close 1e-12 (plainProduct n columns n (l, transpose) (b, false)) product
                      close 1e-12 b (times columns solution)

                      for j in 0..10 .. columns - 1 do
                          sameBits (column columns j product) (times 1 (column columns j b))
                          sameBits (column columns j solution) (solve 1 (column columns j b)))

          atEveryWidth "squares are summed down the columns" (fun random ->
              for rows, columns in List.allPairs [ 0; 1; 5 ] [ 0..20 ] do
                  let a = uniform random (rows * columns)

                  Output.Of(columns, fun result -> Matrices.ColumnSquares(rows, columns, input a, result.Span))
                  |> close 1e-14 (Array.init columns (fun j -> column columns j a |> Array.sumBy (fun x -> x * x)))) ]
