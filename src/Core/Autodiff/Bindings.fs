namespace SwaGp.Core

open System
open SwaGp.Compute

/// How a predictor is standardised: (x − Centre) / Scale.
[<Struct>]
type internal Standard = { Centre: float; Scale: float }

/// What training has seen of a predictor. Files of format 1 hold no range.
type internal Scaling = { Standard: Standard option; Range: (float * float) option }

/// A row-major matrix inside a larger array.
[<Struct>]
type internal View(data: float[], start: int, rows: int, columns: int) =
    member _.Data: float[] = data
    member _.Start: int = start
    member _.Rows: int = rows
    member _.Columns: int = columns
    member _.Span: Span<float> = Span(data, start, rows * columns)
    member _.Memory: Memory<float> = Memory(data, start, rows * columns)

    /// A single row stands for every row.
    member _.Row(row: int) : Span<float> = Span(data, start + (if rows = 1 then 0 else row * columns), columns)

    member _.Reshape(height: int, width: int) : View = View(data, start, height, width)
    member _.ToArray() : float[] = Array.sub data start (rows * columns)

/// Which of the points an evaluation sees.
type internal Selection =
    | Range of start: int * count: int
    | Chosen of int[]

/// All that the leaves of an expression read.
type internal Bindings =
    { Points: Points
      Selection: Selection
      Pairs: PairLayout
      Scaling: Map<string, Scaling>
      Values: Parameter -> float[]
      OnJitter: unit -> unit }

[<RequireQualifiedAccess>]
module internal Bindings =
    /// Some consecutive points, each paired with itself.
    let range (scaling: Map<string, Scaling>) (start: int) (count: int) (points: Points) : Bindings =
        { Points = points
          Selection = Range(start, count)
          Pairs = PairLayout.Diagonal count
          Scaling = scaling
          Values = _.Values
          OnJitter = ignore }

    let whole (scaling: Map<string, Scaling>) (points: Points) : Bindings = range scaling 0 points.Count points

    let columns (bindings: Bindings) (extent: Extent) : int =
        match extent with
        | Once -> 1
        | EachPoint -> bindings.Pairs.Points
        | EachPair -> bindings.Pairs.Length
        | Fused -> bindings.Pairs.Length + 2 * bindings.Pairs.Points + 1

    let readColumn (name: string) (scaled: bool) (clamped: bool) (bindings: Bindings) (target: View) : unit =
        let source, seen = Points.view name bindings.Points, bindings.Scaling.TryFind name

        let least, most =
            match seen with
            | Some { Range = Some range } when clamped -> range
            | _ -> -infinity, infinity

        let standard =
            match seen with
            | Some { Standard = Some standard } when scaled -> standard
            | _ -> { Centre = 0.0; Scale = 1.0 }

        let values =
            match bindings.Selection with
            | Range(start, count) -> Span(source, start, count)
            | Chosen indices ->
                let span = target.Span

                for index in 0 .. indices.Length - 1 do
                    span[index] <- source[indices[index]]

                span

        Standardising.Apply(values, least, most, standard.Centre, 1.0 / standard.Scale, target.Span)
