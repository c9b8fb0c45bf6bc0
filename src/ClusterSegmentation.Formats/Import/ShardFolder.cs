using System.Text;
using ClusterSegmentation.Formats.Outputs;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Import;

/// <summary>
/// The folder that <c>import</c> fills. Importing a file again replaces its shard, and no other file is ever replaced:
/// each shard records the path of its source from this folder, which survives moving the two together.
/// </summary>
internal sealed class ShardFolder
{
    private const int LongestName = 200;

    private readonly string folder;
    private readonly Dictionary<string, string> shardOfSource = [];

    private ShardFolder(string folder) => this.folder = folder;

    public static ShardFolder Open(string path)
    {
        if (path.Length == 0 || File.Exists(path))
        {
            throw new UserErrorException($"--out '{path}' is not a folder. Name a folder for the shards.");
        }

        OutputGuard.RequireOutsideResults(path);
        var opened = new ShardFolder(InputFiles.RealPath(path));
        foreach (var shard in Directory.Exists(path) ? Directory.GetFiles(opened.folder, "*.parquet") : [])
        {
            if (SourceOf(shard) is { } source)
            {
                opened.shardOfSource[InputFiles.RealPath(Path.Combine(opened.folder, source))] = shard;
            }
        }

        return opened;
    }

    /// <summary>
    /// Whether a file is one of this folder's shards, as it may be when a folder is imported into itself.
    /// </summary>
    public bool Holds(InputFile file) => shardOfSource.ContainsValue(InputFiles.RealPath(file.Path));

    /// <summary>The shard appears whole or not at all.</summary>
    public ImportedFile Import(InputFile file, InputOptions options, CancellationToken cancellation)
    {
        var source = InputFiles.RealPath(file.Path);
        var stamp = FileStamp.Read(file.Path);
        var input = InputBytes.Of(file.Path);
        using var shard = new AtomicFile(
            shardOfSource.GetValueOrDefault(source) ?? FreePath(Path.GetFileName(file.Path)));
        var target = new ShardTarget(shard.Stream, Path.GetRelativePath(folder, source), folder);
        var imported = file.IsParquet
            ? Importer.Rewrite(input, target, options, cancellation)
            : Importer.Import(input, target, options, cancellation);
        if (stamp.HasChanged)
        {
            throw new UserErrorException($"{file.Path} changed during its import. Import it once it is complete.");
        }

        shard.Publish();
        return imported;
    }

    private static string? SourceOf(string shard)
    {
        try
        {
            return ParquetTable.Open(InputBytes.Of(shard)).Property(ShardProperties.SourceKey);
        }
        catch (UserErrorException)
        {
            // It is not a shard of ours, so it stays as it is.
            return null;
        }
    }

    private string FreePath(string fileName)
    {
        // A search for inputs passes over names that begin with these.
        var stem = (fileName.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase) ? Path.GetFileNameWithoutExtension(fileName) : fileName).TrimStart('.', '_', '~');
        stem = stem.Length == 0 || Encoding.UTF8.GetByteCount(stem) > LongestName ? "shard" : stem;
        return Enumerable.Range(1, int.MaxValue)
            .Select(number => Path.Combine(folder, number == 1 ? $"{stem}.parquet" : $"{stem}-{number}.parquet"))
            .First(path => !Path.Exists(path));
    }
}
