/// Which cells each descriptor looks at, and with what weights, as in MeteoSwiss's topo-descriptors.
/// `round` sends halves to the even integer, and the definitions depend on that.
module internal SwaGp.Core.Stencils

open System
open SwaGp.Compute

/// The odd number of cells nearest to a scale.
let windowCells (cellSize: float) (scale: float) : int = 2 * int (round ((scale / cellSize - 1.0) / 2.0)) + 1

/// How far a disc of this diameter reaches to each side, 0, 1, … rows from its centre. Under five cells it is a square.
let discHalfWidths (cells: int) : int[] =
    let radius = cells / 2
    Array.init (radius + 1) (fun row -> if cells < 5 then radius else int (sqrt (float (radius * radius - row * row))))

/// The weights that smooth a slope along its direction and across it: a Gaussian with σ = cells / 4, cut at 4σ,
/// or Sobel's where σ ≤ 1.
let slopeWeights (cells: int) : float32[] * float32[] =
    let sigma = float cells / 4.0

    if sigma <= 1.0 then
        [| 1.0f |], [| 0.25f; 0.5f; 0.25f |]
    else
        let bell = [| for k in -cells .. cells -> exp (-0.5 * (float k / sigma) ** 2.0) |]
        let total = Array.sum bell
        let weights = bell |> Array.map (fun weight -> float32 (weight / total))
        weights, weights

/// Sx looks out from the height of an anemometer.
[<Literal>]
let private EyeHeight = 10.0f

/// The cells that 15 rays cross, spread over 10° about an azimuth, without the centre and the rays' ends.
/// The steps are signed metres per column and per row.
let upwind (dx: float, dy: float) (radius: float) (azimuth: float) : Fan =
    let cellSize = (abs dx + abs dy) / 2.0
    // Adding the half width of the reference's window decides which way halves round.
    let half = floor (ceil (2.0 * radius / cellSize + 1.0) / 2.0)

    let ray (index: int) =
        let angle = Double.DegreesToRadians(azimuth - 5.0 + 10.0 * float index / 14.0)
        let endRow, endColumn = round (radius / dy * cos angle), round (radius / dx * sin angle)
        let length = max (abs endRow) (abs endColumn)
        let back (last: float) (steps: int) = int (round (half + last - float steps * last / length) - half)
        Array.init (max 0 (int length - 1)) (fun step -> back endRow (step + 1), back endColumn (step + 1))

    let cells = Array.init 15 ray |> Array.concat |> Array.distinct |> Array.sort
    let nearness (row: int, column: int) = float32 (1.0 / Double.Hypot(float row * dy, float column * dx))
    Fan(Array.map fst cells, Array.map snd cells, Array.map nearness cells, EyeHeight)

/// Wind directions fall into sectors this many degrees apart.
[<Literal>]
let SectorWidth = 5

[<Literal>]
let Sectors = 72

/// ⌊(⌊direction⌋ + 2) / 5⌋, so 3° up to 8° is sector 1; −1 for a missing direction.
let sector (direction: float) : int =
    if Double.IsFinite direction then
        let turned =
            if direction >= 0.0 && direction < 360.0 then
                direction
            else
                (direction % 360.0 + 360.0) % 360.0

        (int turned + 2) / SectorWidth % Sectors
    else
        -1

let sectors (directions: float[]) : sbyte[] = Array.map (fun direction -> sbyte (sector direction)) directions

/// The sectors of `Wind.direction u v + turn`. A wind keeps the sector of the last one that was worked out while it has
/// provably not left it: the angle between two winds is at most their cross product over their dot product.
let windSectors (us: float[]) (vs: float[]) (turns: float[]) : sbyte[] =
    let found = GC.AllocateUninitializedArray<sbyte> us.Length
    let mutable known = 0
    let mutable margin = 0.0

    for index in 0 .. found.Length - 1 do
        let u, v, knownU, knownV = us[index], vs[index], us[known], vs[known]
        let room = (margin - abs (turns[index] - turns[known])) * (Math.PI / 180.0)
        let dot = knownU * u + knownV * v

        if room > 0.0 && dot > 1e-100 && dot < 1e100 && abs (knownU * v - knownV * u) < room * dot then
            found[index] <- found[known]
        else
            let direction = Wind.direction u v + turns[index]
            let place = (direction + 2.0) / float SectorWidth
            found[index] <- sbyte (sector direction)
            known <- index
            margin <- float SectorWidth * abs (place - round place) - 1e-9

    found

/// The WGS 84 ellipsoid: its equatorial radius in metres, and its eccentricity squared.
[<Literal>]
let Radius = 6378137.0

[<Literal>]
let Eccentricity2 = 0.00669437999014

/// Metres per degree of longitude and of latitude on the WGS 84 ellipsoid.
let metresPerDegree (latitude: float) : float * float =
    let angle = Double.DegreesToRadians latitude
    let w = sqrt (1.0 - Eccentricity2 * sin angle ** 2.0)
    let degree = Radius * Math.PI / 180.0
    degree * cos angle / w, degree * (1.0 - Eccentricity2) / w ** 3.0
