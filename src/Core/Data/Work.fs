namespace SwaGp.Core

open System
open System.Runtime.CompilerServices
open System.Runtime.ExceptionServices
open System.Threading
open System.Threading.Tasks

/// Shares independent jobs between threads. No result depends on who did which.
module internal Work =
    let allThreads: int = Environment.ProcessorCount

    let requireThreads (threads: int) : unit = requireRange "The number of threads" 1 4096 threads

    let iterate (threads: int) (count: int) (job: int -> unit) : unit =
        if threads <= 1 || count <= 1 then
            for index in 0 .. count - 1 do
                job index
        else
            let taken = ref -1

            let work (_: int) =
                try
                    let mutable index = Interlocked.Increment &taken.contents

                    while index < count do
                        job index
                        index <- Interlocked.Increment &taken.contents
                finally
                    // After a failure, the others stop too.
                    taken.Value <- count

            try
                Parallel.For(0, min threads count, work) |> ignore
            with :? AggregateException as errors ->
                ExceptionDispatchInfo.Throw errors.InnerExceptions[0]

    let map (threads: int) (job: 'Item -> 'Result) (items: 'Item[]) : 'Result[] =
        let results = Array.zeroCreate items.Length
        iterate threads items.Length (fun index -> results[index] <- job items[index])
        results

    /// Calls `job start length` for consecutive blocks that cover 0 to count.
    let blocks (threads: int) (size: int) (count: int) (job: int -> int -> unit) : unit =
        iterate threads ((count + size - 1) / size) (fun block -> job (block * size) (min size (count - block * size)))

    /// At most so many of the items, at equal steps from the first.
    let evenly (most: int) (items: 'Item[]) : 'Item[] =
        let count = min most items.Length
        Array.init count (fun index -> items[int (int64 index * int64 items.Length / int64 count)])

    /// Computes a pure function once for each object, and forgets the result with the object.
    let memoise<'Key, 'Value when 'Key: not struct and 'Value: not struct> (compute: 'Key -> 'Value) : 'Key -> 'Value =
        let table = ConditionalWeakTable<'Key, 'Value>()
        let create = ConditionalWeakTable<'Key, 'Value>.CreateValueCallback compute
        fun key -> table.GetValue(key, create)
