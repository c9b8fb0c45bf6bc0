using System.Collections.Concurrent;
using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Batch.Tasks;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>What a run would do. Points, time, memory and output are those of the profiles that are left.</summary>
internal sealed record Forecast(int Files, int FailedFiles, int Samples, int Finished, int Threads)
{
    // From the many-profiles and genome benchmarks. Output varies most, with the digits that the values have.
    private const double StartSeconds = 2;
    private const double SecondsPerPoint = 5e-7;
    private const long BaseBytes = 250L << 20;
    private const int BytesPerProfile = 1_000;
    private const int OutputBytesPerPoint = 12;
    private const int OutputBytesPerProfile = 1_000;

    public int Profiles { get; private init; }

    public long Points { get; private init; }

    public int Longest { get; private init; }

    public int TooLong { get; private init; }

    public double CoreSeconds { get; private init; }

    public double Seconds { get; private init; }

    /// <summary>
    /// Whether the time is by the pace of the folder's finished profiles, and not by that of a trial.
    /// </summary>
    public bool IsPaceOfRun { get; private init; }

    public long MemoryBytes { get; private init; }

    public long OutputBytes { get; private init; }

    /// <summary>
    /// Plans the run in a temporary folder, with this machine's cores, and leaves the result folder as it is.
    /// </summary>
    public static async Task<Forecast> MakeAsync(RunRequest request, RunProgress progress, CancellationToken cancel)
    {
        var files = request.FindFiles(progress.Say);
        var run = request.Continue(TableFiles.FindRun(request.Out));
        var state = new StateFolder(Directory.CreateTempSubdirectory("clusterseg-").FullName);
        try
        {
            var alone = new HostOptions(request.Host.Workers > 0 ? request.Host.Workers : Environment.ProcessorCount);
            await using var host = await RunHost.StartAsync(alone, request.Settings, state.Root, progress, cancel);
            var store = new StageStore(state, Ledger.Empty, journal: null);
            var sources = InputScanner.Hash(files, request.Settings, run, cancel);
            var planner = new Planner(request, run, state, progress);
            var (inventory, plan) = await planner.PlanAsync(sources, Ledger.Empty, store, host.DispatchAsync, cancel);
            using var regrouped = new RegroupedRows(store, state.Root);
            await regrouped.GatherAsync(inventory, plan.Unfinished, host.DispatchAsync, cancel);
            SampleReading Read(IReadOnlyList<SampleWork> samples) => new(samples, inventory, regrouped);

            var sizes = await SizesAsync(plan.Unfinished, Read, host.DispatchAsync);
            var measured = Pace.Measured(plan.Ledger, request.Settings);
            var context = new StageContext(request.Settings, WorkerSetup.ForProcess(1), cancel);
            var left = plan.Unfinished.Where(work => work.Profiles > 0).ToList();
            var pace = measured ?? (left.Count > 0 ? Pace.Pilot(left, work => Read([work]), context) : 1);
            var reading = left.Select(work => Read([work]).Bytes).DefaultIfEmpty().Max();
            return Of(request, inventory, plan, sizes, pace, reading) with { IsPaceOfRun = measured is not null };
        }
        finally
        {
            Directory.Delete(state.Root, recursive: true);
        }
    }

    /// <summary>
    /// The lengths of the profiles that are left. Where a chromosome is cut shows only in its positions.
    /// </summary>
    private static async Task<List<int>> SizesAsync(
        IReadOnlyList<SampleWork> samples, Func<IReadOnlyList<SampleWork>, SampleReading> read, Dispatching dispatch)
    {
        var sizes = new ConcurrentBag<int>(
            from work in samples
            from track in work.Sample.Tracks
            where !work.MayBeSplit && work.MissingParts(track).Any()
            select int.CreateSaturating(track.Points));
        var byName = samples.ToDictionary(work => work.Sample.Name);
        void Take(Protocol.PreparedSample sample)
        {
            foreach (var profile in sample.Profiles.Where(p => !byName[sample.Name].IsFinished(p.Chromosome, p.Part)))
            {
                sizes.Add(profile.Points);
            }
        }

        var schedule = new Schedule([.. samples.Where(work => work.MayBeSplit)]);
        await dispatch(
            threads => schedule.Next(threads) is { } group ? new MeasureTask(read(group.Samples), Take) : null);
        return [.. sizes.OrderDescending()];
    }

    private static Forecast Of(
        RunRequest request, Inventory inventory, RunPlan plan, List<int> sizes, double pace, long readingBytes)
    {
        var settings = request.Settings;
        var feasible = sizes.Where(size => size > 0 && size <= InferenceCost.MaxPoints).ToList();
        var threads = Math.Max(1, request.Host.Workers);
        var points = feasible.Sum(size => (long)size);
        var coreSeconds = (pace * feasible.Sum(size => SampleWork.CostOf(size, settings))) + (points * SecondsPerPoint);
        var longestSeconds = pace * SampleWork.CostOf(feasible.FirstOrDefault(), settings);
        var working = feasible
            .Take(request.Host.Workers)
            .Sum(size => InferenceCost.Bytes(size, settings.Segmenter.Inference))
            + (readingBytes * Math.Min(request.Host.Workers, plan.Unfinished.Count));
        var finished = plan.Ledger.Profiles.Count();
        var failedFiles = inventory.FailedFiles.Length;
        return new Forecast(inventory.Sources.Count, failedFiles, inventory.Samples.Count, finished, threads)
        {
            Profiles = finished + sizes.Count,
            Points = sizes.Sum(size => (long)size),
            Longest = sizes.FirstOrDefault(),
            TooLong = sizes.Count(size => size > InferenceCost.MaxPoints),
            CoreSeconds = coreSeconds,
            Seconds = StartSeconds
                + Math.Max(coreSeconds / Math.Min(threads, Environment.ProcessorCount), longestSeconds),
            MemoryBytes = BaseBytes + ((long)inventory.Tracks.Count * BytesPerProfile) + working,
            OutputBytes = ((long)sizes.Count * OutputBytesPerProfile)
                + (settings.Posteriors == PosteriorDetail.None ? 0 : points * OutputBytesPerPoint),
        };
    }
}
