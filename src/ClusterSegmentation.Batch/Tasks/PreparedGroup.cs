using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>A profile that is ready to be segmented, with its estimated seconds.</summary>
internal sealed record ReadyProfile(PreparedSample Sample, PreparedSample.Types.Profile Profile, double Cost)
{
    public ProfileKey Key => new(Sample.Name, Profile.Chromosome, Profile.Part);

    /// <summary>Whether it has its rows, and is needed only by its patient's other profiles.</summary>
    public bool IsFinished { get; init; }

    /// <summary>Equal for the profiles that are segmented together.</summary>
    public object Unit => Profile.Stretch > 0 ? (Sample.Patient.Name, Profile.Stretch) : Key;
}

/// <summary>
/// Prepared samples. Their profiles go to any number of workers, and after the last they are summed up.
/// </summary>
/// <param name="samples">Each with what was prepared of it.</param>
/// <param name="points">The packed points, by attachment.</param>
/// <param name="key">Under which they are kept, if they are.</param>
/// <param name="pipeline">The run.</param>
internal sealed class PreparedGroup(
    IReadOnlyList<(SampleWork Work, PreparedSample Prepared)> samples,
    IReadOnlyList<Blob> points,
    string? key,
    SamplePipeline pipeline)
{
    private const int TaskProfiles = 1_000;

    private readonly Lock gate = new();
    private readonly Dictionary<(string, string), int> parts = samples
        .SelectMany(sample => sample.Prepared.Profiles, (sample, profile) => (sample.Prepared.Name, profile.Chromosome))
        .CountBy(track => track)
        .ToDictionary();

    /// <summary>The files that summing up needs, of the tasks that have ended.</summary>
    private readonly List<Blob> rows = [];
    private int unfinished;

    public string? Key => key;

    public SamplePipeline Pipeline => pipeline;

    public IReadOnlyList<(SampleWork Work, PreparedSample Prepared)> Samples => samples;

    public IReadOnlyList<Blob> Rows => rows;

    public static string KeyOf(IEnumerable<PreparedSample> samples) =>
        StageStore.KeyOf(samples.Select(sample => $"{sample.Name}\t{sample.Fingerprint}"));

    /// <summary>
    /// Fails what is left of a sample that could not be prepared, until the next start. It is still summed up.
    /// </summary>
    public static async Task<PreparedGroup> FailAsync(SampleWork work, string reason, SamplePipeline pipeline)
    {
        var name = work.Sample.Name;
        var assembler = new ProfileAssembler(pipeline.Settings, new Dictionary<int, string>());
        var failures =
            from pair in work.Sample.Tracks.Zip(work.ToOrder().Tracks)
            let whole = assembler.Failure(name, pair.Second, reason)
            from part in work.MissingParts(pair.First)
            select work.PartCount(pair.First) == 1
                ? whole
                : whole with { Key = whole.Key with { Part = part }, PointCount = 0, Dropped = 0 };

        var tables = CheckedTables.OfFailures(failures, pipeline.Settings.Posteriors);
        var group = new PreparedGroup([(work, new PreparedSample { Name = name })], [], key: null, pipeline);
        int PartCount(string _, string chromosome) => work.PartCount(pipeline.Inventory.Find(name, chromosome)!);

        await pipeline.CommitAsync(tables, PartCount, cost: 0);
        pipeline.Progress.Revise(moreProfiles: work.Profiles, moreCost: 0);
        group.rows.AddRange(tables.ForSummingUp());
        return group;
    }

    public Blob PointsOf(ReadyProfile ready) => points[ready.Profile.Attachment];

    /// <summary>Its first tasks.</summary>
    /// <param name="taskCost">Their size in estimated seconds, which a single profile may exceed.</param>
    /// <param name="isSuspect">
    /// Whether these samples have cost workers their lives, so that each profile goes alone.
    /// </param>
    public IReadOnlyList<WorkTask> Start(double taskCost, bool isSuspect)
    {
        var all =
            from sample in samples
            from profile in sample.Prepared.Profiles
            let cost = SampleWork.CostOf(profile.Error == "" ? profile.Points : 0, pipeline.Settings)
            select new ReadyProfile(sample.Prepared, profile, cost)
            {
                IsFinished = sample.Work.IsFinished(profile.Chromosome, profile.Part),
            };
        List<ReadyProfile[]> units =
        [
            .. from profile in all
               group profile by profile.Unit into unit
               where unit.Any(profile => !profile.IsFinished)
               let cost = unit.Sum(profile => profile.Cost)
               orderby cost > taskCost ? cost : 0 descending
               select unit.ToArray(),
        ];
        List<ReadyProfile> ready = [.. units.SelectMany(unit => unit).Where(profile => !profile.IsFinished)];
        unfinished = ready.Count;

        // Only now is it known how the chromosomes are split.
        pipeline.Progress.Revise(
            moreProfiles: ready.Count - samples.Sum(sample => sample.Work.Profiles),
            moreCost: ready.Sum(profile => profile.Cost) - samples.Sum(sample => sample.Work.Cost));
        var tasks = Cut(units, isSuspect ? 0 : taskCost);
        return ready.Count == 0
            ? [new SumUpTask(this)]
            : [.. tasks.Select(task => new SegmentTask(task, this) { IsSuspect = isSuspect })];
    }

    /// <summary>Stores the rows of some of its profiles. With the last of them, the samples can be summed up.</summary>
    public async Task<TaskReceipt> CommitAsync(CheckedTables tables, double cost)
    {
        var receipt = await pipeline.CommitAsync(tables, (sample, chromosome) => parts[(sample, chromosome)], cost);
        lock (gate)
        {
            rows.AddRange(tables.ForSummingUp());
            unfinished -= tables.Profiles.Count;
            return unfinished == 0 ? receipt with { Next = [new SumUpTask(this)] } : receipt;
        }
    }

    private static IEnumerable<List<ReadyProfile>> Cut(List<ReadyProfile[]> units, double taskCost)
    {
        var task = new List<ReadyProfile>();
        var cost = 0.0;
        foreach (var unit in units)
        {
            var unitCost = unit.Sum(profile => profile.Cost);
            if (task.Count >= TaskProfiles || (task.Count > 0 && cost + unitCost > taskCost))
            {
                yield return task;
                task = [];
                cost = 0;
            }

            task.AddRange(unit);
            cost += unitCost;
        }

        yield return task;
    }
}
