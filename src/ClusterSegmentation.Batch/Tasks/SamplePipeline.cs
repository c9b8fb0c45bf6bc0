using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>
/// Takes the unfinished samples through preparing, segmenting and summing up, and holds what their tasks share.
/// </summary>
internal sealed record SamplePipeline(
    RunSettings Settings,
    Inventory Inventory,
    StageStore Store,
    RegroupedRows Regrouped,
    TableFiles Files,
    Committer Committer,
    RunProgress Progress)
{
    public async Task RunAsync(IReadOnlyList<SampleWork> unfinished, Dispatching dispatch, CancellationToken cancel)
    {
        var unprepared = new OrderedDictionary<string, SampleWork>(unfinished.ToDictionary(work => work.Sample.Name));
        var resumed = ResumePrepared(unprepared);
        await Regrouped.GatherAsync(Inventory, unprepared.Values, dispatch, cancel);
        foreach (var together in SampleWork.Together(unprepared.Values).ToList())
        {
            var reason = together.SelectMany(work => work.Sources)
                .Select(sample => Regrouped.Failures.GetValueOrDefault(sample.Name))
                .FirstOrDefault(failure => failure is not null);
            foreach (var work in reason is null ? [] : together)
            {
                unprepared.Remove(work.Sample.Name);
                resumed.Enqueue(await PreparedGroup.FailAsync(work, reason!, this));
            }
        }

        var schedule = new Schedule(unprepared.Values);
        var left = unfinished.Sum(work => work.Cost);
        var ready = new Queue<WorkTask>();
        await dispatch(threads =>
        {
            if (ready.Count == 0 && resumed.TryDequeue(out var group))
            {
                ready = new(group.Start(Schedule.TaskCost(left, threads), isSuspect: false));
            }

            return ready.TryDequeue(out var task) ? task
                : schedule.Next(threads) is { } next ? new PrepareTask(next, this)
                : null;
        });
        Store.KeepOnly(Stage.Regroup, []);
    }

    /// <summary>Stores checked rows, and says what they finish.</summary>
    /// <param name="tables">The rows.</param>
    /// <param name="partCount">Into how many parts a sample's chromosome is split.</param>
    /// <param name="cost">The estimated seconds that they stand for.</param>
    public async Task<TaskReceipt> CommitAsync(CheckedTables tables, Func<string, string, int> partCount, double cost)
    {
        List<ResultFact> profiles = [.. tables.Profiles.Select(profile => new ResultFact
        {
            Sample = profile.Key.Sample,
            Chromosome = profile.Key.Chromosome,
            Part = profile.Key.Part,
            PartCount = partCount(profile.Key.Sample, profile.Key.Chromosome),
            Fingerprint = Inventory.Find(profile.Key.Sample, profile.Key.Chromosome)!.Fingerprint,
            SelectedK = profile.SelectedK,
            Retry = profile.Retry,
            Masked = profile.IsMasked,
            Points = profile.Points,
            Seconds = (float)profile.Seconds,
        })];
        if (SampleModel.ShapesResults(Settings.Segmenter))
        {
            profiles.ForEach(fact => fact.SampleFingerprint = Inventory.Find(fact.Sample)!.Fingerprint);
        }

        var samples = tables.Samples.Select(name => new ResultFact
        {
            Sample = name,
            Fingerprint = Inventory.Find(name)!.Fingerprint,
        });
        await Committer.CommitAsync(new ResultBlock(tables.Bytes, [.. profiles, .. samples], tables.RawBytes));
        Progress.Add(tables.Profiles, cost);
        Progress.Warn(tables.SampleWarnings);
        return new TaskReceipt([], tables.Profiles.Count, tables.Profiles.Sum(profile => (long)profile.Points));
    }

    /// <summary>Takes out the samples that an earlier start prepared, and whose rows have not changed since.</summary>
    private Queue<PreparedGroup> ResumePrepared(OrderedDictionary<string, SampleWork> unprepared)
    {
        var groups = new Queue<PreparedGroup>();
        var taken = new HashSet<string>();
        foreach (var key in Store.Recorded(Stage.Prepare))
        {
            if (Store.Find(Stage.Prepare, key) is not { } saved)
            {
                continue;
            }

            var parcel = Parcel.Open(saved, Prepared.Parser);
            var current = parcel.Header.Samples
                .Where(sample => unprepared.GetValueOrDefault(sample.Name)?.Sample.Fingerprint == sample.Fingerprint)
                .Where(sample => !taken.Contains(sample.Name))
                .ToList();
            if (key == PreparedGroup.KeyOf(parcel.Header.Samples) && current.Count > 0)
            {
                taken.UnionWith(current.Select(sample => sample.Name));
                var samples = current.Select(sample => (unprepared[sample.Name], sample));
                groups.Enqueue(new PreparedGroup([.. samples], parcel.Attachments, key, this));
            }
        }

        taken.ToList().ForEach(name => unprepared.Remove(name));
        Store.KeepOnly(Stage.Prepare, groups.Select(group => group.Key!));
        return groups;
    }
}
