// The main job in C#: stations and terrain in, a 51-member field out. The region is simulated.
using SwaGp;
using SwaGp.IO;

var region = new SimulatedRegion(seed: 1);
var source = new PredictorSource(dem: new Raster(region.Grid, crs: null, region.Elevation()));
var readings = new Observations(source.AtStations(region.Readings.Points, ["tpi_2000"]), region.Readings.Values());
var tasks = readings.ByTime();
var stations = new Timeline(readings).At(Time.ToHours(region.StormPeak));
var grid = source.OnGrid(region.Grid, 0, region.Grid.Count, region.StormPeak, ["easting", "northing", "elevation", "tpi_2000"]);

var model = GaussianProcess
    .Builder()
    .WithMean(Mean.Neural("elevation", "tpi_2000"))
    .WithKernel(0.5 * Kernel.Matern32("easting", "northing") * Kernel.Deep("elevation", "tpi_2000") + 0.1 * Kernel.White)
    .WithTransform(Transform.Gust)
    .Fit(tasks);
float[][] gusts = model.Condition(stations).Sample(members: 51, seed: 1).At(grid);

var path = args is [var given] ? given : "simulated-gusts.nc";
FieldVariable gust = new("gust", "m s-1") { Layers = FieldLayers.Members(gusts.Length) };
using var file = new FieldFile(path, region.Grid, crs: null, [region.StormPeak], [gust], [("comment", "Simulated data")]);
foreach (var (member, values) in gusts.Index())
{
    file.Write(gust.Name, timeIndex: 0, member, firstCell: 0, values);
}

file.Commit();
Console.WriteLine($"{path}: {gusts.Length} members of simulated gusts, {Summary.Mean(gusts).Average():0.0} m/s on average");
