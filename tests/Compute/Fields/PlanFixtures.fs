/// Random field plans and their points.
module internal SwaGp.Tests.Compute.PlanFixtures

open System
open SwaGp.Compute

/// Rows 0 to 5 are features; then come a time, the mean and a key.
let timeRow, meanRow, keyRow, rowCount = 6, 7, 8, 9

type Expression =
    | Input
    | Number of float
    | Row of int
    | Unary of Op * Expression
    | Binary of Op * Expression * Expression

/// Equal parts of the expression become one step.
let formula (expression: Expression) : Formula =
    let steps = ResizeArray<Step>()

    let rec add expression =
        let step =
            match expression with
            | Input -> Step(Op.Input, 0, 0, 0.0)
            | Number value -> Step(Op.Constant, 0, 0, value)
            | Row row -> Step(Op.Row, row, 0, 0.0)
            | Unary(op, x) -> Step(op, add x, 0, 0.0)
            | Binary(op, x, y) -> Step(op, add x, add y, 0.0)

        if not (steps.Contains step) then
            steps.Add step

        steps.IndexOf step

    add expression |> ignore
    Formula(steps.ToArray())

let plus x y = Binary(Op.Add, x, y)
let times x y = Binary(Op.Multiply, x, y)
let decay rate x = Unary(Op.Exp, times (Number -rate) x)
let binaryOps = [ Op.Add; Op.Subtract; Op.Multiply; Op.Divide; Op.Min; Op.Max ]

let unaryOps =
    Enum.GetValues<Op>() |> List.ofArray |> List.except ([ Op.Input; Op.Constant; Op.Row ] @ binaryOps)

let rbf = decay 0.5 Input
let matern12 = decay 1.0 (Unary(Op.Sqrt, Input))

let matern32 =
    let s = Unary(Op.Sqrt, times (Number 3.0) Input)
    times (plus (Number 1.0) s) (decay 1.0 s)

let logistic = Binary(Op.Divide, Number 2.0, plus (Number 0.5) (decay 0.7 Input))

let normals (random: Random) (scale: float) (count: int) : float[] =
    Array.init count (fun _ -> scale * MathNet.Numerics.Distributions.Normal.Sample(random, 0.0, 1.0))

let pick (random: Random) (choices: 'Item list) : 'Item = choices[random.Next choices.Length]

/// Features lie about the origin, times are 5e5 and a tenth apart, and keys are large and often equal.
let pointsAround (origin: float) (random: Random) (count: int) : float[] =
    Array.concat
        [ normals random 1.0 (6 * count) |> Array.map ((+) origin)
          Array.init count (fun _ -> 5e5 + 0.1 * float (random.Next 9) + pick random [ 0.0; 0.0; 700.0 ])
          normals random 1.0 count
          Array.init count (fun _ -> float (pick random [ 0L; 1L <<< 32; 1L <<< 51 ] + random.NextInt64 9L)) ]

let points = pointsAround 0.0

let private someRows (random: Random) (choices: int list) : int[] =
    choices |> List.filter (fun _ -> random.Next 2 = 0) |> Array.ofList

let wave (random: Random) (members: int) (count: int) (phases: int[]) (frequencies: float[]) amplitudes signs =
    let weights () = normals random (1.0 / sqrt (float (max 1 count))) (count * members)
    WaveTerm(count, phases, frequencies, amplitudes, signs, weights (), weights ())

let private randomWave (random: Random) (members: int) : WaveTerm =
    let count, phases = pick random [ 0; 1; 7; 32; 45; 70 ], someRows random [ 0..timeRow ]

    let amplitude _ =
        let rows = someRows random [ 0..5 ]
        Amplitude(rows, normals random 0.4 (count * rows.Length))

    let signs = Array.init (random.Next 3) (fun _ -> KeyedSign(keyRow, uint64 (random.NextInt64())))
    let frequencies = normals random (pick random [ 1.0; 300.0 ]) (count * phases.Length)
    wave random members count phases frequencies (Array.init (random.Next 3) amplitude) signs

let rec private randomCovariance (random: Random) (depth: int) : Covariance =
    let parts () = Array.init (random.Next 4) (fun _ -> randomCovariance random (depth - 1))

    match random.Next(if depth = 0 then 4 else 9) with
    | 0
    | 1 -> Covariance.Stationary(someRows random [ 0..timeRow ], formula (pick random [ rbf; matern12; matern32 ]))
    | 2 -> Covariance.Linear [| random.Next 6; random.Next 6 |]
    | 3 -> Covariance.Same keyRow
    | 4
    | 5 -> Covariance.Sum(parts ())
    | 6
    | 7 -> Covariance.Product(parts ())
    | _ ->
        let twice = randomCovariance random (depth - 1)
        Covariance.Sum [| Covariance.Product [| twice; randomCovariance random 0 |]; twice |]

/// A continuous expression of moderate slope, in which every operation stays within its domain.
let rec private randomExpression (random: Random) (depth: int) : Expression =
    let part () = randomExpression random (depth - 1)
    let positive () = plus (Number 1.0) (Unary(Op.Abs, part ()))

    if depth = 0 then
        pick random [ Input; Input; Row(random.Next 6); Number(random.NextDouble() - 0.5); Number 1.0 ]
    else
        match pick random (binaryOps @ binaryOps @ unaryOps) with
        | Op.Divide -> Binary(Op.Divide, part (), positive ())
        | Op.Exp -> decay 0.3 (positive ())
        | Op.Log
        | Op.Sqrt
        | Op.Sign
        | Op.ReciprocalOrZero as op -> Unary(op, positive ())
        | op when List.contains op binaryOps -> Binary(op, part (), randomExpression random (random.Next depth))
        | op -> Unary(op, part ())

let randomPlan (random: Random) (members: int) : FieldPlan =
    let stations = pick random [ 0; 1; 5; 33; 70 ]
    let weights = normals random 0.1 (stations * members)
    let update = StationUpdate(randomCovariance random 2, stations, points random stations, weights)

    FieldPlan(
        rowCount,
        members,
        meanRow,
        Array.init (random.Next 3) (fun _ -> randomWave random members),
        Array.init (random.Next 3) (fun _ -> WhiteTerm(keyRow, random.Next 6, uint64 (random.NextInt64()))),
        (if random.Next 6 = 0 then null else update),
        formula (plus Input (Unary(Op.Tanh, randomExpression random (random.Next 4))))
    )

/// A plan with one term of every kind.
let fullPlan (random: Random) (members: int) : FieldPlan =
    let amplitudes, signs = [| Amplitude([| 2; 3 |], normals random 0.7 90) |], [| KeyedSign(keyRow, 3UL) |]
    let near = Covariance.Stationary([| 0; timeRow |], formula matern32)

    let covariance =
        Covariance.Sum [| Covariance.Product [| near; Covariance.Linear [| 2; 3 |] |]; Covariance.Same keyRow |]

    FieldPlan(
        rowCount,
        members,
        meanRow,
        [| wave random members 45 [| 0; timeRow |] (normals random 1.0 90) amplitudes signs |],
        [| WhiteTerm(keyRow, 4, 5UL) |],
        StationUpdate(covariance, 70, points random 70, normals random 0.3 (70 * members)),
        formula logistic
    )

/// Rows 1e3 from the origin, times of 5e5, and Cauchy frequencies of which some are 1e4.
let harshPlan (random: Random) (frequencies: int) (conditioned: bool) : FieldPlan =
    let rows = [| 0; 1; 2; timeRow |]

    let cauchy i =
        if i % 37 = 0 then
            1e4 * (random.NextDouble() - 2.0)
        else
            tan (Math.PI * random.NextDouble())

    let waves = [| wave random 3 frequencies rows (Array.init (4 * frequencies) cauchy) [||] [||] |]
    let covariance = Covariance.Stationary(rows, formula matern12)
    let update = StationUpdate(covariance, 60, pointsAround 1e3 random 60, normals random 10.0 180)
    FieldPlan(rowCount, 3, meanRow, waves, [||], (if conditioned then update else null), formula Input)

/// One term of three members with Hadamard weights, and amplitudes of one row and of two.
let hadamardPlan (random: Random) (count: int) (unlike: bool) : FieldPlan =
    let blocks = (count + 31) / 32

    let scales =
        Array.init (32 * blocks) (fun _ -> (if unlike then random.NextDouble() else 1.0) / sqrt (float count))

    let diagonal =
        Array.init (64 * blocks) (fun i -> pick random [ -1.0; 1.0 ] * scales[i / 64 * 32 + i % 32])

    let factors = HadamardWeights(diagonal, Array.init (3 * blocks) (fun _ -> byte (random.Next 128)))

    let wide =
        Amplitude([| 3; 4 |], Array.init (2 * count) (fun i -> 0.5 * HadamardWeights.Entry(i % 2, i / 2)))

    let term =
        WaveTerm(
            count,
            [| 0; 1 |],
            normals random 2.0 (2 * count),
            [| Amplitude([| 2 |], Array.create count 0.7); wide |],
            [||],
            factors.Dense(count, 3, false),
            factors.Dense(count, 3, true),
            Factors = factors
        )

    FieldPlan(rowCount, 3, meanRow, [| term |], [||], null, formula Input)

/// Frequencies that are too fast for one float32 channel a row, and slow enough for two.
let quickPlan (random: Random) : FieldPlan =
    let update = StationUpdate(Covariance.Linear [| 2 |], 40, points random 40, normals random 0.01 80)
    let waves = [| wave random 2 128 [| 0; 1 |] (normals random 500.0 256) [||] [||] |]
    FieldPlan(rowCount, 2, meanRow, waves, [||], update, formula Input)

/// The plan that applies an expression to row 0, with row 1 beside it.
let outputPlan (expression: Expression) : FieldPlan = FieldPlan(2, 1, 0, [||], [||], null, formula expression)

/// The same ensemble, cut to its first members.
let firstMembers (members: int) (plan: FieldPlan) : FieldPlan =
    let cut (weights: float[]) = weights |> Array.chunkBySize plan.Members |> Array.collect (Array.take members)

    let cutWave (w: WaveTerm) =
        WaveTerm(w.Count, w.PhaseRows, w.Frequencies, w.Amplitudes, w.Signs, cut w.CosWeights, cut w.SinWeights)

    let update =
        StationUpdate(plan.Update.Covariance, plan.Update.Count, plan.Update.Stations, cut plan.Update.Weights)

    FieldPlan(plan.Rows, members, plan.MeanRow, Array.map cutWave plan.Waves, plan.Whites, update, plan.Output)

/// The rows of the chosen points.
let choose (chosen: int[]) (rows: float[]) : float[] =
    rows |> Array.splitInto rowCount |> Array.collect (fun row -> chosen |> Array.map (Array.get row))
