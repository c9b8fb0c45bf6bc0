using System.Net.Sockets;

namespace ClusterSegmentation.Batch.Network;

/// <summary>
/// A socket with a buffer each way, so that one read and one write may overlap. TLS works in records of 16 kB, and
/// without these each would cost a system call.
/// </summary>
internal sealed class BufferedSocket(Socket socket) : Stream
{
    /// <summary>Holds a lane's piece with the headers of its records.</summary>
    private const int BufferBytes = Lane.PieceBytes + (16 * 1024);

    // It holds nothing but memory, and disposing of it would wait for the peer to take what is unsent.
#pragma warning disable CA2213
    private readonly BufferedStream output = new(new NetworkStream(socket), BufferBytes);
#pragma warning restore CA2213

    // A BufferedStream that holds fewer bytes than were asked for waits for more, and TLS always asks for more.
    private readonly byte[] input = GC.AllocateUninitializedArray<byte>(BufferBytes);
    private ReadOnlyMemory<byte> unread;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (unread.IsEmpty)
        {
            unread = input.AsMemory(0, await output.UnderlyingStream.ReadAsync(input, cancellationToken));
        }

        var count = Math.Min(buffer.Length, unread.Length);
        unread[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
    }

    public override void Write(byte[] buffer, int offset, int count) => output.Write(buffer, offset, count);

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        output.WriteAsync(buffer, cancellationToken);

    public override void Flush() => output.Flush();

    public override Task FlushAsync(CancellationToken cancellationToken) => output.FlushAsync(cancellationToken);

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
