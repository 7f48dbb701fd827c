namespace SwaGp.Core

open System
open System.Collections.Concurrent
open System.Collections.Generic
open System.Runtime.InteropServices
open SwaGp.Compute

/// One operation of a program, with the buffers that it reads and writes.
type internal Instruction = { Run: Bindings -> View[] -> View -> unit; Reads: int[]; Writes: int }

/// Expressions in running order. Equal ones are computed once, and a buffer is reused once nothing reads it.
type internal Program =
    {
        Instructions: Instruction[]
        Buffers: (int * Extent)[]
        Results: int[]
        /// So many instructions at the start read only the parameters, and what others read of them is never overwritten.
        Prelude: int
    }

/// A program's buffers in memory, for so many points and pairs. The next run of the same takes it as it is.
type private Frame =
    {
        Owner: Program
        Sizes: struct (int * int)
        Arena: float[]
        Views: View[]
        Operands: View[][]
        Outcome: View[]
        /// The parameters' values for which the prelude has run.
        mutable Prepared: obj
    }

/// Compiles and runs programs.
[<RequireQualifiedAccess>]
module internal Program =
    /// The distinct operations with the indices of their inputs, and the index of each root.
    let private distinct (roots: Expr[]) : (Expr * int[])[] * int[] =
        let indexOf, known = Dictionary<Expr, int>(), Dictionary<Node * int[], int> HashIdentity.Structural
        let steps = ResizeArray()

        for expr in Expr.sorted roots do
            let inputs = expr.Inputs |> Array.map (fun input -> indexOf[input])

            if known.TryAdd((expr.Node, inputs), steps.Count) then
                steps.Add(expr, inputs)

            indexOf[expr] <- known[(expr.Node, inputs)]

        steps.ToArray(), roots |> Array.map (fun root -> indexOf[root])

    let private layOut
        (operation: Expr -> int[] -> Bindings -> View[] -> View -> unit)
        (steps: (Expr * int[])[], results: int[])
        : Program =
        let lastRead = Array.zeroCreate<int> steps.Length

        steps
        |> Array.iteri (fun index (_, inputs) -> inputs |> Array.iter (fun input -> lastRead[input] <- index))

        results |> Array.iter (fun result -> lastRead[result] <- Int32.MaxValue)
        let buffers, free, bufferOf = ResizeArray(), ResizeArray<int>(), Array.zeroCreate<int> steps.Length

        let allocate (shape: int * Extent) =
            match free.FindLastIndex(fun buffer -> buffers[buffer] = shape) with
            | -1 ->
                buffers.Add shape
                buffers.Count - 1
            | place ->
                let buffer = free[place]
                free.RemoveAt place
                buffer

        let instruction (index: int) (expr: Expr, inputs: int[]) =
            let release () =
                for input in Array.distinct inputs do
                    if lastRead[input] = index then
                        free.Add bufferOf[input]

            let inPlace = expr.Node.IsMap || expr.Node.IsZip

            if inPlace then
                release ()

            bufferOf[index] <- allocate (expr.Rows, expr.Extent)

            if not inPlace then
                release ()

            { Run = operation expr inputs
              Reads = inputs |> Array.map (Array.get bufferOf)
              Writes = bufferOf[index] }

        let instructions = Array.mapi instruction steps

        { Instructions = instructions
          Buffers = buffers.ToArray()
          Results = results |> Array.map (Array.get bufferOf)
          Prelude = 0 }

    let private plain (expr: Expr) (_: int[]) : Bindings -> View[] -> View -> unit = (Operations.ofNode expr.Node).Value

    let compile (roots: Expr seq) : Program = layOut plain (distinct (Array.ofSeq roots))

    /// The steps that the results need.
    let private needed (steps: (Expr * int[])[], results: int[]) : (Expr * int[])[] * int[] =
        let isNeeded = Array.init steps.Length (fun index -> Array.contains index results)

        for index in steps.Length - 1 .. -1 .. 0 do
            if isNeeded[index] then
                snd steps[index] |> Array.iter (fun input -> isNeeded[input] <- true)

        let renumber =
            Array.map (Array.get (isNeeded |> Array.scan (fun count kept -> if kept then count + 1 else count) 0))

        [| for kept, (expr, inputs) in Array.zip isNeeded steps do
               if kept then
                   expr, renumber inputs |],
        renumber results

    /// The same with each network as one operation in float32.
    let compileRounded (roots: Expr seq) : Program =
        let steps, results = distinct (Array.ofSeq roots)
        let kept = needed (Networks.gather steps, results)

        kept
        |> layOut (fun expr inputs ->
            Networks.tryOperation (fst kept) expr inputs |> Option.defaultWith (fun () -> plain expr inputs))

    /// Working memory is pinned, so that buffers can start on cache lines, and kept for reuse up to this length.
    [<Literal>]
    let private KeptLength = 4_000_000

    let private frames: ConcurrentBag<Frame> = ConcurrentBag()

    let private allocate (length: int64) : float[] =
        if length > KeptLength then
            requireMemory "Evaluating the model" (8.0 * float length) "Use fewer stations at a time."

        if length > int64 Array.MaxLength then
            refuse "Evaluating the model would take more than 16 GB. Use fewer stations at a time."

        GC.AllocateUninitializedArray<float>(int length, true)

    /// Lays the buffers out in the spare memory, if that is long enough.
    let private frameOf (bindings: Bindings) (program: Program) (spare: float[]) : Frame =
        let lengthOf (rows: int, extent: Extent) =
            (int64 rows * int64 (Bindings.columns bindings extent) + 7L) &&& ~~~7L

        let length = 8L + Array.sumBy lengthOf program.Buffers
        let arena = if spare.LongLength >= length then spare else allocate length
        let views = Array.zeroCreate program.Buffers.Length
        let mutable start = int (-(int64 (Marshal.UnsafeAddrOfPinnedArrayElement(arena, 0))) &&& 63L) / 8

        for index in 0 .. views.Length - 1 do
            let rows, extent = program.Buffers[index]
            views[index] <- View(arena, start, rows, Bindings.columns bindings extent)
            start <- start + int (lengthOf program.Buffers[index])

        let viewsOf (buffers: int[]) =
            let chosen = Array.zeroCreate buffers.Length

            for index in 0 .. buffers.Length - 1 do
                chosen[index] <- views[buffers[index]]

            chosen

        { Owner = program
          Sizes = struct (bindings.Pairs.Points, bindings.Pairs.Length)
          Arena = arena
          Views = views
          Operands = program.Instructions |> Array.map (fun instruction -> viewsOf instruction.Reads)
          Outcome = viewsOf program.Results
          Prepared = null }

    /// Hands the results to a function, which must not keep them.
    let run (bindings: Bindings) (program: Program) (consume: View[] -> 'Result) : 'Result =
        let frame =
            match frames.TryTake() with
            | true, last when
                obj.ReferenceEquals(last.Owner, program)
                && last.Sizes = struct (bindings.Pairs.Points, bindings.Pairs.Length)
                ->
                last
            | true, last -> frameOf bindings program last.Arena
            | _ -> frameOf bindings program [||]

        let first = if obj.ReferenceEquals(frame.Prepared, bindings.Values) then program.Prelude else 0
        frame.Prepared <- bindings.Values

        for index in first .. program.Instructions.Length - 1 do
            let instruction = program.Instructions[index]
            instruction.Run bindings frame.Operands[index] frame.Views[instruction.Writes]

        let result = consume frame.Outcome

        if frame.Arena.Length <= KeptLength then
            frames.Add frame

        result

    let private copies (views: View[]) : float[][] = views |> Array.map (fun view -> view.ToArray())

    let evaluate (bindings: Bindings) (program: Program) : float[][] = run bindings program copies

    /// Each result at every point, computed in blocks that fit the cache. The results have one column a point.
    let tabulate (threads: int) (scaling: Map<string, Scaling>) (points: Points) (program: Program) : float[][] =
        let tables =
            program.Results
            |> Array.map (fun buffer -> Array.zeroCreate (fst program.Buffers[buffer] * points.Count))

        Work.blocks threads 256 points.Count (fun start count ->
            run (Bindings.range scaling start count points) program (fun views ->
                for index in 0 .. views.Length - 1 do
                    for row in 0 .. views[index].Rows - 1 do
                        views[index].Row(row).CopyTo(Span(tables[index], row * points.Count + start, count))))

        tables

    /// The values of an expression that reads no column.
    let constant (expr: Expr) : float[] = (evaluate (Bindings.whole Map.empty (Points.wrap [])) (compile [ expr ]))[0]

    /// Compiles a program that will run many times. Its element-by-element steps are fused into loops, and what reads only the
    /// parameters is not worked out again while the bindings' Values stay the same object.
    let compileFused (roots: Expr seq) : Program =
        let roots = Array.ofSeq roots
        let varying = Expr.dependents (fun expr -> expr.Extent <> Once) roots
        let isFixed (expr: Expr) = expr.Extent = Once && not (varying.Contains expr)

        let kept =
            Expr.sorted roots |> Array.filter (isFixed >> not) |> Array.collect _.Inputs |> Array.filter isFixed

        let fused, loops =
            distinct (Array.append roots kept) |> Fusion.recomputeScaled |> needed |> Fusion.apply isFixed

        let steps, results = needed fused

        let program =
            layOut
                (fun expr inputs -> if loops.ContainsKey expr then loops[expr] else plain expr inputs)
                (steps, results)

        { program with
            Results = Array.take roots.Length program.Results
            Prelude = steps |> Array.takeWhile (fst >> isFixed) |> Array.length }
