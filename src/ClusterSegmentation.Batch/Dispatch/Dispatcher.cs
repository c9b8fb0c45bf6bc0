using Akka.Actor;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Status;

namespace ClusterSegmentation.Batch.Dispatch;

/// <summary>What a dispatcher needs from the run around it.</summary>
/// <param name="Welcome">The settings that workers are sent.</param>
/// <param name="Progress">Is told of the workers, and of anything that the user should hear.</param>
/// <param name="ScratchFolder">For answers too large to hold in memory.</param>
internal sealed record DispatchSetup(Welcome Welcome, RunProgress Progress, string ScratchFolder)
{
    public DispatchTimes Times { get; init; } = new();

    /// <summary>Completes only by failing, with the fault that stopped reading or storing.</summary>
    public TaskCompletionSource Failed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>Asks for a source's tasks to be done, and those that follow from them.</summary>
internal sealed record Feed(TaskSource Source)
{
    public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>A greeting from a member of the cluster.</summary>
internal sealed record RemoteHello(Hello Hello, Link Link);

/// <summary>A worker process is out of the cluster.</summary>
internal sealed record NodeLost(Address Node, string Cause);

/// <summary>Turns messages into the events of <see cref="DispatchRules"/>, and carries out their effects.</summary>
internal sealed class Dispatcher : ReceiveActor, IWithTimers
{
    public const string Name = "dispatcher";

    private const int NoSlot = -1;

    private readonly DispatchSetup setup;
    private readonly Dictionary<IActorRef, int> slots = [];
    private readonly Dictionary<int, Courier> couriers = [];
    private readonly WorkerTally tally = new();
    private DispatchState state;
    private Feed? feed;
    private int lastSlot;
    private bool finished;

    public Dispatcher(DispatchSetup setup)
    {
        this.setup = setup;

        // A restarted coordinator must not reuse a lease that some worker still holds.
        state = new DispatchState(setup.Times) { LastLease = Random.Shared.NextInt64(1L << 62) };
        On<Feed>(Begin);
        On<Hello>(hello => IsSenderLocal ? Admit(hello, link: null) : state);
        On<RemoteHello>(greeting => Admit(greeting.Hello, greeting.Link));
        On<RequestTask>(_ => state.Request(SlotOfSender));
        On<Heartbeat>(beat => state.Hear(SlotOfSender, beat.Lease, beat.Transferring));
        On<Handover>(answer => Accept(answer).Request(SlotOfSender));
        On<Settled>(Settle);
        On<Rejected>(rejected => state.Reject(rejected.Bytes, rejected.Attempt, rejected.Node, rejected.Reason));
        On<Goodbye>(Release);
        On<Tick>(_ => state.Tick());

        // Workers close their links when the run is finished, and stay in its status.
        On<NodeLost>(lost => finished ? state : state.Lose(lost.Node.ToString(), lost.Cause));
        Receive<RunFinished>(_ => IsSenderLocal, Finish);
        Receive<Akka.Actor.Status.Failure>(failure => setup.Failed.TrySetException(failure.Cause));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private int SlotOfSender => slots.GetValueOrDefault(Sender, NoSlot);

    private bool IsSenderLocal => Sender.Path.Address == Self.Path.Address;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), setup.Times.Tick);

    /// <summary>The leases cannot be rebuilt in place, so a fault here ends the run, which is then resumable.</summary>
    protected override void PreRestart(Exception reason, object message) => setup.Failed.TrySetException(reason);

    protected override void PostStop()
    {
        foreach (var courier in couriers.Values)
        {
            courier.Dispose();
        }
    }

    private void On<T>(Func<T, DispatchState> rule) => Receive<T>(message =>
    {
        state = rule(message).Serve();
        while (state.WantsMore())
        {
            state = (feed!.Source(state.Threads) is { } task ? state.Add(task) : state with { IsFed = false }).Serve();
        }

        state.Effects.ForEach(CarryOut);
        state = state with { Effects = [] };
        if (couriers.Count != state.Slots.Count)
        {
            ForgetGoneWorkers();
        }

        setup.Progress.DescribeWorkers = tally.Describer(state);
        if (state.IsIdle && !state.IsFed)
        {
            feed?.Done.TrySetResult();
        }
    });

    private DispatchState Begin(Feed next)
    {
        feed = next;
        return state with { IsFed = true };
    }

    private DispatchState Admit(Hello hello, Link? link)
    {
        var worker = Sender;
        if (Handshake.Objection(hello) is { } reason)
        {
            setup.Progress.Say($"Refused worker {hello.Node}. {reason}");
            worker.Tell(new Refused { Reason = reason });
            return state;
        }

        worker.Tell(finished ? new RunFinished() : setup.Welcome);
        if (finished || slots.ContainsKey(worker))
        {
            return state;
        }

        var isLocal = link is null;
        var node = new WorkerNode(
            worker.Path.Address.ToString(), hello.Node, hello.MemoryBytes, isLocal && hello.Standby);
        if (!isLocal && state.Slots.Values.All(other => other.Node != node))
        {
            setup.Progress.Say($"Worker {hello.Node} joined.");
        }

        var slot = ++lastSlot;
        slots.Add(worker, slot);
        couriers[slot] = link is null
            ? new Courier(Self, worker, lane: null)
            : Courier.Over(link, hello.Lane, Self, worker, setup.ScratchFolder);
        tally.Join(hello.Node);
        return state.Join(slot, node);
    }

    private DispatchState Release(Goodbye goodbye)
    {
        Sender.Tell(new Goodbye());
        var slot = SlotOfSender;
        if (goodbye.Fault == "")
        {
            return state.Leave(slot, fault: null);
        }

        // A worker fails on an input that changed while it was being sent.
        state.Slots.GetValueOrDefault(slot)?.Lease?.Attempt.Task.RequireInputsUnchanged();
        return state.Leave(slot, goodbye.Fault);
    }

    private DispatchState Accept(Handover answer)
    {
        var slot = SlotOfSender;
        if (state.LeaseOf(slot, answer.Lease) is not { Attempt: var attempt })
        {
            answer.Bytes.Dispose();
            return state;
        }

        var node = state.Slots[slot].Node.Name;
        var size = answer.Bytes.Length;
        InBackground(async () =>
        {
            using var bytes = answer.Bytes;
            try
            {
                attempt.Task.RequireInputsUnchanged();
                return new Settled(await attempt.Task.AcceptAsync(bytes), size, node);
            }
            catch (InvalidDataException e)
            {
                return new Rejected(attempt, size, node, e.Message);
            }
        });
        return state.Answer(slot, size);
    }

    private DispatchState Settle(Settled settled)
    {
        tally.Credit(settled.Node, settled.Receipt);
        return state.Settle(settled.Bytes, settled.Receipt.Next);
    }

    private void Finish(RunFinished message)
    {
        finished = true;
        foreach (var worker in slots.Keys)
        {
            worker.Tell(message);
        }
    }

    private void CarryOut(DispatchEffect effect)
    {
        switch (effect)
        {
            case DispatchEffect.Assign assign:
                _ = couriers[assign.Slot].SendAsync(assign.Lease, assign.Task);
                break;
            case DispatchEffect.Revoke revoke when couriers.TryGetValue(revoke.Slot, out var courier):
                courier.Revoke(revoke.Lease);
                break;
            case DispatchEffect.TellToWait wait:
                couriers[wait.Slot].Worker.Tell(new NoTaskYet());
                break;
            case DispatchEffect.GiveUp giveUp:
                InBackground(async () => new Settled(await giveUp.Attempt.Task.GiveUpAsync(giveUp.Losses), 0, null));
                break;
            case DispatchEffect.Say say:
                setup.Progress.Say(say.Message);
                break;
        }
    }

    private void ForgetGoneWorkers()
    {
        foreach (var (slot, courier) in couriers.Where(each => !state.Slots.ContainsKey(each.Key)).ToList())
        {
            couriers.Remove(slot);
            slots.Remove(courier.Worker);
            courier.Dispose();
        }
    }

    private void InBackground(Func<Task<object>> work) => Task.Run(work).PipeTo(Self);

    private sealed record Tick;

    private sealed record Settled(TaskReceipt Receipt, long Bytes, string? Node);

    private sealed record Rejected(Attempt Attempt, long Bytes, string Node, string Reason);
}
