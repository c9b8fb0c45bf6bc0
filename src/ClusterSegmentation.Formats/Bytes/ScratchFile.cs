using Microsoft.Win32.SafeHandles;

namespace ClusterSegmentation.Formats.Bytes;

/// <summary>A file with no name, which is gone however the process ends. It is written first, and then read.</summary>
internal sealed class ScratchFile : WritableBlob
{
    private readonly SafeFileHandle handle;

    public ScratchFile(string folder)
    {
        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, $".clusterseg-{Guid.NewGuid():N}.tmp");
        var options = Permissions.CreateWriteOptions(FileMode.CreateNew, Permissions.PrivateFile);
        options.Access = FileAccess.ReadWrite;
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            Stream = new DirectFile(path, options);
        }
        else
        {
            Stream = new DirectFile(path, options);
            File.Delete(path);
        }

        handle = Stream.SafeFileHandle;
    }

    public FileStream Stream { get; }

    public override long Length => RandomAccess.GetLength(handle);

    public override void Write(long offset, ReadOnlySpan<byte> bytes) => RandomAccess.Write(handle, bytes, offset);

    public override void Read(long offset, Span<byte> buffer) => handle.ReadExactly(buffer, offset);

    public override void Dispose()
    {
        Stream.Dispose();
        base.Dispose();
    }
}
