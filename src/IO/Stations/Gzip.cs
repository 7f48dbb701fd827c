using System.IO.Compression;

namespace SwaGp.IO;

/// <summary>Gzip files, checked before they are read: <see cref="GZipStream"/> takes a file that is cut short for a whole one.</summary>
internal static class Gzip
{
    private static ReadOnlySpan<byte> Marker => "\0end of the gzip members\0"u8;

    public static Stream Open(Origin origin, Stream file)
    {
        if (!IsWhole(file))
        {
            throw origin.Error("the gzip file is cut short or damaged. Fetch or compress it again.");
        }

        file.Position = 0;
        return new GZipStream(file, CompressionMode.Decompress, leaveOpen: true);
    }

    /// <summary>A member appended to the file is unpacked only if all before it ended with the right checksum.</summary>
    private static bool IsWhole(Stream file)
    {
        using var appended = new MemoryStream();
        using (var packer = new GZipStream(appended, CompressionLevel.Optimal, leaveOpen: true))
        {
            packer.Write(Marker);
        }

        appended.Position = 0;
        using var unpacked = new GZipStream(new JoinedStream(file, appended), CompressionMode.Decompress);
        var buffer = new byte[1 << 16];
        try
        {
            // The buffer starts with the last bytes seen.
            while (unpacked.Read(buffer.AsSpan(Marker.Length)) is > 0 and var count)
            {
                buffer.AsSpan(count, Marker.Length).CopyTo(buffer);
            }
        }
        catch (InvalidDataException)
        {
            return false;
        }

        return buffer.AsSpan().StartsWith(Marker);
    }
}
