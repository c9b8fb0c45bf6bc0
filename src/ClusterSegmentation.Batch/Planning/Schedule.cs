namespace ClusterSegmentation.Batch.Planning;

/// <summary>Samples that are read together.</summary>
/// <param name="Samples">Neighbours in the input.</param>
/// <param name="IsOneTask">
/// Whether one worker takes them through every stage, which spares sending their points twice.
/// </param>
/// <param name="TaskCost">Otherwise, the estimated seconds of each task that segments them.</param>
internal sealed record SampleGroup(IReadOnlyList<SampleWork> Samples, bool IsOneTask, double TaskCost);

/// <summary>
/// Hands out the samples that are left, in groups that shrink toward the end so that workers finish together.
/// </summary>
internal sealed class Schedule
{
    private const double LongestTask = 2;

    /// <summary>Each task costs the coordinator some milliseconds, whatever its size.</summary>
    private const double LongestGroup = 16;

    private const double ShortestTask = 0.05;

    /// <summary>A sample that takes longer is spread over workers, so that a lost one loses little.</summary>
    private const double LongestWholeSample = 20;

    /// <summary>Bounds the size of a task whose profiles are tiny.</summary>
    private const int MostProfiles = 20_000;

    /// <summary>
    /// A sample goes first only if it takes some twenty times as long as decoding a row group out of turn.
    /// </summary>
    private const double CostPerGroupRow = 2e-6;

    private readonly Queue<SampleWork[]> waiting;
    private double left;

    public Schedule(IReadOnlyList<SampleWork> samples)
    {
        // The input's order reads each row group about once. Only a profile that could hold up the end leaves it.
        left = samples.Sum(work => work.Cost);
        var longFrom = Math.Max(left / 256, ShortestTask);
        bool IsLong(SampleWork work) => work.LongestCost >= Math.Max(longFrom, GroupRows(work) * CostPerGroupRow);

        waiting = new(SampleWork.Together(samples)
            .OrderByDescending(together => together.Max(work => IsLong(work) ? work.LongestCost : 0)));
    }

    /// <summary>The estimated seconds of a task, when this much work is left for this many threads.</summary>
    public static double TaskCost(double left, int threads) =>
        Math.Clamp(left / (8 * Math.Max(threads, 2)), ShortestTask, LongestTask);

    public SampleGroup? Next(int threads)
    {
        if (!waiting.TryDequeue(out var begun))
        {
            return null;
        }

        var limit = Math.Clamp(left / (8 * Math.Max(threads, 2)), ShortestTask, LongestGroup);
        List<SampleWork> samples = [.. begun];
        var first = begun[0];
        var cost = begun.Sum(work => work.Cost);
        var rows = begun.Sum(work => work.Sample.Rows);
        var profiles = begun.Sum(work => work.Profiles);
        while (waiting.TryPeek(out var next))
        {
            var nextCost = next.Sum(work => work.Cost);
            var nextRows = next.Sum(work => work.Sample.Rows);

            // Samples that share a large row group stay together, or each task would decode all of it.
            var isWorthAdding = cost + nextCost <= limit || (rows < GroupRows(first) && Touches(samples[^1], next[0]));
            if (!isWorthAdding || rows + nextRows > Inventory.MostRowsTogether || profiles >= MostProfiles)
            {
                break;
            }

            samples.AddRange(waiting.Dequeue());
            cost += nextCost;
            rows += nextRows;
            profiles += next.Sum(work => work.Profiles);
        }

        // A sample stays whole only while there are enough others to keep every thread busy.
        var longest = Math.Max(limit, Math.Min(left / (2 * Math.Max(threads, 2)), LongestWholeSample));
        var isSpreadable = samples.Count > 1 || first.Sample.Tracks.Count > 1 || first.MayBeSplit;
        var fits = !isSpreadable || cost <= (samples.Count == 1 ? longest : Math.Min(longest, 2 * limit));
        left -= cost;
        var isOneTask = fits && samples.TrueForAll(work => work.Bundles.Count == 0);
        return new SampleGroup(samples, isOneTask, Math.Min(limit, LongestTask));
    }

    private static long GroupRows(SampleWork work) =>
        work.Sample.InPlace.Select(range => range.Source.LargestGroup).DefaultIfEmpty().Max();

    private static bool Touches(SampleWork one, SampleWork next) => one.Sample.InPlace.Exists(
        a => next.Sample.InPlace.Exists(b => a.Source == b.Source && a.First < b.End && b.First < a.End));
}
