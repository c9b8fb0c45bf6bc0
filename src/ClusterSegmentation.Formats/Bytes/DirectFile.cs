namespace ClusterSegmentation.Formats.Bytes;

/// <summary>
/// A file that writes on the caller's thread, since a change of thread for each of Parquet's small writes costs more
/// than the write. Without a buffer, closing it on a full disk has nothing left to fail on.
/// </summary>
internal sealed class DirectFile(string path, FileStreamOptions options) : FileStream(path, options)
{
    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        Write(buffer.Span);
        return ValueTask.CompletedTask;
    }
}
