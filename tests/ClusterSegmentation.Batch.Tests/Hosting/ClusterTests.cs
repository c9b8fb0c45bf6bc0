using System.Collections.Concurrent;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Cluster;
using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Batch.Tests.Dispatch;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Tests.Hosting;

/// <summary>A coordinator and workers in this process, which talk over loopback.</summary>
public sealed class ClusterTests : IAsyncLifetime, IDisposable
{
    private readonly TempFolder temp = new();
    private readonly ConcurrentQueue<string> said = [];
    private readonly CancellationTokenSource deadline = new(TimeSpan.FromMinutes(3));
    private RunHost host;

    public async Task InitializeAsync() =>
        host = await RunHost.StartAsync(
            new HostOptions(Workers: 0) { Network = new() { Listen = new("127.0.0.1", 0) } },
            TestRun.Settings(""),
            temp.Root,
            new RunProgress(said.Enqueue),
            deadline.Token);

    public async Task DisposeAsync()
    {
        await deadline.CancelAsync();
        await host.DisposeAsync();
    }

    public void Dispose()
    {
        deadline.Dispose();
        temp.Dispose();
    }

    /// <summary>The larger goes through a scratch file at both ends.</summary>
    [Theory]
    [InlineData(3_000_001)]
    [InlineData(70_000_000)]
    public async Task Bytes_travel_to_a_worker_and_back_unchanged(int length)
    {
        var bytes = new byte[length];
        new Random(1).NextBytes(bytes);
        var task = new EchoTask(bytes);
        var worker = WorkAsync("echo", Echo, deadline.Token);

        await DispatchAsync(task);

        await worker;
        Assert.True(bytes.AsSpan().SequenceEqual(Assert.Single(task.Answers)));
        Assert.Empty(Directory.GetFiles(temp.Root));
    }

    [Fact]
    public async Task A_stopped_worker_hands_its_task_back_and_is_removed_from_the_cluster()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token);
        var members = () => Cluster.Get(host.System).State.Members;
        var entered = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var task = new EchoTask([1, 2, 3]);
        var dispatching = DispatchAsync(task);
        Blob Wait(Blob bytes, StageContext context)
        {
            entered.SetResult();
            context.Cancel.WaitHandle.WaitOne();
            throw new OperationCanceledException();
        }

        var first = WorkAsync("first", Wait, stop.Token);
        await entered.Task.WaitAsync(deadline.Token);
        await UntilAsync(() => members().Count(member => member.Status == MemberStatus.Up) == 2);

        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first);
        await UntilAsync(() => members().Count == 1);
        await Task.WhenAll(WorkAsync("second", Echo, deadline.Token), dispatching);
        Assert.Contains("Worker first left and handed back 1 task.", said);
        Assert.Single(task.Answers);
    }

    [Fact]
    public async Task A_worker_that_comes_just_after_the_end_is_told_so()
    {
        await host.SeeWorkersOffAsync();

        await WorkAsync("late", Echo, deadline.Token);

        Assert.DoesNotContain("Worker late joined.", said);
    }

    [Theory]
    [InlineData(1, "")]
    [InlineData(2, "ClusterSegmentation.Batch.Protocol.Hello, ClusterSegmentation.Batch")]
    [InlineData(3, "")]
    [InlineData(16, "PP")]
    [InlineData(22, "")]
    [InlineData(7102, "System.Object")]
    public void Only_registered_messages_deserialize(int serializer, string manifest)
    {
        Assert.Throws<SerializationException>(() => host.System.Serialization.Deserialize([], serializer, manifest));
        Assert.IsType<Hello>(host.System.Serialization.Deserialize([], 7102, "Hello"));
    }

    private static Blob Echo(Blob task, StageContext context) => Blob.Of(task.ToArray());

    private async Task DispatchAsync(WorkTask task)
    {
        await host.DispatchAsync(EchoTask.Source(task));
        await host.SeeWorkersOffAsync();
    }

    private Task WorkAsync(string name, Func<Blob, StageContext, Blob> compute, CancellationToken cancel)
    {
        var request = new WorkerRequest(new HostPort("localhost", host.Port.Value), new HostOptions(1));
        var setup = new WorkerSetup(name, 1, new MachineShare(1, long.MaxValue)) { Compute = compute };
        return new WorkerHost(request, setup with { ScratchFolder = temp.Root }, _ => { }).RunAsync(cancel);
    }

    private async Task UntilAsync(Func<bool> condition)
    {
        while (!condition())
        {
            await Task.Delay(50, deadline.Token);
        }
    }
}
