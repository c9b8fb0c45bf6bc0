using System.Buffers;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Network;

/// <summary>Where a lane puts what it receives.</summary>
/// <param name="ScratchFolder">For bytes too many to hold in memory.</param>
/// <param name="Deliver">Takes a whole task or answer.</param>
/// <param name="Fail">Hears that one could not be stored.</param>
internal sealed record LaneEnd(string ScratchFolder, Action<Handover> Deliver, Action<Exception> Fail);

/// <summary>
/// The part of a link that carries one worker thread's tasks and answers. They go in pieces between Akka's frames, so
/// a heartbeat never waits for a whole task, and a file is read only as fast as it is sent. Akka would copy each byte
/// several times, which costs more than everything else that a coordinator does.
/// </summary>
internal sealed class Lane(Link link, int number, LaneEnd end) : IDisposable
{
    public const int PieceBytes = 256 * 1024;

    private const int MostInMemory = 64 << 20;

    private readonly Lock gate = new();
    private Task sent = Task.CompletedTask;
    private long? sending;
    private long? receiving;
    private WritableBlob? incoming;
    private long received;
    private bool moved;
    private bool closed;

    public int Number => number;

    /// <summary>
    /// Sends bytes and then disposes of them, in place of whatever is still unsent. A broken link is no fault here.
    /// </summary>
    /// <param name="lease">What they belong to.</param>
    /// <param name="open">Is called on another thread.</param>
    public Task SendAsync(long lease, Func<Blob> open)
    {
        lock (gate)
        {
            var earlier = sent;
            sending = lease;
            return sent = Task.Run(async () =>
            {
                await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                using var bytes = open();
                await SendPiecesAsync(lease, bytes);
                Abandon(lease);
            });
        }
    }

    /// <summary>Sends no more under this lease.</summary>
    public void Abandon(long lease)
    {
        lock (gate)
        {
            sending = sending == lease ? null : sending;
        }
    }

    /// <summary>Drops what has come under this lease, and what still comes.</summary>
    public void Discard(long lease)
    {
        lock (gate)
        {
            if (receiving == lease)
            {
                DropIncoming();
            }
        }
    }

    /// <summary>The lease whose bytes are on their way, if any, and whether some moved since the last call.</summary>
    public Heartbeat? TakeHeartbeat()
    {
        lock (gate)
        {
            var underWay = incoming is null ? sending : receiving;
            var beat = underWay is { } lease ? new Heartbeat { Lease = lease, Transferring = moved } : null;
            moved = false;
            return beat;
        }
    }

    /// <summary>Takes the next piece. One under a new lease ends any transfer that is unfinished.</summary>
    public void Receive(long lease, long total, ReadOnlySpan<byte> piece)
    {
        lock (gate)
        {
            try
            {
                if (lease != receiving && !closed)
                {
                    DropIncoming();
                    receiving = lease;
                    received = 0;
                    incoming = total > MostInMemory ? new ScratchFile(end.ScratchFolder) : new PooledBlob((int)total);
                }

                Append(lease, total, piece);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                DropIncoming();
                end.Fail(e);
            }
        }
    }

    public void Dispose()
    {
        link.Close(this);
        lock (gate)
        {
            closed = true;
            sending = null;
            DropIncoming();
        }
    }

    private void Append(long lease, long total, ReadOnlySpan<byte> piece)
    {
        if (incoming is not { } bytes)
        {
            return;
        }

        bytes.Write(received, piece);
        received += piece.Length;
        moved = true;
        if (received == total)
        {
            incoming = null;
            end.Deliver(new Handover(lease, bytes));
        }
    }

    private void DropIncoming()
    {
        incoming?.Dispose();
        incoming = null;
    }

    private async Task SendPiecesAsync(long lease, Blob bytes)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(PieceBytes);
        for (var offset = 0L; offset < bytes.Length && IsStillSending(lease); offset += PieceBytes)
        {
            var piece = buffer.AsMemory(0, (int)Math.Min(PieceBytes, bytes.Length - offset));
            bytes.Read(offset, piece.Span);
            await link.SendPieceAsync(number, lease, bytes.Length, piece);
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    private bool IsStillSending(long lease)
    {
        lock (gate)
        {
            moved = true;
            return sending == lease && !link.Closed.IsCompleted;
        }
    }
}
