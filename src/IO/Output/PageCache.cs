using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SwaGp.IO;

/// <summary>Advice to Linux on a large file that is being written. Elsewhere, or where it is not taken, nothing is lost but time.</summary>
internal static partial class PageCache
{
    private const int DontNeed = 4,
        KeepSize = 1;

    private static readonly bool IsAdvised = OperatingSystem.IsLinux() && Environment.Is64BitProcess;

    /// <summary>Sets blocks aside in one piece, which spares each write the search for its own.</summary>
    public static void Reserve(SafeFileHandle file, long length) => _ = IsAdvised ? fallocate(file, KeepSize, 0, length) : 0;

    /// <summary>Frees the whole pages of a stretch that is on disk, so that later writes reuse them and push nothing else out.</summary>
    public static void Release(SafeFileHandle file, long start, long end) =>
        _ = IsAdvised ? posix_fadvise(file, start, end - start, DontNeed) : 0;

    [LibraryImport("libc")]
    private static partial int fallocate(SafeFileHandle file, int mode, long offset, long length);

    [LibraryImport("libc")]
    private static partial int posix_fadvise(SafeFileHandle file, long offset, long length, int advice);
}
