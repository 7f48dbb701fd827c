using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace SwaGp.IO;

/// <summary>value = stored × scale + offset, unless the stored number is the one that marks a missing cell.</summary>
internal readonly record struct SampleEncoding(double Missing, double Scale, double Offset);

/// <summary>The first band of a TIFF as blocks, which are strips or tiles. The layout is checked here, and LibTiff decompresses.</summary>
internal sealed class TiffBand
{
    /// <summary>Above what deflate (1,032) and LZW (under 2,800) can reach.</summary>
    private const int BestCompression = 4096;

    private readonly bool isTiled;
    private readonly int blockWidth,
        blockHeight,
        across,
        blocks,
        sampleBytes,
        samplesPerCell;
    private readonly double[] lengths;
    private readonly Converter convert;

    static TiffBand() => Tiff.SetErrorHandler(new Silence());

    public TiffBand(TiffDirectory tags)
    {
        var (columns, rows) = (tags.Integer(TiffField.Width), tags.Integer(TiffField.Height));
        if (columns < 1 || rows < 1 || (double)columns * rows > Grid.MaxCells)
        {
            throw new SwaGpException(
                $"It claims {columns} x {rows} cells, but a grid has from 1 to {Grid.MaxCells}. If that is its true size, crop it."
            );
        }

        (Columns, Rows, isTiled) = ((int)columns, (int)rows, tags.Has(TiffField.TileWidth));
        var (bits, bands, isPlanar) = (
            tags.Integer(TiffField.BitsPerSample, 1),
            tags.Integer(TiffField.SamplesPerPixel, 1),
            tags.Integer(TiffField.Planar, 1) == 2
        );
        RequireSupported(tags);
        convert = ChooseConverter(tags.Integer(TiffField.SampleFormat, 1), bits);
        var width = isTiled ? tags.Integer(TiffField.TileWidth) : columns;
        var height = isTiled ? tags.Integer(TiffField.TileHeight) : Math.Min(rows, tags.Integer(TiffField.RowsPerStrip, rows));
        if (
            width < 1
            || height < 1
            || bands is < 1 or > ushort.MaxValue
            || (double)width * height * (isPlanar ? 1 : bands) * bits / 8 > Array.MaxLength
        )
        {
            throw RasterFile.Damaged($"it claims blocks of {width} x {height} cells in {bands} bands");
        }

        (blockWidth, blockHeight, sampleBytes, samplesPerCell) = ((int)width, (int)height, (int)bits / 8, isPlanar ? 1 : (int)bands);
        across = (int)((columns + width - 1) / width);
        blocks = across * (int)((rows + height - 1) / height);
        lengths = tags.Numbers(isTiled ? TiffField.TileBytes : TiffField.StripBytes);
        RequireBlocks(tags, isPlanar ? bands : 1);
    }

    private delegate void Converter(ReadOnlySpan<byte> source, int stride, SampleEncoding encoding, Span<float> values);

    public int Columns { get; }

    public int Rows { get; }

    public void Decode(Stream stream, SampleEncoding encoding, float[] values)
    {
        stream.Position = 0;
        // "c" keeps LibTiff from cutting one long strip into many.
        using var tiff = Attempt(() => Tiff.ClientOpen("raster", "rc", stream, new TiffStream()))
            ?? throw RasterFile.Damaged("its tags contradict each other");
        byte[] buffer = [];
        var rowBytes = blockWidth * samplesPerCell * sampleBytes;
        for (var block = 0; block < blocks; block++)
        {
            int left = block % across * blockWidth,
                top = block / across * blockHeight,
                size = BlockBytes(block);
            // GDAL leaves blocks that are all missing out of a sparse file.
            var isStored = lengths[block] > 0;
            buffer = isStored && buffer.Length < size ? new byte[size] : buffer;
            if (
                isStored
                && Attempt(() => isTiled ? tiff.ReadEncodedTile(block, buffer, 0, size) : tiff.ReadEncodedStrip(block, buffer, 0, size))
                    != size
            )
            {
                throw RasterFile.Damaged($"the block at row {top}, column {left} cannot be decompressed");
            }

            for (var row = 0; row < Math.Min(blockHeight, Rows - top); row++)
            {
                var target = values.AsSpan((top + row) * Columns + left, Math.Min(blockWidth, Columns - left));
                if (isStored)
                {
                    convert(buffer.AsSpan(row * rowBytes, rowBytes), samplesPerCell, encoding, target);
                }
                else
                {
                    target.Fill(float.NaN);
                }
            }
        }
    }

    private static void RequireSupported(TiffDirectory tags)
    {
        if (tags.Integer(TiffField.Compression, 1) is not (1 or 5 or 8 or 32946 or 32773) and var compression)
        {
            var name = compression switch
            {
                50000 => "ZSTD",
                34887 => "LERC",
                34925 => "LZMA",
                6 or 7 => "JPEG",
                50001 => "WebP",
                _ => $"Type {compression}",
            };
            throw RasterFile.Unsupported($"{name} compression");
        }

        if (tags.Integer(TiffField.Photometric, 1) is not (0 or 1 or 3))
        {
            throw new SwaGpException("This is a colour picture, not a grid of values. Give the elevation model itself.");
        }
    }

    private static Converter ChooseConverter(long format, long bits) =>
        (format, bits) switch
        {
            (1, 8) => Convert<byte>,
            (1, 16) => Convert<ushort>,
            (1, 32) => Convert<uint>,
            (2, 8) => Convert<sbyte>,
            (2, 16) => Convert<short>,
            (2, 32) => Convert<int>,
            (3, 32) => Convert<float>,
            (3, 64) => Convert<double>,
            _ => throw new SwaGpException(
                $"Samples of {bits} bits in format {format} are not supported. Convert the file with gdal_translate -ot Float32."
            ),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<T>(ReadOnlySpan<byte> source, int stride, SampleEncoding encoding, Span<float> values)
        where T : unmanaged, INumber<T>
    {
        var samples = MemoryMarshal.Cast<byte, T>(source);
        var missing = typeof(T) == typeof(float) ? (float)encoding.Missing : encoding.Missing;
        for (var i = 0; i < values.Length; i++)
        {
            var stored = double.CreateTruncating(samples[i * stride]);
            var value = stored * encoding.Scale + encoding.Offset;
            // The most negative float is a common marker, and its tag often lacks the digits to match it exactly.
            values[i] = stored == missing || !(Math.Abs(value) < 3e38) ? float.NaN : (float)value;
        }
    }

    /// <summary>On corrupt data LibTiff either returns a failure or runs off one of its arrays.</summary>
    private static T? Attempt<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return default;
        }
    }

    /// <summary>Tiles are always whole, but the last strip holds only the rows that are left.</summary>
    private int BlockBytes(int block) =>
        (isTiled ? blockHeight : Math.Min(blockHeight, Rows - block * blockHeight)) * blockWidth * samplesPerCell * sampleBytes;

    private void RequireBlocks(TiffDirectory tags, long planes)
    {
        var offsets = tags.Numbers(isTiled ? TiffField.TileOffsets : TiffField.StripOffsets);
        if (offsets.Length != blocks * planes || lengths.Length != offsets.Length)
        {
            throw RasterFile.Damaged(
                $"{Columns} x {Rows} cells need {blocks * planes} blocks, but it lists {Math.Min(offsets.Length, lengths.Length)}"
            );
        }

        var ratio = tags.Integer(TiffField.Compression, 1) == 1 ? 1 : BestCompression;
        for (var block = 0; block < offsets.Length; block++)
        {
            if (!(offsets[block] + lengths[block] <= tags.FileLength) || (offsets[block] == 0) != (lengths[block] == 0))
            {
                throw RasterFile.Damaged($"block {block} lies beyond its {tags.FileLength} bytes");
            }

            if (lengths[block] != 0 && lengths[block] * ratio < BlockBytes(block % blocks))
            {
                throw RasterFile.Damaged($"block {block} is too short for {blockWidth} x {blockHeight} cells");
            }
        }
    }

    /// <summary>LibTiff's own handler prints to the console. Failures show in what its methods return.</summary>
    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) { }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) { }
    }
}
