namespace SwaGp;

/// <summary>A file that appears under its name only once it is whole. Disposing of it before <see cref="Commit"/> leaves nothing.</summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string path;

    public AtomicFile(string path)
    {
        this.path = path;
        TemporaryPath = $"{path}.{Guid.NewGuid().ToString("N")[..8]}.partial";
        Stream = Guarded(path, () =>
        {
            if (Directory.Exists(path))
            {
                throw new IOException("it is a folder");
            }

            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            return new FileStream(TemporaryPath, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
        });
    }

    public string TemporaryPath { get; }

    public FileStream Stream { get; }

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        Guarded(path, () => write(file.Stream));
        file.Commit();
    }

    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    /// <summary>Runs a write, and turns a full disk or a missing permission into one clear line.</summary>
    public static void Guarded(string path, Action write) => Guarded(path, () => { write(); return 0; });

    public void Commit() => Guarded(path, () =>
    {
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(TemporaryPath, path, overwrite: true);
    });

    public void Dispose()
    {
        Stream.Dispose();
        File.Delete(TemporaryPath);
    }

    private static T Guarded<T>(string path, Func<T> write)
    {
        try
        {
            return write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SwaGpException($"{path}: cannot be written: {error.Message}", error);
        }
    }
}
