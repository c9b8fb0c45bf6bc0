using System.Collections.Immutable;
using System.Diagnostics;
using ClusterSegmentation.Batch.Status;

namespace ClusterSegmentation.Batch.Dispatch;

/// <summary>What each worker process has done.</summary>
internal sealed class WorkerTally
{
    private ImmutableDictionary<string, Total> totals = [];

    public void Join(string node)
    {
        if (!totals.ContainsKey(node))
        {
            totals = totals.Add(node, new Total(Stopwatch.GetTimestamp(), 0, 0, double.PositiveInfinity));
        }
    }

    public void Credit(string? node, TaskReceipt receipt)
    {
        if (node is not null && receipt.Profiles > 0)
        {
            var (joined, profiles, points, _) = totals[node];
            var seconds = Stopwatch.GetElapsedTime(joined).TotalSeconds;
            totals = totals.SetItem(
                node, new Total(joined, profiles + receipt.Profiles, points + receipt.Points, seconds));
        }
    }

    /// <summary>Describes the workers as they are now, but only when asked, and on any thread.</summary>
    public Func<IReadOnlyList<WorkerStatus>> Describer(DispatchState state)
    {
        var now = totals;
        return () => Describe(now, state);
    }

    private static List<WorkerStatus> Describe(ImmutableDictionary<string, Total> totals, DispatchState state)
    {
        var threads = state.Slots.Values.Where(slot => !slot.Node.IsStandby).ToLookup(slot => slot.Node.Name);
        return
        [
            .. from total in totals
               let name = total.Key
               let done = total.Value
               where done.Profiles > 0 || threads.Contains(name)
               orderby done.Joined
               select new WorkerStatus(
                   name,
                   Threads: threads[name].Count(),
                   Running: threads[name].Sum(slot => slot.Lease?.Attempt.Task.Profiles ?? 0),
                   Done: done.Profiles,
                   ProfilesPerSecond: done.Profiles / done.Seconds,
                   PointsPerSecond: done.Points / done.Seconds),
        ];
    }

    /// <summary>The seconds run from joining to the latest result.</summary>
    private sealed record Total(long Joined, int Profiles, long Points, double Seconds);
}
