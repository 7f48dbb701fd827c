using System.Collections.Concurrent;

namespace SwaGp;

/// <summary>A file that appears under its name only once it is whole. Disposing of it before <see cref="Commit"/> leaves nothing.</summary>
internal sealed class AtomicFile : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = [];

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
        Unfinished[TemporaryPath] = true;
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
    public static void Guarded(string path, Action write) => Guarded(path, () =>
        {
            write();
            return 0;
        });

    /// <summary>.NET reports a file that outgrows its file system or its limit as an argument out of range.</summary>
    public static SwaGpException WriteError(string path, Exception error) =>
        new($"{path}: cannot be written: {(error is ArgumentException ? "it is too large for its place" : error.Message)}", error);

    /// <summary>Removes what this process is still writing, when it is told to stop.</summary>
    public static void AbandonAll() => Unfinished.Keys.ToList().ForEach(File.Delete);

    /// <summary>Removes what killed processes left of a file. A live writer holds a lock on its own, which stays.</summary>
    public static void RemoveAbandoned(string path)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        foreach (var partial in Directory.Exists(folder) ? Directory.GetFiles(folder, $"{Path.GetFileName(path)}.????????.partial") : [])
        {
            try
            {
                new FileStream(partial, FileMode.Open, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // In use, or someone else's: it does no harm.
            }
        }
    }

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
        Unfinished.TryRemove(TemporaryPath, out _);
    }

    private static T Guarded<T>(string path, Func<T> write)
    {
        try
        {
            return write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw WriteError(path, error);
        }
    }
}
