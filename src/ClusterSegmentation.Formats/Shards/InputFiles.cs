using System.Text.RegularExpressions;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>A file to read: a shard as it is, or anything else through the importer.</summary>
internal sealed record InputFile(string Path, bool IsParquet)
{
    /// <summary>Whether it is one of <c>--alleles</c>.</summary>
    public bool IsAllelesOnly { get; init; }
}

/// <summary>Turns files, folders and globs into a list of files, in an order that does not depend on the file system.</summary>
internal sealed partial class InputFiles
{
    private const int CompanionsNamed = 30;

    /// <summary>Linux's own limit. It ends the resolution of a cycle of symbolic links.</summary>
    private const int MaxLinkDepth = 40;

    private readonly List<InputFile> found = [];
    private readonly HashSet<string> named = [];
    private readonly HashSet<string> seen = [];
    private readonly string[] ownFolders;
    private readonly Action<string>? skipped;
    private HashSet<string> excluded = [];
    private int matches;

    private InputFiles(IEnumerable<string> excludedFolders, Action<string>? skipped) =>
        (ownFolders, this.skipped) = ([.. excludedFolders.Select(RealPath)], skipped);

    /// <param name="arguments">Files, folders and globs.</param>
    /// <param name="excludedFolders">Folders that a search does not enter, such as the one being written.</param>
    /// <param name="skipped">Is told of each document, script or folder of results that a search leaves out.</param>
    public static IReadOnlyList<InputFile> Find(IEnumerable<string> arguments, IEnumerable<string> excludedFolders, Action<string>? skipped = null)
    {
        var search = new InputFiles(excludedFolders, skipped);
        foreach (var argument in arguments)
        {
            try
            {
                search.AddArgument(argument);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                throw new UserErrorException($"{argument}: cannot be searched ({e.Message}). Check its permissions, or name the files.", e);
            }
        }

        var companions = Companions.Among(search.found.Select(file => file.Path))
            .Where(companion => !search.named.Contains(companion.Key))
            .ToDictionary();
        foreach (var (path, main) in companions.Take(CompanionsNamed))
        {
            skipped?.Invoke(
                $"{path}: left out, since its tool wrote it beside {Path.GetFileName(main)}. "
                + "Name it as an input to read it.");
        }

        if (companions.Count > CompanionsNamed)
        {
            skipped?.Invoke($"{MessageText.Count(companions.Count - CompanionsNamed, "more such file")} left out.");
        }

        var files = search.found.FindAll(file => !companions.ContainsKey(file.Path));
        var variants =
            files.FindAll(file => PathNames.HasExtension(file.Path, ".vcf") && !search.named.Contains(file.Path));
        if (variants is not [var first, ..] || variants.Count == files.Count)
        {
            return files;
        }

        skipped?.Invoke(
            $"{first.Path}{(variants.Count > 1 ? $" and {variants.Count - 1:N0} more" : "")}: left out, since a VCF "
            + "beside other inputs is rarely meant for its depths. Name it with --alleles to use its SNPs.");
        return [.. files.Except(variants)];
    }

    private void AddArgument(string argument)
    {
        matches = 0;
        if (argument is "" or "-" || argument.Contains("://", StringComparison.Ordinal))
        {
            throw new UserErrorException($"{(argument.Length < 2 ? $"'{argument}'" : $"{argument.Split("://")[0]}://...")}: inputs must be local files, so that a run can resume. Save it to a file first.");
        }

        // What the user points into is searched, even if it is, or lies within, the folder being written.
        excluded = [.. ownFolders.Except(Ancestry(Path.Exists(argument) ? argument : Glob.Root(argument)))];
        if (File.Exists(argument))
        {
            named.Add(Path.GetFullPath(argument));
            AddFile(Path.GetFullPath(argument));
        }
        else if (Directory.Exists(argument))
        {
            AddFolder(Path.GetFullPath(argument), []);
        }
        else if (Glob.IsPattern(argument))
        {
            foreach (var path in Glob.Expand(argument).Where(path => !IsExcluded(path)).OrderBy(NaturalKey, StringComparer.Ordinal))
            {
                AddEntry(path, []);
            }
        }
        else
        {
            throw new UserErrorException($"{argument}: no such file or folder. Check the path.");
        }

        if (matches == 0)
        {
            throw new UserErrorException($"{argument}: no input files there. Give Parquet or text files of points, or a folder that holds some.");
        }
    }

    private void AddFolder(string folder, HashSet<string> entered)
    {
        if (entered.Add(RealPath(folder)))
        {
            foreach (var path in Directory.GetFileSystemEntries(folder).Order(StringComparer.Ordinal).OrderBy(NaturalKey, StringComparer.Ordinal))
            {
                AddEntry(path, entered);
            }
        }
    }

    private void AddEntry(string path, HashSet<string> entered)
    {
        var name = Path.GetFileName(path);
        if (Hidden().IsMatch(name))
        {
            return;
        }

        if (!Directory.Exists(path))
        {
            if (Document().IsMatch(name))
            {
                skipped?.Invoke($"{path}: left out, since its name is not that of a data file. Name it as an input to read it.");
            }
            else
            {
                AddFile(path);
            }
        }
        else if (!name.StartsWith('_') && !IsExcluded(path))
        {
            if (File.Exists(Path.Combine(path, "run.json")) && Directory.Exists(Path.Combine(path, "profiles")))
            {
                skipped?.Invoke($"{path}: left out, since it holds the results of a run.");
            }
            else
            {
                AddFolder(path, entered);
            }
        }
    }

    private void AddFile(string path)
    {
        matches++;
        if (seen.Add(RealPath(path)))
        {
            found.Add(new InputFile(path, IsParquet(path)));
        }
    }

    private bool IsExcluded(string path) => Ancestry(path).Any(excluded.Contains);

    private static IEnumerable<string> Ancestry(string path)
    {
        for (var folder = RealPath(path); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            yield return folder;
        }
    }

    public static bool IsParquet(string path)
    {
        try
        {
            // A pipe has no length, and opening one would wait for its writer.
            if (FileStamp.Read(path).Length is null or 0)
            {
                return false;
            }

            using var stream = File.OpenRead(path);
            Span<byte> magic = stackalloc byte[4];
            return stream.ReadAtLeast(magic, 4, throwOnEndOfStream: false) == 4 && (magic.SequenceEqual("PAR1"u8) || magic.SequenceEqual("PARE"u8));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Whoever reads the file reports this, as a failure of that file alone.
            return false;
        }
    }

    /// <summary>The path with every link followed, so that two routes to a file count once.</summary>
    internal static string RealPath(string path) => ResolveLinks(path, MaxLinkDepth);

    private static string ResolveLinks(string path, int remainingDepth)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        var directory = ResolveLinks(parent, remainingDepth);
        var entry = new FileInfo(Path.Combine(directory, Path.GetFileName(full)));
        return remainingDepth > 0 && entry.LinkTarget is { } target
            ? ResolveLinks(Path.Combine(directory, target), remainingDepth - 1)
            : entry.FullName;
    }

    /// <summary>Puts chr2 before chr10.</summary>
    private static string NaturalKey(string path) => Digits().Replace(path, digits => digits.Value.PadLeft(20, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    /// <summary>Hidden files, Spark's markers, checksums, indexes and editors' locks.</summary>
    [GeneratedRegex(
        @"^(\.|~\$|_(SUCCESS|metadata|common_metadata|committed_.*|started_.*)$|Thumbs\.db$|desktop\.ini$)|(\.(crc|md5|sha256|tbi|csi|gzi|bai|crai)|~)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Hidden();

    [GeneratedRegex(
        @"^_|^(README|LICEN[CS]E|MD5SUMS|SHA256SUMS)(\.txt)?$|\.(md|rst|pdf|png|jpe?g|svg|json|ya?ml|toml|conf|log|sh|py|r|ipynb|docx?|pptx?)$|\.mosdepth\.(summary|global\.dist|region\.dist)\.txt$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Document();
}
