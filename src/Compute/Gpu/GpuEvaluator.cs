using System.Buffers;
using ILGPU.Runtime;

namespace SwaGp.Compute;

/// <summary>Evaluates a plan with <see cref="GpuKernels"/>. Threads prepare and unpack their blocks at once, and take turns on the device.</summary>
internal sealed class GpuEvaluator(GpuPlan plan, GpuDevice device) : IFieldEvaluator
{
    private const int MostPoints = 1 << 16,
        MostValues = 1 << 23;

    /// <summary>Enough groups to fill a large GPU, but at most 32 MB of members or of channels.</summary>
    public int Block { get; } =
        Math.Clamp(
            MostValues / Math.Max(plan.Source.Members, plan.Channels.Count) / GpuTile.Points * GpuTile.Points,
            GpuTile.Points,
            MostPoints
        );

    public void Evaluate(ReadOnlySpan<double> rows, int count, float[][] fields, int offset)
    {
        plan.Source.CheckCall(rows, count, fields, offset);
        int members = plan.Source.Members;
        for (int first = 0; first < count && members > 0; first += Block)
        {
            int length = Math.Min(Block, count - first),
                stride = VectorEvaluator.RoundUp(length, device.GroupSize);
            float[] scratch = ArrayPool<float>.Shared.Rent((plan.Channels.Count + members) * stride);
            Span<float> points = scratch.AsSpan(0, plan.Channels.Count * stride),
                results = scratch.AsSpan(points.Length, members * stride);
            points.Clear();
            plan.Channels.Fill(rows, count, first, length, points, stride);
            try
            {
                device.Run(plan, points, stride, results);
            }
            catch (AcceleratorException error)
            {
                throw Devices.Failure(device.Name, error);
            }

            for (int member = 0; member < members; member++)
            {
                results.Slice(member * stride, length).CopyTo(fields[member].AsSpan(offset + first));
            }

            ArrayPool<float>.Shared.Return(scratch);
        }
    }

    public void Dispose() { }
}
