namespace SwaGp.Compute;

internal enum DeviceKind
{
    Auto,
    Cpu,
    Cuda,
    OpenCl,

    /// <summary>The GPU kernels on ILGPU's emulator: slow, and meant for tests.</summary>
    IlgpuCpu,
}

/// <summary>Finds the device that evaluates fields.</summary>
internal static class Devices
{
    public static (DeviceKind Kind, string Name) Resolve(DeviceKind wanted) => wanted is DeviceKind.Auto or DeviceKind.Cpu
        ? (DeviceKind.Cpu, $"CPU, {FloatLanes.WidestName}")
        : throw new SwaGpException($"device {wanted}: not available; use cpu.");

    public static IFieldEvaluator Create(FieldPlan plan, DeviceKind resolved) => VectorEvaluator.Create(plan, FloatLanes.WidestBits);
}
