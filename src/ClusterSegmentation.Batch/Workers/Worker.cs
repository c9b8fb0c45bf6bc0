using System.Collections.Concurrent;
using Akka.Actor;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Workers;

/// <summary>
/// Pulls one task at a time and computes it on a thread of its own, so that no mailbox is ever blocked.
/// </summary>
internal sealed class Worker : ReceiveActor, IWithTimers, IDisposable
{
    /// <summary>How many heartbeats a thread may take to drop a revoked task. It normally needs milliseconds.</summary>
    private const int StuckBeats = 60;

    /// <summary>After this many heartbeats with no answer to its greeting, a worker connects anew.</summary>
    private const int UnwelcomeBeats = 15;

    private readonly ICanTell door;
    private readonly WorkerSetup setup;
    private readonly BlockingCollection<Action> jobs = [];
    private readonly Lane? lane;
    private IActorRef dispatcher = ActorRefs.Nobody;
    private RunSettings? settings;
    private Job? current;
    private long lastRevoked;
    private int beatsUnanswered;

    public Worker(ICanTell door, WorkerSetup setup)
    {
        this.door = door;
        this.setup = setup;
        var self = Self;
        lane = setup.Link?.OpenLane(
            new LaneEnd(setup.ScratchFolder, task => self.Tell(task), fault => self.Tell(new Computed(null, fault))));
        Receive<Welcome>(Begin);
        Receive<Refused>(refused => Context.Parent.Tell(refused));
        Receive<RunFinished>(finished => Context.Parent.Tell(finished));
        Receive<NoTaskYet>(_ => setup.Share.SetIdle(this, current is null));
        Receive<Handover>(task => current is null && task.Lease != lastRevoked, StartComputing);
        Receive<Handover>(task => task.Bytes.Dispose());
        Receive<Computed>(Finish);
        Receive<Revoked>(DropTask);
        Receive<Beat>(_ => settings is null, _ => AwaitWelcome());
        Receive<Beat>(_ => ShowLife());
        Receive<Leave>(_ => SayGoodbye());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public void Dispose()
    {
        current?.Stop.Cancel();
        lane?.Dispose();
        jobs.CompleteAdding();
        setup.Share.SetIdle(this, false);
    }

    protected override void PreStart()
    {
        new Thread(Compute) { IsBackground = true, Name = "inference" }.Start();
        Timers.StartPeriodicTimer(nameof(Beat), new Beat(), setup.Heartbeat);
        var hello = Handshake.Greeting(setup.Node, setup.Share.MemoryBytes);
        hello.Standby = setup.Standby;
        hello.Lane = lane?.Number ?? 0;
        door.Tell(hello, Self);
    }

    protected override void PostStop() => Dispose();

    private void Compute()
    {
        foreach (var job in jobs.GetConsumingEnumerable())
        {
            job();
        }
    }

    private void AwaitWelcome()
    {
        beatsUnanswered++;
        if (beatsUnanswered == UnwelcomeBeats)
        {
            setup.Link?.Dispose();
        }
    }

    private void Begin(Welcome welcome)
    {
        dispatcher = Sender;
        settings = RunSettings.From(welcome);
        dispatcher.Tell(new RequestTask());
    }

    /// <summary>A thread that still computes is asked for nothing more until it has stopped.</summary>
    private void DropTask(Revoked revoked)
    {
        lastRevoked = revoked.Lease;
        lane?.Abandon(revoked.Lease);
        lane?.Discard(revoked.Lease);
        if (current is null)
        {
            dispatcher.Tell(new RequestTask());
        }
        else if (current.Lease == revoked.Lease)
        {
            current.Stop.Cancel();
        }
    }

    private void ShowLife()
    {
        if (current is { Stop.IsCancellationRequested: true })
        {
            current.BeatsSinceStop++;
            if (current.BeatsSinceStop == StuckBeats)
            {
                Context.Parent.Tell(new Stuck());
            }
        }
        else if ((current is null ? lane?.TakeHeartbeat() : new Heartbeat { Lease = current.Lease }) is { } beat)
        {
            dispatcher.Tell(beat);
        }
    }

    private void SayGoodbye()
    {
        current?.Stop.Cancel();
        if (settings is null)
        {
            Context.Stop(Self);
            return;
        }

        dispatcher.Tell(new Goodbye());
        Become(() =>
        {
            Receive<Goodbye>(_ => Context.Stop(Self));
            ReceiveAny(_ => { });
        });
    }

    private void StartComputing(Handover task)
    {
        var self = Self;
        current = new Job(task.Lease);
        var context = new StageContext(settings!, setup, current.Stop.Token);
        setup.Share.SetIdle(this, false);
        jobs.Add(() =>
        {
            try
            {
                using (task.Bytes)
                {
                    self.Tell(new Computed(setup.Compute(task.Bytes, context), null));
                }
            }
            catch (Exception e)
            {
                self.Tell(new Computed(null, e));
            }
        });
    }

    private void Finish(Computed computed)
    {
        var job = current;
        current = null;
        if (job is { Stop.IsCancellationRequested: true })
        {
            computed.Answer?.Dispose();
            dispatcher.Tell(new RequestTask());
        }
        else if (computed.Answer is not { } answer)
        {
            job?.Stop.Cancel();
            throw Crash(computed.Fault!);
        }
        else if (lane is null)
        {
            dispatcher.Tell(new Handover(job!.Lease, answer));
        }
        else
        {
            _ = lane.SendAsync(job!.Lease, () => answer).PipeTo(Self, failure: fault => new Computed(null, fault));
        }
    }

    /// <summary>The pool replaces a worker that throws.</summary>
    private InvalidOperationException Crash(Exception fault)
    {
        // A worker in the coordinator's process shares its disk, so a fault of that disk is the run's own.
        dispatcher.Tell(lane is null && fault is IOException or UnauthorizedAccessException
            ? new Akka.Actor.Status.Failure(fault)
            : new Goodbye { Fault = $"{fault.GetType().Name}: {fault.Message.TrimEnd('.')}" });
        return new InvalidOperationException("The worker's thread failed.", fault);
    }

    /// <summary>The thread neither finishes nor stops, and only a new process can replace it.</summary>
    public sealed record Stuck;

    /// <summary>A task that the thread is computing.</summary>
    private sealed record Job(long Lease)
    {
        public CancellationTokenSource Stop { get; } = new();

        public int BeatsSinceStop { get; set; }
    }

    private sealed record Beat;

    /// <summary>The end of a task, or a fault in receiving it or in sending its answer.</summary>
    private sealed record Computed(Blob? Answer, Exception? Fault);
}
