namespace SwaGp.Core

open System
open System.Collections.Concurrent
open SwaGp.Compute

/// Heights that are all in memory, or that are read by windows (left, top, width, height) where they are sampled.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Heights =
    | Whole of float32[]
    | Windows of Func<int, int, int, int, float32[]>

/// Heights on a grid, and the descriptors derived from them. Each layer is computed when first needed, and once.
/// Safe to use from many threads.
[<Sealed>]
type Terrain internal (grid: Grid, heights: Heights, steps: (float * float)[], threads: int) =
    let whole (values: float32[]) =
        if values.Length <> grid.Count then
            refuse $"There are {values.Length} heights for a grid of {grid.Columns} x {grid.Rows} cells."

        Surface(values, grid.Columns, grid.Rows)

    let surface, read =
        match heights with
        | Heights.Whole values -> let all = whole values in Lazy<Surface>(all), Func<_, _> all.Cut
        | Heights.Windows read ->
            lazy (whole (read.Invoke(0, 0, grid.Columns, grid.Rows))),
            Func<_, _>(fun (window: SurfaceTile) -> read.Invoke(window.Left, window.Top, window.Width, window.Height))

    /// The grid of the heights.
    member _.Grid: Grid = grid

    /// The mean of a cell's two sides in metres, in the middle row.
    member val CellSize: float = (let dx, dy = steps[grid.Rows / 2] in (abs dx + abs dy) / 2.0)

    member internal _.Heights: Heights = heights
    member internal _.Surface: Surface = surface.Value
    member val internal Tiles: TiledSurface = TiledSurface(grid.Columns, grid.Rows, read)

    /// For each row, the signed metres to the next column and to the next row.
    member internal _.Steps: (float * float)[] = steps

    member internal _.Threads: int = threads
    member val internal Layers = ConcurrentDictionary<Descriptor, Lazy<float32[]>>()
    member val internal Fans = ConcurrentDictionary<struct (float * float * float * float), Fan>()

/// Derives descriptors from heights. NaN stands for a missing value; at edges and holes the cells that exist are used.
[<RequireQualifiedAccess>]
module Terrain =
    /// The widest scale, in cells.
    [<Literal>]
    let MaxScaleCells = 10_000

    /// Takes the heights as they are, with the metres per unit of x and of y at any y.
    let internal wrap (metresPerUnit: Func<float, float * float>) (grid: Grid) (heights: Heights) : Terrain =
        let step (row: int) =
            let east, north = metresPerUnit.Invoke(grid.Y row)
            east * grid.Dx, north * grid.Dy

        Terrain(grid, heights, Array.init grid.Rows step, Environment.ProcessorCount)

    let internal wrapDegrees (grid: Grid) (heights: Heights) : Terrain =
        let furthest = max (abs grid.Y0) (abs (grid.Y(grid.Rows - 1)))

        if furthest > 90.0 + 1e-6 then
            refuse $"The grid is said to be in degrees, but reaches latitude %.10g{furthest}. Give its true system."

        // Cells have no width at a pole.
        wrap (Func<_, _>(fun latitude -> Stencils.metresPerDegree (Math.Clamp(latitude, -89.0, 89.0)))) grid heights

    let private finiteCopy (heights: float32[]) : Heights =
        Heights.Whole(heights |> Array.map (fun height -> if Single.IsFinite height then height else nanf))

    /// Heights in metres, row by row, on a grid in metres. The array is copied.
    let create (grid: Grid) (heights: float32[]) : Terrain =
        wrap (Func<_, _>(fun _ -> 1.0, 1.0)) grid (finiteCopy heights)

    /// Heights in metres, row by row, on a grid of longitudes and latitudes. The array is copied.
    let inDegrees (grid: Grid) (heights: float32[]) : Terrain = wrapDegrees grid (finiteCopy heights)

    /// The same terrain, deriving its layers afresh on at most this many threads. The values do not depend on it.
    let withThreads (threads: int) (terrain: Terrain) : Terrain =
        requireRange "The number of threads" 1 4096 threads
        Terrain(terrain.Grid, terrain.Heights, terrain.Steps, threads)

    /// Whether a scale in metres spans at least three cells.
    let supportsScale (scale: float) (terrain: Terrain) : bool = scale >= 3.0 * terrain.CellSize * (1.0 - 1e-9)

    /// Whether the cells are fine enough for a descriptor.
    let supports (descriptor: Descriptor) (terrain: Terrain) : bool =
        Descriptor.scale descriptor |> Option.forall (fun scale -> supportsScale scale terrain)

    let private requireSupport (descriptor: Descriptor) (terrain: Terrain) : unit =
        let size = terrain.CellSize

        match Descriptor.scale descriptor with
        | Some scale when not (supportsScale scale terrain) ->
            refuse (
                $"{Descriptor.name descriptor} spans under three of the DEM's %.4g{size} m cells. "
                + $"Use a scale of at least %.0f{ceil (3.0 * size)} m, or a finer DEM."
            )
        | Some scale when scale > float MaxScaleCells * size ->
            refuse (
                $"{Descriptor.name descriptor} spans over {MaxScaleCells} of the DEM's %.4g{size} m cells. "
                + "Use a smaller scale, or a coarser DEM."
            )
        | _ -> ()

    /// A descriptor on a surface that starts at a row of the terrain.
    let private derive (descriptor: Descriptor) (terrain: Terrain) (surface: Surface) (top: int) : float32[] =
        let steps, threads = Array.sub terrain.Steps top surface.Rows, terrain.Threads
        let cells = Stencils.windowCells terrain.CellSize

        match descriptor with
        | Descriptor.Elevation -> surface.Values
        | Descriptor.Tpi scale -> DiscFilter.AboveMean(surface, Stencils.discHalfWidths (cells scale), threads)
        | Descriptor.WestEast scale ->
            let along, across = Stencils.slopeWeights (cells scale)
            SlopeFilter.AlongRows(surface, Array.map fst steps, along, across, threads)
        | Descriptor.SouthNorth scale ->
            let along, across = Stencils.slopeWeights (cells scale)
            SlopeFilter.AlongColumns(surface, Array.map snd steps, along, across, threads)
        | Descriptor.Sx _ ->
            refuse $"{Descriptor.name descriptor} depends on the wind: ask for Sx with an azimuth or wind directions."

    /// A layer's own array, which must not be changed.
    let internal view (descriptor: Descriptor) (terrain: Terrain) : float32[] =
        requireSupport descriptor terrain
        terrain.Layers.GetOrAdd(descriptor, (fun _ -> lazy (derive descriptor terrain terrain.Surface 0))).Value

    /// A descriptor at every cell, row by row. For Sx, see `sx`.
    let layer (descriptor: Descriptor) (terrain: Terrain) : float32[] = Array.copy (view descriptor terrain)

    /// Where cells change their size with latitude, rows that agree within 1% share a fan.
    let private fan (radius: float) (azimuth: float) (row: int) (terrain: Terrain) : Fan =
        let (dx, dy), (middleDx, middleDy) = terrain.Steps[row], terrain.Steps[terrain.Grid.Rows / 2]

        let rounded (step: float) (middle: float) =
            if step = middle then step else middle * exp (round (100.0 * log (step / middle)) / 100.0)

        let dx, dy = rounded dx middleDx, rounded dy middleDy
        terrain.Fans.GetOrAdd(struct (radius, azimuth, dx, dy), fun _ -> Stencils.upwind (dx, dy) radius azimuth)

    /// Sx at every cell, for wind from an azimuth in degrees clockwise from grid north. NaN where no cell lies upwind.
    /// The layer is not kept.
    let sx (radius: float) (azimuth: float) (terrain: Terrain) : float32[] =
        requireSupport (Descriptor.Sx radius) terrain
        requireFinite "The azimuth" azimuth
        Shelter.Layer(terrain.Surface, (fun row -> fan radius azimuth row terrain), terrain.Threads)

    /// The columns and rows that a descriptor looks at beyond a tile. Sx has room for its fans' rounding, and for the
    /// next cell, with which a point is blended.
    let private reach (descriptor: Descriptor) (terrain: Terrain) (tile: SurfaceTile) : struct (int * int) =
        let cells = Stencils.windowCells terrain.CellSize

        match descriptor with
        | Descriptor.Elevation -> struct (0, 0)
        | Descriptor.Tpi scale -> struct (cells scale / 2, cells scale / 2)
        | Descriptor.WestEast scale
        | Descriptor.SouthNorth scale -> struct (cells scale + 1, cells scale + 1)
        | Descriptor.Sx radius ->
            let steps = terrain.Steps[tile.Top .. tile.Top + tile.Height]

            let span (step: float * float -> float) =
                int (1.01 * radius / Array.min (Array.map (step >> abs) steps)) + 2

            struct (span fst, span snd)

    let private recipe (descriptor: Descriptor) (terrain: Terrain) : TileRecipe =
        requireSupport descriptor terrain
        TileRecipe(descriptor, Func<_, _>(reach descriptor terrain), Func<_, _, _>(derive descriptor terrain))

    let private locator (grid: Grid) : CellLocator =
        CellLocator(grid.Columns, grid.Rows, grid.X0, grid.Y0, grid.Dx, grid.Dy)

    let private requireSameLength (what: string) (points: int) (count: int) : unit =
        if count <> points then
            refuse $"There are {points} values of x, but {count} {what}."

    /// A descriptor at points in the grid's coordinates, bilinear between cell centres.
    /// NaN outside the grid and in a missing cell.
    let sample (descriptor: Descriptor) (xs: float[]) (ys: float[]) (terrain: Terrain) : float[] =
        requireSameLength "values of y" xs.Length ys.Length
        let result = GC.AllocateUninitializedArray<float> xs.Length

        if terrain.Heights.IsWhole then
            (locator terrain.Grid).Interpolate(view descriptor terrain, xs, ys, result)
        else
            terrain.Tiles.Interpolate(recipe descriptor terrain, locator terrain.Grid, xs, ys, result, terrain.Threads)

        result

    /// The layer of `sx` at points, bilinear like `sample`.
    let sampleSxFrom (radius: float) (azimuth: float) (xs: float[]) (ys: float[]) (terrain: Terrain) : float[] =
        requireFinite "The azimuth" azimuth
        requireSameLength "values of y" xs.Length ys.Length

        let shelter (patch: Surface) (top: int) =
            Shelter.Layer(patch, (fun row -> fan radius azimuth (top + row) terrain), 1)

        let layer =
            TileRecipe((radius, azimuth), (recipe (Descriptor.Sx radius) terrain).Reach, Func<_, _, _> shelter)

        let result = GC.AllocateUninitializedArray<float> xs.Length
        terrain.Tiles.Interpolate(layer, locator terrain.Grid, xs, ys, result, terrain.Threads)
        result

    let private sxInSectors
        (radius: float)
        (xs: float[])
        (ys: float[])
        (sectors: sbyte[])
        (terrain: Terrain)
        : float[] =
        requireSupport (Descriptor.Sx radius) terrain
        requireSameLength "values of y" xs.Length ys.Length
        requireSameLength "wind directions" xs.Length sectors.Length
        let fanOf (sector: int) (row: int) = fan radius (float (sector * Stencils.SectorWidth)) row terrain
        let result = GC.AllocateUninitializedArray<float> xs.Length
        let cells, fans = locator terrain.Grid, Func<_, _, _> fanOf

        if terrain.Heights.IsWhole then
            Shelter.At(terrain.Surface, cells, fans, xs, ys, sectors, result)
        else
            let layer = recipe (Descriptor.Sx radius) terrain
            terrain.Tiles.ShelterAt(layer, cells, fans, struct (xs, ys, result), sectors, terrain.Threads)

        result

    /// Sx at points that each have their own wind direction (degrees, from, clockwise from grid north), taken to its
    /// 5° sector. Bilinear like `sample`. Where no cell lies upwind, the ground there is taken to be level.
    let sampleSx (radius: float) (xs: float[]) (ys: float[]) (directions: float[]) (terrain: Terrain) : float[] =
        sxInSectors radius xs ys (Stencils.sectors directions) terrain

    /// The same for eastward and northward wind, with the bearing of true north on the grid.
    let internal sampleSxOfWind
        (radius: float)
        (xs: float[], ys: float[])
        (us: float[], vs: float[], trueNorth: float[])
        (terrain: Terrain)
        : float[] =
        sxInSectors radius xs ys (Stencils.windSectors us vs trueNorth) terrain
