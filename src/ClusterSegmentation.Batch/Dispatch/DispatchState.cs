using System.Collections.Immutable;

namespace ClusterSegmentation.Batch.Dispatch;

/// <summary>A worker process.</summary>
/// <param name="Address">Tells it from an earlier connection of the same process.</param>
/// <param name="Name">What users call it.</param>
/// <param name="MemoryBytes">What its threads may use together.</param>
/// <param name="IsStandby">
/// Whether it is the coordinator's own, which only reads inputs while there is no other.
/// </param>
internal sealed record WorkerNode(string Address, string Name, long MemoryBytes, bool IsStandby = false);

/// <summary>A task in a worker's hands. Only the holder of a live lease can deliver its answer.</summary>
/// <param name="Id">Never used twice.</param>
/// <param name="Attempt">The task.</param>
/// <param name="Heard">The tick of the holder's last word.</param>
/// <param name="Moved">The tick at which its bytes last moved, since when the worker has computed.</param>
internal sealed record Lease(long Id, Attempt Attempt, long Heard, long Moved);

/// <summary>One thread of a worker process.</summary>
internal sealed record WorkerSlot(int Id, WorkerNode Node)
{
    public bool WantsTask { get; init; }

    public bool WasToldToWait { get; init; }

    public Lease? Lease { get; init; }
}

/// <summary>
/// How long the rules wait. Time is counted in ticks, so that a pause of the coordinator ends no lease.
/// </summary>
internal sealed record DispatchTimes
{
    /// <summary>Akka's scheduler fires at its first tick after the period, which makes this a second.</summary>
    public static readonly TimeSpan EverySecond = TimeSpan.FromMilliseconds(900);

    public TimeSpan Tick { get; init; } = EverySecond;

    /// <summary>A lease ends after this long without a word from its holder.</summary>
    public int LeaseTicks { get; init; } = 30;

    /// <summary>The least that a task may compute before its worker counts as hung, heartbeats or not.</summary>
    public int HangTicks { get; init; } = 300;

    /// <summary>How long a task that fits no worker waits for a larger one, after the start or a loss.</summary>
    public int JoiningTicks { get; init; }

    /// <summary>How long the coordinator waits for a worker before it reads the inputs itself.</summary>
    public int StandbyTicks { get; init; } = 5;

    /// <summary>
    /// Estimates are rough and machines differ, so this is wide, and each retry gets four times the last.
    /// </summary>
    public double Allowed(Attempt attempt) => (HangTicks + (200 * attempt.Task.Cost)) * Math.Pow(4, attempt.Losses);
}

/// <summary>Everything that the rules of dispatch know.</summary>
internal sealed record DispatchState(DispatchTimes Times)
{
    public ImmutableSortedDictionary<int, WorkerSlot> Slots { get; init; } =
        ImmutableSortedDictionary<int, WorkerSlot>.Empty;

    public Backlog Backlog { get; init; } = Backlog.Empty;

    /// <summary>Whether the source may have more tasks.</summary>
    public bool IsFed { get; init; }

    /// <summary>How many tasks have ended and are still being checked and stored.</summary>
    public int Settling { get; init; }

    /// <summary>The size of their answers.</summary>
    public long SettlingBytes { get; init; }

    /// <summary>How many tasks each process that is leaving has returned so far.</summary>
    public ImmutableDictionary<WorkerNode, int> HandedBack { get; init; } = [];

    public long LastLease { get; init; }

    public long Now { get; init; }

    /// <summary>The tick at which a process last left or was lost.</summary>
    public long LastLoss { get; init; }

    /// <summary>What the dispatcher has still to do about the latest events.</summary>
    public ImmutableList<DispatchEffect> Effects { get; init; } = [];

    public int Threads => Slots.Values.Count(slot => !slot.Node.IsStandby);

    /// <summary>Whether every task so far is done.</summary>
    public bool IsIdle => Backlog.Count == 0 && Settling == 0 && Slots.Values.All(slot => slot.Lease is null);
}

/// <summary>Something that the rules want done.</summary>
internal abstract record DispatchEffect
{
    public sealed record Assign(int Slot, long Lease, WorkTask Task) : DispatchEffect;

    public sealed record Revoke(int Slot, long Lease) : DispatchEffect;

    public sealed record TellToWait(int Slot) : DispatchEffect;

    public sealed record GiveUp(Attempt Attempt, string Losses) : DispatchEffect;

    public sealed record Say(string Message) : DispatchEffect;
}
