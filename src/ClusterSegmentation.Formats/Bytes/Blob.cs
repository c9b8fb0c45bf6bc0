using System.Buffers;
using System.IO.Hashing;

namespace ClusterSegmentation.Formats.Bytes;

/// <summary>
/// Bytes that never change, in memory or in files. Slicing and joining copy nothing, so a blob of any size costs
/// memory only as it is read. Any thread may read.
/// </summary>
internal abstract class Blob : IDisposable
{
    private const int BufferBytes = 512 * 1024;

    public abstract long Length { get; }

    public static Blob Of(ReadOnlyMemory<byte> bytes) => new InMemory(bytes);

    /// <summary>The file is opened for each read, so the blob holds no handle.</summary>
    public static Blob OfFile(string path, long length) => new InFile(path, length);

    /// <summary>Disposing of the whole disposes of its parts.</summary>
    public static Blob Join(IEnumerable<Blob> parts) => new Joined([.. parts]);

    /// <summary>Fills the buffer with the bytes from an offset on.</summary>
    public abstract void Read(long offset, Span<byte> buffer);

    /// <summary>A view, which is valid for as long as this blob is.</summary>
    public virtual Blob Slice(long offset, long length)
    {
        RequireWithin(offset, length);
        return new Sliced(this, offset, length);
    }

    /// <summary>The same bytes without their ownership: disposing of the view leaves this blob open.</summary>
    public Blob AsView() => Slice(0, Length);

    /// <summary>The bytes, which are copied only if they are not already together in memory.</summary>
    public virtual ReadOnlyMemory<byte> ToMemory() => ToArray();

    public byte[] ToArray()
    {
        var bytes = GC.AllocateUninitializedArray<byte>(checked((int)Length));
        Read(0, bytes);
        return bytes;
    }

    /// <summary>The bytes in order. Each piece is valid until the next is taken.</summary>
    public virtual IEnumerable<ReadOnlyMemory<byte>> Pieces()
    {
        var buffer = ArrayPool<byte>.Shared.Rent((int)Math.Min(Length, BufferBytes));
        for (var offset = 0L; offset < Length; offset += buffer.Length)
        {
            var piece = buffer.AsMemory(0, (int)Math.Min(buffer.Length, Length - offset));
            Read(offset, piece.Span);
            yield return piece;
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    public void CopyTo(Stream stream)
    {
        foreach (var piece in Pieces())
        {
            stream.Write(piece.Span);
        }
    }

    public ulong Checksum()
    {
        var hash = new XxHash3();
        foreach (var piece in Pieces())
        {
            hash.Append(piece.Span);
        }

        return hash.GetCurrentHashAsUInt64();
    }

    public Stream OpenRead() => new BlobStream(this);

    /// <summary>Frees a scratch file, if the blob owns one.</summary>
    public virtual void Dispose()
    {
    }

    private void RequireWithin(long offset, long length)
    {
        if (offset < 0 || length < 0 || length > Length - offset)
        {
            throw new InvalidDataException($"{length} bytes at {offset} lie outside the {Length} that there are");
        }
    }

    private sealed class InMemory(ReadOnlyMemory<byte> bytes) : Blob
    {
        public override long Length => bytes.Length;

        public override void Read(long offset, Span<byte> buffer) =>
            bytes.Span.Slice((int)offset, buffer.Length).CopyTo(buffer);

        public override Blob Slice(long offset, long length)
        {
            RequireWithin(offset, length);
            return new InMemory(bytes.Slice((int)offset, (int)length));
        }

        public override ReadOnlyMemory<byte> ToMemory() => bytes;

        public override IEnumerable<ReadOnlyMemory<byte>> Pieces() => [bytes];
    }

    private sealed class InFile(string path, long length) : Blob
    {
        public override long Length => length;

        public override void Read(long offset, Span<byte> buffer)
        {
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            file.ReadExactly(buffer, offset);
        }
    }

    private sealed class Sliced(Blob whole, long start, long length) : Blob
    {
        public override long Length => length;

        public override void Read(long offset, Span<byte> buffer) => whole.Read(start + offset, buffer);
    }

    private sealed class Joined : Blob
    {
        private readonly Blob[] parts;
        private readonly long[] starts;

        public Joined(Blob[] all)
        {
            parts = Array.FindAll(all, part => part.Length > 0);
            starts = new long[parts.Length + 1];
            for (var i = 0; i < parts.Length; i++)
            {
                starts[i + 1] = starts[i] + parts[i].Length;
            }
        }

        public override long Length => starts[^1];

        public override void Read(long offset, Span<byte> buffer)
        {
            var found = Array.BinarySearch(starts, offset);
            for (var i = found >= 0 ? found : ~found - 1; !buffer.IsEmpty; i++)
            {
                var count = (int)Math.Min(buffer.Length, starts[i + 1] - offset);
                parts[i].Read(offset - starts[i], buffer[..count]);
                offset += count;
                buffer = buffer[count..];
            }
        }

        public override IEnumerable<ReadOnlyMemory<byte>> Pieces() => parts.SelectMany(part => part.Pieces());

        public override void Dispose()
        {
            Array.ForEach(parts, part => part.Dispose());
            base.Dispose();
        }
    }
}
