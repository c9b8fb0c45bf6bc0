using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Threading.Channels;
using Google.Protobuf;

namespace ClusterSegmentation.Batch.Network;

/// <summary>
/// A worker's one connection. It carries Akka's frames, each after its length, and the pieces of its lanes, each after
/// minus its length, the lane, the lease and the whole transfer's length. Nothing is lost or reordered until it
/// closes, and it never reopens.
/// </summary>
internal sealed class Link(string worker, Socket socket, Stream stream) : IDisposable
{
    public const int MostFrameBytes = 1 << 20;

    private const int LaneAt = 4, LeaseAt = 8, TotalAt = 16, HeaderBytes = 24;

    private readonly Channel<ByteString> outgoing = Channel.CreateUnbounded<ByteString>();
    private readonly ConcurrentDictionary<int, Lane> lanes = [];
    private readonly SemaphoreSlim writing = new(1);
    private readonly byte[] outgoingHeader = new byte[HeaderBytes];
    private readonly TaskCompletionSource closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long framesHeard;
    private int lastLane;

    /// <summary>The worker's name within Akka.</summary>
    public string Worker => worker;

    public Task Closed => closed.Task;

    public long FramesHeard => Interlocked.Read(ref framesHeard);

    /// <summary>Starts the traffic in both directions.</summary>
    public void Open(Action<ByteString> receive)
    {
        _ = UntilBrokenAsync(() => ReadAsync(receive));
        _ = UntilBrokenAsync(async () =>
        {
            while (await outgoing.Reader.WaitToReadAsync())
            {
                await SendPieceAsync(lane: 0, lease: 0, total: 0, ReadOnlyMemory<byte>.Empty);
            }
        });
    }

    /// <summary>Queues one of Akka's frames.</summary>
    public bool Send(ByteString frame) => outgoing.Writer.TryWrite(frame);

    /// <param name="end">Takes what comes.</param>
    /// <param name="number">The coordinator takes the worker's number. The worker takes a new one.</param>
    public Lane OpenLane(LaneEnd end, int? number = null)
    {
        var lane = new Lane(this, number ?? Interlocked.Increment(ref lastLane), end);
        lanes[lane.Number] = lane;
        return lane;
    }

    public void Close(Lane lane) => lanes.TryRemove(KeyValuePair.Create(lane.Number, lane));

    /// <summary>Sends Akka's waiting frames and then the piece, unless that is empty.</summary>
    public async Task SendPieceAsync(int lane, long lease, long total, ReadOnlyMemory<byte> piece)
    {
        await writing.WaitAsync();
        try
        {
            while (outgoing.Reader.TryRead(out var frame))
            {
                BinaryPrimitives.WriteInt32LittleEndian(outgoingHeader, frame.Length);
                await stream.WriteAsync(outgoingHeader.AsMemory(0, LaneAt));
                await stream.WriteAsync(frame.Memory);
            }

            if (!piece.IsEmpty)
            {
                BinaryPrimitives.WriteInt32LittleEndian(outgoingHeader, -piece.Length);
                BinaryPrimitives.WriteInt32LittleEndian(outgoingHeader.AsSpan(LaneAt), lane);
                BinaryPrimitives.WriteInt64LittleEndian(outgoingHeader.AsSpan(LeaseAt), lease);
                BinaryPrimitives.WriteInt64LittleEndian(outgoingHeader.AsSpan(TotalAt), total);
                await stream.WriteAsync(outgoingHeader);
                await stream.WriteAsync(piece);
            }

            await stream.FlushAsync();
        }
        catch (Exception e) when (e is IOException or InvalidOperationException)
        {
            Dispose();
        }
        finally
        {
            writing.Release();
        }
    }

    public void Dispose()
    {
        outgoing.Writer.TryComplete();
        socket.Dispose();
        closed.TrySetResult();
    }

    private async Task UntilBrokenAsync(Func<Task> pump)
    {
        // However a connection breaks, the answer is the same: the worker joins anew.
        await Task.Run(pump).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Dispose();
    }

    private async Task ReadAsync(Action<ByteString> receive)
    {
        var header = new byte[HeaderBytes];
        var piece = GC.AllocateUninitializedArray<byte>(Lane.PieceBytes);
        while (true)
        {
            await stream.ReadExactlyAsync(header.AsMemory(0, LaneAt));
            var length = BinaryPrimitives.ReadInt32LittleEndian(header);
            if (length is 0 or > MostFrameBytes or < -Lane.PieceBytes)
            {
                return;
            }

            if (length > 0)
            {
                var frame = GC.AllocateUninitializedArray<byte>(length);
                await stream.ReadExactlyAsync(frame);
                receive(UnsafeByteOperations.UnsafeWrap(frame));
            }
            else
            {
                await stream.ReadExactlyAsync(header.AsMemory(LaneAt));
                await stream.ReadExactlyAsync(piece.AsMemory(0, -length));
                var lane = BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(LaneAt));
                var lease = BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(LeaseAt));
                var total = BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(TotalAt));
                lanes.GetValueOrDefault(lane)?.Receive(lease, total, piece.AsSpan(0, -length));
            }

            Interlocked.Increment(ref framesHeard);
        }
    }
}
