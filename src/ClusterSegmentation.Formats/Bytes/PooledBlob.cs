using System.Buffers;

namespace ClusterSegmentation.Formats.Bytes;

/// <summary>
/// Bytes in memory that is used again once the blob is disposed of. Fresh memory costs a page fault for every 4 kB.
/// </summary>
internal sealed class PooledBlob(int length) : WritableBlob
{
    /// <summary>At most 128 MB stay here. The shared pool would keep arrays for every thread and core.</summary>
    private static readonly ArrayPool<byte> Pool = ArrayPool<byte>.Create(16 << 20, maxArraysPerBucket: 4);

    private byte[]? array = Pool.Rent(length);

    public override long Length => length;

    private Memory<byte> Bytes => (array ?? throw new ObjectDisposedException(nameof(PooledBlob))).AsMemory(0, length);

    public override void Write(long offset, ReadOnlySpan<byte> bytes) => bytes.CopyTo(Bytes.Span[(int)offset..]);

    public override void Read(long offset, Span<byte> buffer) =>
        Bytes.Span.Slice((int)offset, buffer.Length).CopyTo(buffer);

    public override IEnumerable<ReadOnlyMemory<byte>> Pieces() => [Bytes];

    public override void Dispose()
    {
        if (Interlocked.Exchange(ref array, null) is { } rented)
        {
            Pool.Return(rented);
        }

        base.Dispose();
    }
}
