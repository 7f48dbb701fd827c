using System.Runtime.InteropServices;

namespace SwaGp.Compute;

/// <summary>Asks whether a GPU may be present without loading ILGPU, whose start would delay every run on a machine with none.</summary>
internal static unsafe class GpuDrivers
{
    public static bool HasCuda() => NativeLibrary.TryLoad(OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1", out _);

    /// <summary>Many machines have OpenCL's loader and no GPU behind it, so its platforms are asked.</summary>
    public static bool HasOpenCl()
    {
        const uint MostPlatforms = 16;
        const ulong GpuType = 4;
        if (
            !NativeLibrary.TryLoad(OperatingSystem.IsWindows() ? "OpenCL.dll" : "libOpenCL.so.1", out nint library)
            || !NativeLibrary.TryGetExport(library, "clGetPlatformIDs", out nint listPlatforms)
            || !NativeLibrary.TryGetExport(library, "clGetDeviceIDs", out nint listDevices)
        )
        {
            return false;
        }

        nint* platforms = stackalloc nint[(int)MostPlatforms];
        uint count = 0,
            gpus = 0;
        bool listed = ((delegate* unmanaged<uint, nint*, uint*, int>)listPlatforms)(MostPlatforms, platforms, &count) == 0;
        for (int i = 0; listed && i < Math.Min(count, MostPlatforms); i++)
        {
            if (
                ((delegate* unmanaged<nint, ulong, uint, nint*, uint*, int>)listDevices)(platforms[i], GpuType, 0, null, &gpus) == 0
                && gpus > 0
            )
            {
                return true;
            }
        }

        return false;
    }
}
