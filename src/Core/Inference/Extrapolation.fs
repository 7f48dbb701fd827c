namespace SwaGp.Core

open System
open SwaGp.Compute

/// One predictor's values that lie well outside what training saw.
[<Sealed>]
type Excursion internal (predictor: string, count: int64, trained: (float * float) option, least: float, most: float) =
    /// Its name.
    member _.Predictor: string = predictor
    /// The points at which it lies outside.
    member _.Count: int64 = count
    /// Its least and most value in training. A model file of format 1 does not hold them.
    member _.Trained: (float * float) option = trained
    /// The least of the values outside.
    member _.Least: float = least
    /// The most of the values outside.
    member _.Most: float = most

/// Where a model is asked about what it has never seen.
[<Sealed>]
type Extrapolation internal (count: int64, total: int64, excursions: Excursion list) =
    /// The points at which any predictor lies well outside its training range.
    member _.Count: int64 = count
    /// The points that were looked at.
    member _.Total: int64 = total
    /// The predictors that lie outside, the most frequent first.
    member val Excursions: Excursion list = excursions |> List.sortBy (fun each -> -each.Count, each.Predictor)

/// Finds predictors that lie well outside a model's training range: by more than half of its width, or a fifth for a
/// weather model's values. Stations sample the ground sparsely, so some cells are always a little beyond them.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Extrapolation =
    /// A file of format 1 has only a mean and a deviation. So many deviations from the mean then count as well outside.
    [<Literal>]
    let private Deviations = 6.0

    let private bounds (name: string) (seen: Scaling) : (float * float) option =
        match seen.Range, seen.Standard with
        | Some(least, most), _ ->
            let share = if name.StartsWith("nwp_", StringComparison.Ordinal) then 0.2 else 0.5
            let margin = share * (most - least) + 1e-9 * max (abs least) (abs most)
            Some(least - margin, most + margin)
        | None, Some standard ->
            Some(standard.Centre - Deviations * standard.Scale, standard.Centre + Deviations * standard.Scale)
        | None, None -> None

    /// Times run on, and a forecast allows for the number of its members.
    let private runsOn (name: string) : bool =
        name = Time.Column || name = Time.RunColumn || name.EndsWith("_members", StringComparison.Ordinal)

    /// No points.
    let none: Extrapolation = Extrapolation(0L, 0L, [])

    /// Looks at the model's predictors at the points. Times do not count, nor does a missing value.
    let find (points: Points) (gp: Gp) : Extrapolation =
        let isOutside = Array.zeroCreate<bool> points.Count

        let scan (name: string) (values: float[]) (lower: float, upper: float) =
            let mutable count, least, most = 0L, infinity, -infinity

            if Stretch.Leaves(values, lower, upper) then
                for index in 0 .. values.Length - 1 do
                    if values[index] < lower || values[index] > upper then
                        isOutside[index] <- true
                        count <- count + 1L
                        least <- min least values[index]
                        most <- max most values[index]

            if count > 0L then
                Some(Excursion(name, count, gp.Scaling[name].Range, least, most))
            else
                None

        let excursions =
            [ for name in (Model.formulas gp).Predictors do
                  if points.Count > 0 && not (runsOn name) && Points.has name points then
                      let limits = gp.Scaling.TryFind name |> Option.bind (bounds name)
                      yield! limits |> Option.bind (scan name (Points.view name points)) |> Option.toList ]

        Extrapolation(int64 (MemoryExtensions.Count(ReadOnlySpan isOutside, true)), int64 points.Count, excursions)

    /// The findings of two sets of points together.
    let combine (first: Extrapolation) (second: Extrapolation) : Extrapolation =
        let join (name: string, parts: Excursion list) =
            let least, most = parts |> List.map _.Least |> List.min, parts |> List.map _.Most |> List.max
            Excursion(name, List.sumBy (fun (part: Excursion) -> part.Count) parts, parts.Head.Trained, least, most)

        let excursions = first.Excursions @ second.Excursions |> List.groupBy _.Predictor |> List.map join
        Extrapolation(first.Count + second.Count, first.Total + second.Total, excursions)

    /// What to tell a user, if anything, of points that are called `what`, such as "cells".
    let notice (what: string) (found: Extrapolation) : string option =
        let describe (each: Excursion) =
            let reach =
                match each.Trained with
                | Some(least, most) ->
                    let extreme = if least - each.Least > each.Most - most then each.Least else each.Most
                    $"it reaches %.4g{extreme}, and training saw %.4g{least} to %.4g{most}"
                | None ->
                    $"from %.4g{each.Least} to %.4g{each.Most}, over %g{Deviations} deviations from its training mean"

            $"{each.Predictor} at {each.Count} ({reach})"

        if found.Count = 0L then
            None
        else
            let causes = String.Join("; ", List.map describe found.Excursions)

            Some
                $"{found.Count} of {found.Total} {what} have predictors well outside the training range, so the result there is an extrapolation: {causes}."
