using System.Text.RegularExpressions;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>What a file's path says about its rows.</summary>
internal static partial class PathNames
{
    /// <summary>The folder name under which Hive, Spark and Arrow put rows whose key is null.</summary>
    public const string NullPartition = "__HIVE_DEFAULT_PARTITION__";

    /// <summary>
    /// The sample of a file that names none: a <c>sample=</c> folder, else the file's name without its extensions and
    /// the <paramref name="ending"/> that its tool adds.
    /// </summary>
    public static string Sample(string path, ColumnChoices choices, string ending = "")
    {
        var stem = Extensions().Replace(Path.GetFileName(path), "", 1);
        stem = stem.EndsWith(ending, StringComparison.Ordinal) ? stem[..^ending.Length] : stem;
        return Partition(path, ColumnRole.Sample, choices) ?? (stem.Length > 0 ? stem : Path.GetFileName(path));
    }

    /// <summary>The value of the nearest <c>key=value</c> folder for a role.</summary>
    public static string? Partition(string path, ColumnRole role, ColumnChoices choices)
    {
        for (var folder = Path.GetDirectoryName(Path.GetFullPath(path)); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (Path.GetFileName(folder).Split('=', 2) is [var key, var value]
                && (choices[role] is { } chosen ? key.Equals(chosen, StringComparison.OrdinalIgnoreCase) : ColumnNames.RoleOf(key) == role))
            {
                return Uri.UnescapeDataString(value);
            }
        }

        return null;
    }

    /// <summary>Whether the name ends so, apart from a compression suffix.</summary>
    public static bool HasExtension(string path, params string[] extensions) =>
        extensions.Any(extension => Uncompressed(path).EndsWith(extension, StringComparison.OrdinalIgnoreCase));

    public static string Uncompressed(string path) => Compression().Replace(path, "");

    // Only known extensions go, since sample names such as TCGA.A1.01 hold dots of their own.
    [GeneratedRegex(
        @"(\.regions\.bed|\.per-base\.bed|(\.bam|\.pileup)?_ratio\.txt"
        + @"|(\.(snappy|zstd|gz|gzip|lz4|brotli))?\.(parquet|parq|pq)"
        + @"|\.(cnr|cnn|bed|bedgraph|bdg|bg|wig|igv|csv|tsv|tab|txt|dat|vcf|seqz))?(\.(gz|bgz|gzip))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Extensions();

    [GeneratedRegex(@"\.(gz|bgz|gzip)$", RegexOptions.IgnoreCase)]
    private static partial Regex Compression();
}
