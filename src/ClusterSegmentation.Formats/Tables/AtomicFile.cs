using System.Runtime.InteropServices;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>
/// A file that appears, or replaces its predecessor, whole or not at all. It keeps the predecessor's permissions.
/// </summary>
internal sealed partial class AtomicFile : IDisposable
{
    private readonly string path;
    private readonly string temporary;

    /// <param name="path">The final path.</param>
    /// <param name="mode">The permissions, in place of the predecessor's or the umask's.</param>
    public AtomicFile(string path, UnixFileMode? mode = null)
    {
        this.path = Path.GetFullPath(path);
        temporary = TemporaryName(this.path);
        Directory.CreateDirectory(Path.GetDirectoryName(this.path)!);
        mode ??= Permissions.GetMode(this.path);
        Stream = new DirectFile(temporary, Permissions.CreateWriteOptions(FileMode.Create, mode));

        // The umask narrows a new file's mode, and a temporary file that a crash left has its old one.
        Permissions.TrySetMode(temporary, mode);
    }

    public FileStream Stream { get; }

    /// <summary>
    /// Beside the file, since a rename cannot cross file systems, and hidden, since Spark and Arrow skip such names.
    /// </summary>
    public static string TemporaryName(string path) =>
        Path.Combine(Path.GetDirectoryName(path)!, $".{Path.GetFileName(path)}.tmp");

    public static void Write(string path, ReadOnlySpan<byte> content, bool durable = true, UnixFileMode? mode = null)
    {
        using var file = new AtomicFile(path, mode);
        file.Stream.Write(content);
        file.Publish(durable);
    }

    /// <summary>
    /// Makes a folder's entries survive a power cut. .NET cannot open a folder, hence the system calls.
    /// </summary>
    public static void FlushFolder(string folder)
    {
        if (!OperatingSystem.IsWindows() && Open(folder, 0) is >= 0 and var descriptor)
        {
            // Some file systems cannot do this, and nothing better can be done there.
            _ = Sync(descriptor);
            _ = Close(descriptor);
        }
    }

    /// <summary>Writes the content and flushes it to disk, so that publishing cannot fail for lack of space.</summary>
    public void Write(Blob content)
    {
        content.CopyTo(Stream);
        Stream.Flush(flushToDisk: true);
    }

    public void Publish(bool durable = true)
    {
        Stream.Flush(durable);
        Stream.Dispose();
        File.Move(temporary, path, overwrite: true);
        if (durable)
        {
            FlushFolder(Path.GetDirectoryName(path)!);
        }
    }

    public void Dispose()
    {
        Stream.Dispose();
        if (File.Exists(temporary))
        {
            File.Delete(temporary);
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "fsync")]
    private static partial int Sync(int descriptor);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);
}
