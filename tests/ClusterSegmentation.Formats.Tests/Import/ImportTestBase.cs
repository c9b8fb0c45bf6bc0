using System.IO.Compression;
using System.Text;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Formats.Tests.Shards;

namespace ClusterSegmentation.Formats.Tests.Import;

public abstract class ImportTestBase : IDisposable
{
    protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    internal static string Show(ShardContents read) => string.Join("; ", read.Points.Select(p =>
        $"{p.Sample} {p.Chromosome}:{p.Start}{(p.End == p.Start ? "" : $"-{p.End}")} "
            + $"{p.Value}{(p.Weight == 1 ? "" : $" w{p.Weight}")}"));

    internal static void Import(string text, string shard, InputOptions options)
    {
        using var file = new AtomicFile(shard);
        var target = new ShardTarget(file.Stream, Path.GetFileName(text), Path.GetDirectoryName(shard));
        Importer.Import(InputBytes.Of(text), target, options);
        file.Publish(durable: false);
    }

    internal Task<ShardContents> ImportAsync(string name, string text, InputOptions options = null) =>
        ImportAsync(name, Encoding.UTF8.GetBytes(text), options);

    internal async Task<ShardContents> ImportAsync(string name, byte[] bytes, InputOptions options = null)
    {
        await File.WriteAllBytesAsync(Folder[name], bytes);
        Import(Folder[name], Folder["shards/s.parquet"], options ?? new InputOptions());
        return await ShardContents.ReadAsync(Folder["shards/s.parquet"], options);
    }

    internal Task<string> RefusalAsync(string name, string text, InputOptions options = null) =>
        RefusalAsync(name, Encoding.UTF8.GetBytes(text), options);

    /// <summary>The message of a refusal, which must name the file and leave nothing behind.</summary>
    internal async Task<string> RefusalAsync(string name, byte[] bytes, InputOptions options = null)
    {
        Directory.CreateDirectory(Folder["shards"]);
        File.Delete(Folder["shards/s.parquet"]);
        var error = await Assert.ThrowsAsync<UserErrorException>(() => ImportAsync(name, bytes, options));
        Assert.StartsWith(Folder[name], error.Message);
        Assert.Empty(Directory.GetFiles(Folder["shards"]));
        return error.Message;
    }
}
