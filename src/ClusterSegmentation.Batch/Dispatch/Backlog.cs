using System.Collections.Immutable;

namespace ClusterSegmentation.Batch.Dispatch;

/// <summary>A worker process and the tasks that it holds. Its threads share its memory and its fate.</summary>
internal sealed record NodeLoad(WorkerNode Node, IReadOnlyList<Attempt> Held);

/// <summary>The tasks that wait for a worker, and the rules for which process gets which.</summary>
internal sealed record Backlog(
    ImmutableList<Attempt> Ready,
    ImmutableList<Attempt> Suspects,
    ImmutableList<(long Until, Attempt Attempt)> Resting)
{
    public static Backlog Empty { get; } = new([], [], []);

    public int Count => Ready.Count + Suspects.Count + Resting.Count;

    public Backlog Add(Attempt attempt) =>
        attempt.RunsAlone ? this with { Suspects = Suspects.Add(attempt) } : this with { Ready = Ready.Add(attempt) };

    /// <summary>Takes back a task that was handed out. It goes before all new ones.</summary>
    public Backlog Return(Attempt attempt) =>
        attempt.RunsAlone ? Add(attempt) : this with { Ready = Ready.Insert(0, attempt) };

    public Backlog Rest(Attempt attempt, long until) => this with { Resting = Resting.Add((until, attempt)) };

    /// <summary>Returns the tasks whose rest is over.</summary>
    public Backlog Wake(long now) => Resting
        .Where(resting => resting.Until <= now)
        .Aggregate(
            this with { Resting = Resting.RemoveAll(resting => resting.Until <= now) },
            (backlog, rested) => backlog.Return(rested.Attempt));

    public Backlog Remove(Attempt attempt) => attempt.RunsAlone
        ? this with { Suspects = Suspects.Remove(attempt) }
        : this with { Ready = Ready.Remove(attempt) };

    public bool HoldsTasksOf(string node) =>
        Ready.Concat(Suspects)
            .Concat(Resting.Select(resting => resting.Attempt))
            .Any(attempt => attempt.TakenFrom == node);

    /// <summary>The next task for a free thread of this process, or null if it should have none now.</summary>
    /// <param name="asking">The process.</param>
    /// <param name="nodes">All of them.</param>
    /// <param name="awaitsLarger">Whether a task that fits no process should still wait for a larger one.</param>
    public Attempt? Choose(NodeLoad asking, IReadOnlyList<NodeLoad> nodes, bool awaitsLarger)
    {
        if (asking.Held.Any(attempt => attempt.RunsAlone))
        {
            return null;
        }

        // A task that fits nowhere goes to the largest process in the end, which fails the profiles that are too large.
        bool Suits(Attempt attempt, WorkerNode node) => attempt.Task.Bytes > node.MemoryBytes
            ? !awaitsLarger && nodes.All(other => other.Node.MemoryBytes <= node.MemoryBytes)
            : attempt.TakenFrom != node.Name
                || !nodes.Any(other => other.Node.Name != node.Name && attempt.Task.Bytes <= other.Node.MemoryBytes);

        // The least busy process is emptied for a suspect, so that no other profile can share the blame.
        if (Suspects is [var suspect, ..]
            && nodes.Where(other => Suits(suspect, other.Node)).MinBy(other => other.Held.Count)?.Node == asking.Node)
        {
            return asking.Held.Count == 0 ? suspect : null;
        }

        // Smaller tasks may not pass one that waits for memory, or it would wait for ever.
        var first = Ready.Find(attempt => Suits(attempt, asking.Node));
        var memory = asking.Node.MemoryBytes;
        var waitsForMemory = first?.Task.Bytes <= memory
            && asking.Held.Sum(held => held.Task.Bytes) > memory - first.Task.Bytes;
        return waitsForMemory ? null : first;
    }
}
