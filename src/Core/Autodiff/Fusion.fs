namespace SwaGp.Core

open System
open System.Collections.Generic
open SwaGp.Compute

/// Gathers a program's element-by-element steps of one shape into loops, whose inner values never reach memory.
[<RequireQualifiedAccess>]
module internal Fusion =
    /// An operation, with the indices of its inputs among the steps before it.
    type Step = Expr * int[]

    let private isElementwise (expr: Expr) : bool = (expr.Node.IsMap || expr.Node.IsZip) && expr.Extent <> Once

    let private opOf (expr: Expr) : Op =
        match expr.Node with
        | Node.Map op
        | Node.Zip op -> op
        | _ -> invalidOp "Only maps and zips are fused."

    /// A sum over the columns of a loop's value is taken in that loop.
    let private isLoopSum (expr: Expr) : bool = expr.Node.IsSumColumns && isElementwise expr.Inputs[0]

    /// A number times a matrix of pairs is quicker to work out again after the likelihood than to keep for the pullbacks.
    let recomputeScaled (steps: Step[], results: int[]) : Step[] * int[] =
        let turn =
            steps |> Array.tryFindIndex (fun (expr, _) -> expr.Node.IsLikelihood) |> Option.defaultValue 0

        let rewritten, places, copies =
            ResizeArray<Step>(), Array.zeroCreate<int> steps.Length, Dictionary<int, int>()

        let isScaled (expr: Expr) =
            expr.Node = Node.Zip Op.Multiply
            && expr.Extent = EachPair
            && expr.Inputs |> Array.exists _.Extent.IsOnce

        let copyOf (index: int) =
            if copies.TryAdd(index, rewritten.Count) then
                let expr, reads = rewritten[places[index]]
                rewritten.Add(Expr.create expr.Node expr.Inputs, reads)

            copies[index]

        for index, (expr, reads) in Array.indexed steps do
            let isCopied (read: int) = read < turn && index > turn && isElementwise expr && isScaled (fst steps[read])
            let reads = reads |> Array.map (fun read -> if isCopied read then copyOf read else places[read])
            places[index] <- rewritten.Count
            rewritten.Add(expr, reads)

        rewritten.ToArray(), Array.map (Array.get places) results

    /// The steps in groups, in running order. They are placed from the last backwards, so that a step joins those that read it.
    /// Steps on pairs wait until nothing else can be placed, which makes their loops long.
    let private groups (exprs: Expr[]) (readers: int list[]) : int list list =
        let isPlaced, isJoined = Array.create exprs.Length false, Array.create exprs.Length false

        // A loop cannot read a sum that it takes itself.
        let isSettled (reader: int) =
            if isLoopSum exprs[reader] then
                List.forall (Array.get isPlaced) readers[reader]
            else
                isJoined[reader]

        let isReady (index: int) =
            not isJoined[index] && not (isLoopSum exprs[index]) && List.forall isSettled readers[index]

        let isOnPairs (index: int) = isElementwise exprs[index] && exprs[index].Extent = EachPair

        let grow (last: int) =
            let mutable members, cost = [], 0

            for index in last .. -1 .. 0 do
                let expr = exprs[index]

                if isElementwise expr && expr.Rows = exprs[last].Rows && expr.Extent = exprs[last].Extent then
                    // Wide values that have nothing to do with each other would only share the cache.
                    let isWanted =
                        index = last || expr.Rows = 1 || readers[index] |> List.exists (fun r -> not isPlaced[r])

                    if isWanted && isReady index && cost + FusedLoop.Cost(opOf expr) <= FusedLoop.MostCost then
                        isJoined[index] <- true
                        members <- index :: members
                        cost <- cost + FusedLoop.Cost(opOf expr)

            members
            @ (members |> List.collect (Array.get readers) |> List.filter (Array.get exprs >> isLoopSum))

        let indices = Array.init exprs.Length id

        let rec place (later: int list list) =
            indices
            |> Array.tryFindBack (fun index -> isReady index && not (isOnPairs index))
            |> Option.orElseWith (fun () -> Array.tryFindBack isReady indices)
            |> function
                | None -> later
                | Some last ->
                    let group = if isElementwise exprs[last] then grow last else [ last ]

                    for index in group do
                        isJoined[index] <- true
                        isPlaced[index] <- true

                    place (group :: later)

        place []

    let private plan (steps: Step[]) (group: int list) (inputs: int[]) (outputs: int[]) : LoopPlan =
        let operations = group |> List.filter (fun index -> isElementwise (fst steps[index])) |> Array.ofList
        let values = Array.append inputs operations
        let valueOf (index: int) = Array.IndexOf(values, index)

        let varies (expr: Expr, _: int[]) =
            (if expr.Rows = (fst steps[group.Head]).Rows && (expr.Rows > 1 || expr.Extent <> Once) then
                 Varies.ByRow
             else
                 Varies.Never)
            ||| (if expr.Extent = Once then Varies.Never else Varies.ByColumn)

        let step (expr: Expr, reads: int[]) = LoopStep(opOf expr, valueOf reads[0], valueOf (Array.last reads))

        let output (index: int) =
            match steps[index] with
            | { Node = Node.SumColumns }, reads -> LoopOutput(valueOf reads[0], true)
            | _ -> LoopOutput(valueOf index, false)

        LoopPlan(
            Array.map (Array.get steps >> varies) inputs,
            Array.map (Array.get steps >> step) operations,
            Array.map output outputs
        )

    /// A loop's instruction writes its last output, and is handed the others after its inputs.
    let private instruction (shape: Expr) (loop: FusedLoop) : Bindings -> View[] -> View -> unit =
        fun bindings views result ->
            let starts = Array.zeroCreate (views.Length + 1)

            for index in 0 .. views.Length - 1 do
                starts[index] <- views[index].Start

            starts[views.Length] <- result.Start
            loop.Run(Span result.Data, ReadOnlySpan starts, shape.Rows, Bindings.columns bindings shape.Extent)

    /// The new steps and results, and how each expression that a loop gives is run. Steps that pass the test come first.
    let apply
        (isFirst: Expr -> bool)
        (steps: Step[], results: int[])
        : (Step[] * int[]) * IDictionary<Expr, Bindings -> View[] -> View -> unit> =
        let readers = Array.create steps.Length []

        for index, (_, reads) in Array.indexed steps do
            for read in Array.distinct reads do
                readers[read] <- index :: readers[read]

        let fused, places, runs = ResizeArray<Step>(), Array.zeroCreate<int> steps.Length, Dictionary()

        let add (index: int) (reads: int[]) =
            places[index] <- fused.Count
            fused.Add(fst steps[index], Array.map (Array.get places) reads)

        // The likelihood's adjoint by pair begins its result, so a loop reads it there.
        let source (index: int) =
            match steps[index] with
            | { Node = Node.Part 0 }, reads -> reads[0]
            | _ -> index

        let first, later =
            groups (Array.map fst steps) readers
            |> List.partition (fun group -> isFirst (fst steps[group.Head]))

        for group in first @ later do
            match group with
            | [ only ] -> add only (snd steps[only])
            | _ ->
                let isOutside (index: int) = not (List.contains index group)

                let inputs =
                    group |> Seq.collect (Array.get steps >> snd) |> Seq.filter isOutside |> Seq.distinct |> Array.ofSeq

                // A stored value comes last, where it may take the place of an input.
                let outputs =
                    group
                    |> List.filter (fun index -> Array.contains index results || List.exists isOutside readers[index])
                    |> List.sortBy (fun index -> isElementwise (fst steps[index]))
                    |> Array.ofList

                let others, last = outputs[.. outputs.Length - 2], Array.last outputs

                for other in others do
                    add other [||]
                    runs[fst steps[other]] <- fun _ _ _ -> ()

                add last (Array.append (Array.map source inputs) others)

                runs[fst steps[last]] <-
                    instruction (fst steps[group.Head]) (FusedLoop.Of(plan steps group inputs outputs))

        (fused.ToArray(), Array.map (Array.get places) results), runs
