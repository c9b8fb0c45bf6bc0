using Akka.Actor;
using Akka.Configuration;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Tests.Dispatch;

public sealed class DispatcherTests()
    : TestKit(ConfigurationFactory.ParseString("akka.test.single-expect-default = 30s"))
{
    private const byte Poison = 66;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);
    private static readonly DispatchTimes Quick = new() { Tick = TimeSpan.FromMilliseconds(50), LeaseTicks = 20 };
    private static readonly DispatchTimes Impatient = Quick with { LeaseTicks = int.MaxValue, HangTicks = 10 };

    private readonly RunProgress progress = new(_ => { });
    private DispatchSetup setup;
    private IActorRef dispatcher;

    [Fact]
    public async Task A_crashed_worker_is_replaced_and_its_task_is_done_once()
    {
        EchoTask[] tasks = [new([1, 2]), new([3])];
        var done = Start(new(), tasks);
        var calls = 0;

        StartWorkers((task, _) => Interlocked.Increment(ref calls) == 1 ? throw new InvalidOperationException() : task);

        await done;
        Assert.All(tasks, task => Assert.Equal(task.Content, Assert.Single(task.Answers)));
    }

    [Fact]
    public async Task A_part_that_kills_every_worker_is_given_up_alone()
    {
        var task = new EchoTask([1, Poison, 3]);
        var done = Start(new(), task);

        StartWorkers((bytes, _) => bytes.ToArray().Contains(Poison) ? throw new InvalidOperationException() : bytes);

        await done;
        Assert.Equal([1, 3], task.Answers.Select(answer => (int)answer.Single()).Order());
        Assert.Equal([Poison], Assert.Single(task.Failures).Content);
        Assert.Contains("4 workers were lost", task.Failures.Single().Losses);
    }

    [Fact]
    public async Task A_fault_of_the_coordinators_own_disk_stops_the_run_and_blames_no_task()
    {
        _ = Start(new(), new EchoTask([1]));

        StartWorkers((_, _) => throw new IOException("No space left on device"));

        await Assert.ThrowsAsync<IOException>(() => setup.Failed.Task.WaitAsync(Patience));
    }

    [Fact]
    public async Task An_answer_that_comes_after_its_lease_has_ended_is_ignored()
    {
        var task = new EchoTask([1]);
        var done = Start(Quick, task);
        var (slow, late) = await JoinAsync("slow");
        await slow.ExpectMsgAsync<Revoked>(revoked => revoked.Lease == late.Lease);

        var (prompt, again) = await JoinAsync("prompt");
        dispatcher.Tell(late with { Bytes = Blob.Of(new byte[] { 9 }) }, slow);
        dispatcher.Tell(again, prompt);

        await done;
        Assert.Equal([1], Assert.Single(task.Answers));
    }

    [Fact]
    public async Task An_answer_that_comes_twice_or_from_another_worker_counts_once()
    {
        EchoTask[] tasks = [new([1]), new([2])];
        var done = Start(new(), tasks);
        var (one, first) = await JoinAsync("one");
        var (two, second) = await JoinAsync("two");

        dispatcher.Tell(first with { Bytes = second.Bytes }, two);
        dispatcher.Tell(first, one);
        dispatcher.Tell(first, one);
        dispatcher.Tell(second, two);

        await done;
        Assert.All(tasks, task => Assert.Equal(task.Content, Assert.Single(task.Answers)));
        Assert.Equal(
            ["one 1", "two 1"], progress.DescribeWorkers().Select(worker => $"{worker.Name} {worker.Done}").Order());
    }

    [Fact]
    public async Task An_answer_that_fails_its_checks_is_asked_of_another_worker()
    {
        var task = new EchoTask([1]);
        var done = Start(new(), task);
        var (faulty, given) = await JoinAsync("faulty");

        dispatcher.Tell(given with { Bytes = Blob.Of(new byte[2]) }, faulty);
        dispatcher.Tell(new Goodbye(), faulty);
        StartWorkers((bytes, _) => bytes);

        await done;
        Assert.Equal([1], Assert.Single(task.Answers));
    }

    [Fact]
    public async Task A_worker_with_another_engine_or_protocol_is_refused_with_the_reason()
    {
        await Start(new());

        dispatcher.Tell(new Hello(Handshake.Greeting("old")) { ResultsVersion = "0.0.0" }, TestActor);
        dispatcher.Tell(new Hello(Handshake.Greeting("first")) { ProtocolVersion = 1 }, TestActor);

        Assert.Contains("engine version 0.0.0", (await ExpectMsgAsync<Refused>()).Reason);
        Assert.Contains("protocol version 1", (await ExpectMsgAsync<Refused>()).Reason);
    }

    [Fact]
    public async Task A_thread_that_hangs_loses_its_task_despite_its_heartbeats_and_then_ends_its_pool()
    {
        var task = new EchoTask([1]);
        var done = Start(Impatient, task);
        var entered = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var release = new TaskCompletionSource<Blob>();
        var hung = StartWorkers(name: "hung", threads: 1, compute: (_, _) =>
        {
            entered.SetResult();
            return release.Task.Result;
        });
        await entered.Task.WaitAsync(Patience);

        StartWorkers((bytes, _) => bytes);

        await done;
        var fault = await Assert.ThrowsAsync<TimeoutException>(() => hung.Ended.Task.WaitAsync(Patience));
        release.SetResult(Blob.Of(new byte[1]));
        Assert.Contains("hangs", fault.Message);
        Assert.Equal([1], Assert.Single(task.Answers));
    }

    [Fact]
    public async Task Workers_that_leave_in_good_order_cost_their_task_none_of_its_tries()
    {
        var task = new EchoTask([1]);
        var done = Start(new(), task);
        for (var i = 0; i <= Attempt.MaxLosses; i++)
        {
            var (leaving, _) = await JoinAsync($"leaving{i}");
            dispatcher.Tell(new Goodbye(), leaving);
            await leaving.ExpectMsgAsync<Goodbye>();
        }

        StartWorkers((bytes, _) => bytes);

        await done;
        Assert.Single(task.Answers);
    }

    private Task Start(DispatchTimes times, params WorkTask[] tasks)
    {
        setup = new DispatchSetup(new Welcome(), progress, Path.GetTempPath()) { Times = times };
        dispatcher = Sys.ActorOf(Props.Create<Dispatcher>(setup));
        var feed = new Feed(EchoTask.Source(tasks));
        dispatcher.Tell(feed);
        return feed.Done.Task.WaitAsync(Patience);
    }

    private WorkerSetup StartWorkers(Func<Blob, StageContext, Blob> compute, string name = "pool", int threads = 2)
    {
        var workers = new WorkerSetup(name, threads, new MachineShare(threads, long.MaxValue))
        {
            Compute = compute,
            Heartbeat = TimeSpan.FromMilliseconds(20),
        };
        Sys.ActorOf(Props.Create<WorkerPool>(dispatcher, workers));
        return workers;
    }

    /// <summary>Plays a worker up to the arrival of its first task.</summary>
    private async Task<(TestProbe, Handover)> JoinAsync(string node)
    {
        var probe = CreateTestProbe();
        dispatcher.Tell(Handshake.Greeting(node), probe);
        await probe.ExpectMsgAsync<Welcome>();
        dispatcher.Tell(new RequestTask(), probe);
        return (probe, await probe.ExpectMsgAsync<Handover>());
    }
}
