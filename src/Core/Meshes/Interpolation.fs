namespace SwaGp.Core

open System
open System.Buffers
open SwaGp.Compute

/// Interpolation in space and time.
[<RequireQualifiedAccess>]
module internal Interpolation =
    /// The longest interval between two model times, in hours, that is not a gap.
    [<Literal>]
    let LongestStep = 6.0

    let inline between (first: float) (second: float) (fraction: float) : float = first + fraction * (second - first)

    /// The step at or before a time, and the fraction of the way to the next; the step is −1 outside and in a gap.
    /// A gap is an interval that is longer than those on both sides of it, or than the longest step.
    let bracket (time: float) (times: float[]) : struct (int * float) =
        let found = Array.BinarySearch(times, time + Time.tolerance)
        let step = if found >= 0 then found else ~~~found - 1

        let interval index =
            if index >= 0 && index + 1 < times.Length then times[index + 1] - times[index] else 0.0

        let beside = max (interval (step - 1)) (interval (step + 1))
        let longest = if beside > 0.0 then min beside LongestStep else LongestStep

        if step >= 0 && time - times[step] <= Time.tolerance then struct (step, 0.0)
        elif interval step = 0.0 || interval step > 1.01 * longest then struct (-1, 0.0)
        else struct (step, (time - times[step]) / interval step)

    /// One row of a separable bilinear interpolation: `fraction` of the way from one row of nodes to the next, and for
    /// each result `fractions` of the way from its node in `lefts` to the next.
    let alongRow
        (upper: float[])
        (lower: float[])
        (fraction: float)
        (lefts: int[])
        (fractions: float[])
        (results: Span<float>)
        : unit =
        let mutable node = -1
        let mutable left = 0.0
        let mutable right = 0.0

        for index in 0 .. results.Length - 1 do
            if lefts[index] <> node then
                node <- lefts[index]
                left <- between upper[node] lower[node] fraction
                right <- between upper[node + 1] lower[node + 1] fraction

            results[index] <- between left right fractions[index]

/// The weights of places on a mesh, which serve every variable and time. Consecutive places between the same nodes are
/// one run, which on a grid is tens of cells.
[<Sealed>]
type internal MeshWeights(mesh: Mesh, xs: float[], ys: float[]) =
    let across, down =
        GC.AllocateUninitializedArray<float> xs.Length, GC.AllocateUninitializedArray<float> xs.Length

    let starts, corners = ResizeArray<int>(), ResizeArray<Stencil>()

    do
        let stencils = ArrayPool<Stencil>.Shared.Rent xs.Length
        mesh.Place(xs, ys, stencils)

        for index in 0 .. xs.Length - 1 do
            let at = &stencils[index]
            let last = &stencils[max 0 (index - 1)]
            across[index] <- at.S
            down[index] <- at.T

            if
                index = 0
                || at.Node <> last.Node
                || at.Right <> last.Right
                || at.Down <> last.Down
                || at.Far <> last.Far
            then
                starts.Add index
                corners.Add at

        starts.Add xs.Length
        ArrayPool<Stencil>.Shared.Return stencils

    let runOf (place: int) : int =
        let found = starts.BinarySearch place
        if found >= 0 then found else ~~~found - 1

    let bilinear (values: float[]) (first: int) (results: Span<float>) : unit =
        for run in runOf first .. runOf (first + results.Length - 1) do
            let start, at = max first starts[run], corners[run]
            let part = results.Slice(start - first, min (first + results.Length) starts[run + 1] - start)

            if at.Node < 0 then
                part.Fill nan
            else
                let a, b = values[at.Node], values[at.Node + at.Right]
                let c, d = values[at.Node + at.Down], values[at.Node + at.Far]
                let s = ReadOnlySpan(across, start, part.Length)
                Stretch.Bilinear(a, b, c, d, s, ReadOnlySpan(down, start, part.Length), part)

    member _.IsInside(index: int) : bool = corners[runOf index].Node >= 0

    /// Visits every node that some places use, at least once.
    member _.VisitNodes(first: int, length: int, visit: int -> unit) : unit =
        for run in runOf first .. runOf (first + length - 1) do
            let at = corners[run]

            if at.Node >= 0 then
                visit at.Node
                visit (at.Node + at.Right)
                visit (at.Node + at.Down)
                visit (at.Node + at.Far)

    /// Bilinear in space, and `fraction` of the way from the earlier field to the later, at the places from `first` on.
    member _.Sample(earlier: float[], later: float[], fraction: float, first: int, results: Span<float>) : unit =
        bilinear earlier first results

        if fraction <> 0.0 then
            let next = GC.AllocateUninitializedArray<float> results.Length
            bilinear later first (Span next)

            for index in 0 .. results.Length - 1 do
                results[index] <- Interpolation.between results[index] next[index] fraction
