namespace ClusterSegmentation.Formats.Bytes;

/// <summary>
/// A file as Parquet.Net reads it. The library takes the end of a damaged file for data and may never stop, so reading
/// past the end throws.
/// </summary>
internal sealed class StrictStream(Stream file) : ReadOnlyStream
{
    public override long Length { get; } = file.Length;

    public override long Position { get => file.Position; set => file.Position = value; }

    public override int ReadByte() => file.ReadByte() is >= 0 and var next ? next : throw new EndOfStreamException();

    public override int Read(Span<byte> buffer)
    {
        var read = file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        return read > 0 || buffer.IsEmpty ? read : throw new EndOfStreamException();
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            file.Dispose();
        }

        base.Dispose(disposing);
    }
}
