namespace SwaGp.IO;

/// <summary>Places located on a weather model's grid. Their weights serve every quantity and time.</summary>
public sealed class ModelPlaces
{
    internal ModelPlaces(Mesh mesh, ReadOnlySpan<double> longitudes, ReadOnlySpan<double> latitudes)
    {
        if (longitudes.Length != latitudes.Length)
            throw new SwaGpException($"There are {longitudes.Length} longitudes for {latitudes.Length} latitudes.");
        (Mesh, Count) = (mesh, longitudes.Length);
        var (columns, rows) = (new double[Count], new double[Count]);
        for (var index = 0; index < Count; index++)
            (columns[index], rows[index]) = mesh.Locate(longitudes[index], latitudes[index]);
        Weights = new(mesh, columns, rows);
    }

    /// <summary>The number of places.</summary>
    public int Count { get; }

    internal Mesh Mesh { get; }

    internal MeshWeights Weights { get; }

    /// <summary>Whether a place lies between the model's outermost grid points.</summary>
    public bool IsInside(int index) => Weights.IsInside(index);
}
