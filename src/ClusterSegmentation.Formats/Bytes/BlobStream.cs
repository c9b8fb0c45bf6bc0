namespace ClusterSegmentation.Formats.Bytes;

/// <summary>A blob as a stream, with a buffer for small reads.</summary>
internal sealed class BlobStream(Blob blob) : ReadOnlyStream
{
    private const int BufferBytes = 4096;

    private readonly byte[] window = GC.AllocateUninitializedArray<byte>((int)Math.Min(blob.Length, BufferBytes));
    private long windowStart;
    private int buffered;

    public override long Length => blob.Length;

    public override long Position { get; set; }

    public override int ReadByte()
    {
        Span<byte> one = stackalloc byte[1];
        return Read(one) == 1 ? one[0] : -1;
    }

    public override int Read(Span<byte> buffer)
    {
        var count = (int)Math.Min(buffer.Length, Length - Position);
        if (count <= 0 || Position < 0)
        {
            return 0;
        }

        if (count >= window.Length)
        {
            blob.Read(Position, buffer[..count]);
        }
        else
        {
            FillFor(count);
            window.AsSpan((int)(Position - windowStart), count).CopyTo(buffer);
        }

        Position += count;
        return count;
    }

    private void FillFor(int count)
    {
        if (Position < windowStart || Position + count > windowStart + buffered)
        {
            windowStart = Position;
            buffered = (int)Math.Min(window.Length, Length - Position);
            blob.Read(windowStart, window.AsSpan(0, buffered));
        }
    }
}
