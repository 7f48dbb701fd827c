using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SwaGp.IO;

/// <summary>
/// A file of known length that is a header and then floats, written at any place, in any order and from many threads. It appears
/// under its name on <see cref="Commit"/>. What was never written is NaN by then, never the zero that would pass for a value.
/// </summary>
internal sealed class PlacedFile : IDisposable
{
    /// <summary>The one NaN that is written, so that equal contents give equal bytes on every processor.</summary>
    public static readonly float Missing = BitConverter.Int32BitsToSingle(0x7FC00000);

    /// <summary>Floats a write: few enough to stay in the cache between their conversion and the system's copy.</summary>
    private const int Batch = 1 << 16;

    /// <summary>After so many bytes the disk is set to work in the background, so that little is left to wait for at the end.</summary>
    private const long FlushEvery = 48 << 20;

    private readonly string path;
    private readonly long length;
    private readonly int headerLength;
    private readonly bool swaps;
    private readonly AtomicFile file;
    private readonly SafeFileHandle handle;
    private readonly Stretches written = new();

    private Task flushing = Task.CompletedTask;
    private long unflushed;

    public PlacedFile(string path, byte[] header, long length, bool isBigEndian)
    {
        (this.path, this.length, headerLength, swaps) = (path, length, header.Length, isBigEndian == BitConverter.IsLittleEndian);
        file = new AtomicFile(path);
        handle = file.Stream.SafeFileHandle;
        try
        {
            Write(0, header);
            if (length > FlushEvery)
            {
                PageCache.Reserve(handle, length);
            }
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public void Write(long offset, ReadOnlySpan<float> values)
    {
        var buffer = ArrayPool<int>.Shared.Rent(Batch);
        for (int at = 0, count; at < values.Length; at += count)
        {
            count = Math.Min(Batch, values.Length - at);
            Encode(values.Slice(at, count), swaps, buffer);
            Write(offset + 4L * at, MemoryMarshal.AsBytes(buffer.AsSpan(0, count)));
        }

        ArrayPool<int>.Shared.Return(buffer);
    }

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(handle, bytes, offset);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw AtomicFile.WriteError(path, error);
        }

        Mark(offset, offset + bytes.Length);
    }

    public void ReplaceHeader(byte[] header)
    {
        var padded = new byte[headerLength];
        header.CopyTo(padded, 0);
        Write(0, padded);
    }

    public void Commit()
    {
        long[] gaps = [.. written.Edges.Skip(1), length];
        var missing = new float[Batch];
        Array.Fill(missing, Missing);
        for (var gap = 0; gap < gaps.Length; gap += 2)
        {
            for (var offset = gaps[gap]; offset < gaps[gap + 1]; offset += 4 * Batch)
            {
                Write(offset, missing.AsSpan(0, (int)Math.Min(Batch, (gaps[gap + 1] - offset) / 4)));
            }
        }

        flushing.GetAwaiter().GetResult();
        file.Commit();
    }

    public void Dispose() => file.Dispose();

    /// <summary>The bits of each value, with one NaN for all, and with their bytes reversed if asked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Encode(ReadOnlySpan<float> values, bool swaps, Span<int> bits)
    {
        var (i, missing) = (0, new Vector<float>(Missing));
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
        {
            var vector = new Vector<float>(values[i..]);
            var word = Vector.AsVectorInt32(Vector.ConditionalSelect(Vector.IsNaN(vector), missing, vector));
            if (swaps)
            {
                var halves = Vector.AsVectorUInt16(word);
                word = Vector.AsVectorInt32(halves << 8 | halves >>> 8);
                word = word << 16 | word >>> 16;
            }

            word.CopyTo(bits[i..]);
        }

        for (; i < values.Length; i++)
        {
            var word = BitConverter.SingleToInt32Bits(float.IsNaN(values[i]) ? Missing : values[i]);
            bits[i] = swaps ? BinaryPrimitives.ReverseEndianness(word) : word;
        }
    }

    private void Flush(long[] edges)
    {
        AtomicFile.Guarded(path, () => RandomAccess.FlushToDisk(handle));
        for (var edge = 0; edge < edges.Length; edge += 2)
        {
            PageCache.Release(handle, edges[edge], edges[edge + 1]);
        }
    }

    private void Mark(long start, long end)
    {
        lock (written)
        {
            // A flush that failed is kept, for the commit to report.
            if ((unflushed += end - start) >= FlushEvery && flushing.IsCompletedSuccessfully)
            {
                unflushed = 0;
                long[] edges = [.. written.Edges];
                flushing = Task.Factory.StartNew(() => Flush(edges), TaskCreationOptions.LongRunning);
            }

            written.Add(start, end);
        }
    }
}
