using ClusterSegmentation.Formats;
using static ClusterSegmentation.Batch.Dispatch.DispatchEffect;

namespace ClusterSegmentation.Batch.Dispatch;

/// <summary>
/// Who gets which task, and what happens when a worker is lost. Each rule takes a state and an event and returns the
/// next state, with no actor, clock or file.
/// </summary>
internal static class DispatchRules
{
    /// <summary>
    /// When machines fail together, a task must not be passed from one to the next and blamed for all.
    /// </summary>
    private const int RestingTicks = 2;

    /// <summary>How many tasks for each thread may wait, in the search for one that suits an idle process.</summary>
    private const int WaitingPerThread = 8;

    private const long MostSettlingBytes = 256 << 20;

    public static DispatchState Join(this DispatchState state, int slot, WorkerNode node) =>
        state.With(new WorkerSlot(slot, node));

    /// <summary>A request that crosses a task is a repeat, and that task stands.</summary>
    public static DispatchState Request(this DispatchState state, int slot) =>
        state.Slots.GetValueOrDefault(slot) is { Lease: null } free
            ? state.With(free with { WantsTask = true })
            : state;

    public static DispatchState Hear(this DispatchState state, int slot, long lease, bool transferring)
    {
        if (state.LeaseOf(slot, lease) is not { } held)
        {
            return state.Do(new Revoke(slot, lease));
        }

        var renewed = held with { Heard = state.Now, Moved = transferring ? state.Now : held.Moved };
        return state.With(state.Slots[slot] with { Lease = renewed });
    }

    /// <summary>The lease, if this slot holds it. Anything late or repeated ends here.</summary>
    public static Lease? LeaseOf(this DispatchState state, int slot, long lease) =>
        state.Slots.GetValueOrDefault(slot)?.Lease is { } held && held.Id == lease ? held : null;

    /// <summary>The holder of a live lease has delivered an answer, which is now being checked and stored.</summary>
    public static DispatchState Answer(this DispatchState state, int slot, long bytes) =>
        state.With(state.Slots[slot] with { Lease = null }) with
        {
            Settling = state.Settling + 1,
            SettlingBytes = state.SettlingBytes + bytes,
        };

    /// <summary>An answer, or a failure, is stored.</summary>
    public static DispatchState Settle(this DispatchState state, long bytes, IEnumerable<WorkTask> next) =>
        next.Aggregate(state, Add) with { Settling = state.Settling - 1, SettlingBytes = state.SettlingBytes - bytes };

    /// <summary>An answer has failed its checks.</summary>
    public static DispatchState Reject(
        this DispatchState state, long bytes, Attempt attempt, string node, string why) =>
        state.Settle(bytes, next: []).TakeBack(attempt, node, $"its answer was refused because {why}");

    public static DispatchState Add(this DispatchState state, WorkTask task) =>
        state with { Backlog = state.Backlog.Add(new Attempt(task)) };

    /// <summary>A thread stops. Without a fault its task gets no blame.</summary>
    public static DispatchState Leave(this DispatchState state, int id, string? fault)
    {
        if (!state.Slots.TryGetValue(id, out var slot))
        {
            return state;
        }

        var node = slot.Node;
        var attempt = slot.Lease?.Attempt;
        state = state with { Slots = state.Slots.Remove(id) };
        if (fault is not null)
        {
            return attempt is null ? state : state.TakeBack(attempt, node.Name, $"its thread crashed with {fault}");
        }

        var handedBack = state.HandedBack.GetValueOrDefault(node) + (attempt is null ? 0 : 1);
        if (attempt is not null)
        {
            state = state with { Backlog = state.Backlog.Return(attempt with { TakenFrom = node.Name }) };
        }

        return state.Slots.Values.Any(other => other.Node == node)
            ? state with { HandedBack = state.HandedBack.SetItem(node, handedBack) }
            : (state with { HandedBack = state.HandedBack.Remove(node), LastLoss = state.Now })
                .Do(new Say($"Worker {node.Name} left and handed back {MessageText.Count(handedBack, "task")}."));
    }

    /// <summary>A process is out of the cluster, and nothing more that it sends counts.</summary>
    public static DispatchState Lose(this DispatchState state, string address, string cause)
    {
        var lost = state.Slots.Values.Where(slot => slot.Node.Address == address);
        foreach (var threads in lost.GroupBy(slot => slot.Node))
        {
            var node = threads.Key.Name;
            var held = HeldBy(threads);
            var others = state.Slots.RemoveRange(threads.Select(slot => slot.Id));
            state = state with { Slots = others, LastLoss = state.Now };
            state = state.Do(new Say($"Lost worker {node} with {MessageText.Count(held.Count, "task")}: {cause}."));
            state = held.Aggregate(state, (next, attempt) => next.Retry(attempt, node, cause, rest: true));
        }

        return state;
    }

    public static DispatchState Tick(this DispatchState state)
    {
        state = state with { Now = state.Now + 1, Backlog = state.Backlog.Wake(state.Now + 1) };
        foreach (var slot in state.Slots.Values)
        {
            if (slot.Lease is { } lease && state.Blame(lease) is { } blame)
            {
                state = state.With(slot with { Lease = null }).Do(new Revoke(slot.Id, lease.Id));
                state = state.TakeBack(lease.Attempt, slot.Node.Name, blame);
            }
        }

        return state;
    }

    /// <summary>Gives a task to every thread that asks and can have one.</summary>
    public static DispatchState Serve(this DispatchState state)
    {
        foreach (var slot in state.IsBackedUp() ? [] : state.Slots.Values.Where(state.MayWork))
        {
            if (state.Choose(slot.Node) is { } attempt)
            {
                state = state.Assign(slot, attempt);
            }
            else if (!slot.WasToldToWait && !state.WantsMore())
            {
                state = state.With(slot with { WasToldToWait = true }).Do(new TellToWait(slot.Id));
            }
        }

        return state;
    }

    /// <summary>
    /// Whether to draw another task from the source. Tasks are sized when drawn, so none is drawn early, except to
    /// learn that there are no more, which must not wait for a worker.
    /// </summary>
    public static bool WantsMore(this DispatchState state) => state.IsFed && (state.IsIdle || state.HasDemand());

    private static bool HasDemand(this DispatchState state) =>
        !state.IsBackedUp()
        && state.Backlog.Ready.Count < WaitingPerThread * state.Slots.Count
        && state.Slots.Values.Any(slot => state.MayWork(slot) && !(slot.Node.IsStandby && state.Backlog.Count > 0));

    /// <summary>
    /// Answers wait in memory until they are stored, so a slow disk or a database outage pauses the workers.
    /// </summary>
    private static bool IsBackedUp(this DispatchState state) =>
        state.SettlingBytes > MostSettlingBytes || state.Settling > (2 * state.Slots.Count) + 4;

    private static bool MayWork(this DispatchState state, WorkerSlot slot) => slot.WantsTask
        && (!slot.Node.IsStandby || (state.Threads == 0 && state.Now - state.LastLoss >= state.Times.StandbyTicks));

    private static Attempt? Choose(this DispatchState state, WorkerNode node)
    {
        if (node.IsStandby || state.Backlog.Count == 0)
        {
            return state.Backlog.Ready.Find(attempt => attempt.Task.ReadsInputs && attempt.Losses == 0);
        }

        List<NodeLoad> nodes =
        [
            .. state.Slots.Values
                .Where(slot => !slot.Node.IsStandby)
                .GroupBy(slot => slot.Node, (each, threads) => new NodeLoad(each, HeldBy(threads))),
        ];
        var awaitsLarger = state.Now - state.LastLoss < state.Times.JoiningTicks;
        return state.Backlog.Choose(nodes.Find(load => load.Node == node)!, nodes, awaitsLarger);
    }

    private static DispatchState Assign(this DispatchState state, WorkerSlot slot, Attempt attempt)
    {
        var lease = new Lease(state.LastLease + 1, attempt, Heard: state.Now, Moved: state.Now);
        state = state.With(slot with { WantsTask = false, WasToldToWait = false, Lease = lease });
        state = state with { LastLease = lease.Id, Backlog = state.Backlog.Remove(attempt) };
        state = state.Do(new Assign(slot.Id, lease.Id, attempt.Task));
        return attempt.TakenFrom is { } node && !state.Backlog.HoldsTasksOf(node)
            ? state.Do(new Say($"The tasks of worker {node} are running again."))
            : state;
    }

    private static string? Blame(this DispatchState state, Lease lease) =>
        state.Now - lease.Heard > state.Times.LeaseTicks ? "it fell silent"
        : state.Now - lease.Moved > state.Times.Allowed(lease.Attempt) ? "it seems to hang"
        : null;

    private static DispatchState TakeBack(this DispatchState state, Attempt attempt, string node, string blame) =>
        state.Do(new Say($"Took a task back from worker {node}: {blame}.")).Retry(attempt, node, blame, rest: false);

    private static DispatchState Retry(this DispatchState state, Attempt attempt, string node, string blame, bool rest)
    {
        var retries = attempt.AfterLoss(node);
        if (retries.Count == 0)
        {
            var losses = $"{Attempt.MaxLosses} workers were lost on it (the last because {blame})";
            return (state with { Settling = state.Settling + 1 }).Do(new GiveUp(attempt, losses));
        }

        Backlog Put(Backlog backlog, Attempt retry) =>
            rest ? backlog.Rest(retry, state.Now + RestingTicks) : backlog.Return(retry);

        return state with { Backlog = retries.Aggregate(state.Backlog, Put) };
    }

    private static List<Attempt> HeldBy(IEnumerable<WorkerSlot> threads) =>
        [.. threads.Select(slot => slot.Lease?.Attempt).OfType<Attempt>()];

    private static DispatchState With(this DispatchState state, WorkerSlot slot) =>
        state with { Slots = state.Slots.SetItem(slot.Id, slot) };

    private static DispatchState Do(this DispatchState state, DispatchEffect effect) =>
        state with { Effects = state.Effects.Add(effect) };
}
