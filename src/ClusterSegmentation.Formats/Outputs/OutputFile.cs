using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Outputs;

/// <summary>
/// The file that <c>--out</c> names. A regular file, or a symbolic link's target, is replaced atomically by
/// <see cref="Publish"/>. A pipe or a device is written directly, since a rename would replace it.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly AtomicFile? replacement;

    /// <exception cref="UserErrorException"><paramref name="guard"/> protects <paramref name="path"/>.</exception>
    public OutputFile(string path, OutputGuard guard)
    {
        guard.RequireReplaceable(path);
        if (OpenSpecialFile(path) is { } special)
        {
            Stream = special;
        }
        else
        {
            replacement = new AtomicFile(InputFiles.RealPath(path));
            Stream = replacement.Stream;
        }
    }

    public Stream Stream { get; }

    public void Publish(bool durable = true) => replacement?.Publish(durable);

    public void Dispose()
    {
        Stream.Dispose();
        replacement?.Dispose();
    }

    /// <summary>Returns null for a regular or missing file. It throws for a write-protected one.</summary>
    private static DirectFile? OpenSpecialFile(string path)
    {
        try
        {
            var options = Permissions.CreateWriteOptions(FileMode.Open, mode: null);
            options.Share = FileShare.ReadWrite;
            var existing = new DirectFile(path, options);
            if (existing.SafeFileHandle.Type != FileHandleType.RegularFile)
            {
                return existing;
            }

            existing.Dispose();
            return null;
        }
        catch (IOException e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }
}
