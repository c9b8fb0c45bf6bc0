namespace ClusterSegmentation.Formats.Bytes;

/// <summary>A blob that is filled before it is read.</summary>
internal abstract class WritableBlob : Blob
{
    public abstract void Write(long offset, ReadOnlySpan<byte> bytes);
}
