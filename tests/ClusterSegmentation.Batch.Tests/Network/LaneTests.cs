using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Testing;
using Google.Protobuf;

namespace ClusterSegmentation.Batch.Tests.Network;

public sealed class LaneTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly TempFolder folder = new();
    private readonly Channel<object> heard = Channel.CreateUnbounded<object>();
    private readonly Link near;
    private readonly Link far;

    public LaneTests()
    {
        var (caller, called) = Sockets();
        near = Open(caller);
        far = Open(called);
    }

    public void Dispose()
    {
        near.Dispose();
        far.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task Transfers_of_any_size_share_a_link_and_arrive_whole()
    {
        int[] sizes = [1, Lane.PieceBytes - 1, Lane.PieceBytes, (3 * Lane.PieceBytes) + 1, (64 << 20) + 1];
        var contents = Array.ConvertAll(sizes, Bytes);

        await Task.WhenAll(contents.Select((bytes, lease) => Connect(folder["s"]).SendAsync(lease, () => bytes)));

        var leases = new List<long>();
        foreach (var _ in sizes)
        {
            var (lease, bytes) = await NextAsync<Handover>();
            Assert.Equal(contents[lease].Checksum(), bytes.Checksum());
            leases.Add(lease);
            bytes.Dispose();
        }

        Assert.Equal([0, 1, 2, 3, 4], leases.Order());
    }

    [Fact]
    public async Task A_frame_passes_a_transfer_that_waits_for_its_file_and_a_later_lease_replaces_that()
    {
        var lane = Connect(folder["s"]);
        var slow = new SlowFile();
        _ = lane.SendAsync(1, () => slow);
        await slow.Reached.Task.WaitAsync(Patience);

        near.Send(ByteString.CopyFromUtf8("beat"));
        Assert.Equal("beat", (await NextAsync<ByteString>()).ToStringUtf8());
        Assert.Equal(new Heartbeat { Lease = 1, Transferring = true }, lane.TakeHeartbeat());
        Assert.Equal(new Heartbeat { Lease = 1, Transferring = false }, lane.TakeHeartbeat());

        var later = lane.SendAsync(2, () => Bytes(10));
        slow.Released.SetResult();
        await later;

        var handover = await NextAsync<Handover>();
        Assert.Equal(2, handover.Lease);
        Assert.Equal(Bytes(10).ToArray(), handover.Bytes.ToArray());
        Assert.Null(lane.TakeHeartbeat());
    }

    [Fact]
    public async Task A_transfer_that_cannot_be_stored_is_reported_once_and_the_lane_goes_on()
    {
        await File.WriteAllTextAsync(folder["file"], "");
        var lane = Connect(scratch: folder["file"]);

        await lane.SendAsync(1, () => Blob.Of(new byte[65 << 20]));
        await lane.SendAsync(2, () => Bytes(10));

        await NextAsync<IOException>();
        Assert.Equal(2, (await NextAsync<Handover>()).Lease);
    }

    [Fact]
    public async Task A_piece_that_overruns_its_transfer_closes_the_link()
    {
        var lane = Connect(folder["s"]);

        await near.SendPieceAsync(lane.Number, lease: 1, total: 3, new byte[4]);

        await far.Closed.WaitAsync(Patience);
        Assert.False(heard.Reader.TryRead(out _));
    }

    [Fact]
    public async Task A_read_returns_the_bytes_that_have_come_without_waiting_for_more()
    {
        var (caller, called) = Sockets();
        using (caller)
        using (called)
        {
            await using var stream = new BufferedSocket(called);
            await caller.SendAsync(new byte[3]);

            Assert.Equal(1, await stream.ReadAsync(new byte[1]));
            Assert.Equal(2, await stream.ReadAsync(new byte[100]).AsTask().WaitAsync(Patience));
        }
    }

    private static (Socket Caller, Socket Called) Sockets()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var caller = new Socket(SocketType.Stream, ProtocolType.Tcp);
        caller.Connect(listener.LocalEndpoint);
        return (caller, listener.AcceptSocket());
    }

    private static Blob Bytes(int count)
    {
        var bytes = new byte[count];
        new Random(count).NextBytes(bytes);
        return Blob.Of(bytes);
    }

    private Link Open(Socket socket)
    {
        var link = new Link("worker", socket, new BufferedSocket(socket));
        link.Open(Hear);
        return link;
    }

    private Lane Connect(string scratch)
    {
        var end = new LaneEnd(scratch, Hear, Hear);
        var lane = near.OpenLane(end);
        far.OpenLane(end, lane.Number);
        return lane;
    }

    private void Hear(object message) => heard.Writer.TryWrite(message);

    private async Task<T> NextAsync<T>() =>
        Assert.IsAssignableFrom<T>(await heard.Reader.ReadAsync().AsTask().WaitAsync(Patience));

    /// <summary>Gives its first piece at once, and the others when it is released.</summary>
    private sealed class SlowFile : Blob
    {
        public TaskCompletionSource Reached { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Released { get; } = new();

        public override long Length => 4 * Lane.PieceBytes;

        public override void Read(long offset, Span<byte> buffer)
        {
            if (offset > 0)
            {
                Reached.TrySetResult();
                Released.Task.Wait();
            }
        }
    }
}
