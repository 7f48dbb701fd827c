using System.Collections;
using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using SwaGp.IO;

namespace SwaGp.Cli.Fields;

/// <summary>The files of one sharded run. Each carries a fingerprint of the run, so that a rerun can keep them, or refuse to add to them.</summary>
internal sealed partial class ShardedRun(string path, string fingerprint)
{
    public const string Attribute = "swagp_run";

    /// <summary>Past this size in all, an option's files are known by their lengths and dates, and are not read.</summary>
    private const long MostHashed = 2L << 30;

    private readonly HashSet<string> verified = [];

    /// <summary>A hash of some texts, of the values of some options, and of the contents of the files that others name.</summary>
    public static string Fingerprint(Call call, IEnumerable<string> texts, IEnumerable<Option> settings, IEnumerable<Option> files)
    {
        string[] Values(Option option) =>
            call.Parsed.GetResult(option)?.GetValueOrDefault<object?>() switch
            {
                null or false => [],
                IEnumerable items and not string => [.. items.Cast<object>().Select(item => $"{item}")],
                var value => [$"{value}"],
            };

        var given = settings
            .Where(option => Values(option).Length > 0)
            .Select(option => $"{option.Name} {string.Join('\t', Values(option))}");
        var contents = files.SelectMany(option =>
            Identities([.. Values(option).Select(name => new FileInfo(name))]).Select(identity => $"{option.Name} {identity}")
        );
        return Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', texts.Concat(given.Concat(contents).Order(StringComparer.Ordinal)))))
        );
    }

    /// <summary>Refuses to go on beside a file of another run. Each file is looked at once.</summary>
    public void RequireNoStrangers()
    {
        var (folder, stem, extension) = (
            Path.GetDirectoryName(Path.GetFullPath(path))!,
            Path.GetFileNameWithoutExtension(path),
            Path.GetExtension(path)
        );
        foreach (var file in Directory.GetFiles(folder, $"{stem}.*{extension}").Order(StringComparer.Ordinal).Where(verified.Add))
        {
            if (PieceName().IsMatch(Path.GetFileName(file)[stem.Length..^extension.Length]) && RunOf(file) != fingerprint)
            {
                throw new SwaGpException(
                    $"{file} is from another model, seed, input or setting. Remove that run's files, or choose another --out."
                );
            }
        }
    }

    private static string? RunOf(string file) => GridFile.Guard(file, () =>
        {
            using var reader = NetCdfReader.Open(file);
            return reader.Attributes.Text(Attribute);
        });

    private static IEnumerable<string> Identities(List<FileInfo> files) =>
        files.Sum(file => file.Length) > MostHashed
            ? files.Select(file => $"{file.Name} {file.Length} {file.LastWriteTimeUtc.Ticks}")
            : files.Select(file =>
            {
                using var stream = file.OpenRead();
                return Convert.ToHexString(SHA256.HashData(stream));
            });

    [GeneratedRegex(@"^\.(rows\d+-\d+|\d{4}-\d\d-\d\dT\d+Z)$")]
    private static partial Regex PieceName();
}
