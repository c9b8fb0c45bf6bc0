using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;
using Goal = ClusterSegmentation.Batch.Protocol.PrepareOrder.Types.Goal;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>Has a group of samples prepared and, if the group is one task, segmented and summed up as well.</summary>
internal sealed class PrepareTask : WorkTask
{
    private readonly SampleGroup group;
    private readonly SamplePipeline pipeline;
    private readonly SampleReading reading;

    public PrepareTask(SampleGroup group, SamplePipeline pipeline)
    {
        this.group = group;
        this.pipeline = pipeline;
        reading = new SampleReading(group.Samples, pipeline.Inventory, pipeline.Regrouped);
        Bytes = reading.Bytes;
        Cost = group.Samples.Sum(work => group.IsOneTask ? work.Cost : work.PreparingCost);
        if (group.IsOneTask)
        {
            var longest = group.Samples.SelectMany(work => work.Sample.Tracks).Max(track => track.Points);
            var points = (int)Math.Min(longest, InferenceCost.MaxPoints);
            Bytes += reading.Bytes > 0 ? InferenceCost.Bytes(points, pipeline.Settings.Segmenter.Inference) : 0;
            Profiles = group.Samples.Sum(work => work.Profiles);
        }
    }

    public override double Cost { get; }

    public override long Bytes { get; }

    public override bool SharesFiles => true;

    private Goal Goal => group.IsOneTask ? Goal.Finish : Goal.Prepare;

    public override Blob Open() => reading.Open(Goal);

    public override Blob OpenWithoutSharedFiles() => reading.Open(Goal, withSharedFiles: false);

    public override Task<TaskReceipt> AcceptAsync(Blob answer) =>
        group.IsOneTask ? AcceptFinishedAsync(answer) : Task.FromResult(AcceptPrepared(answer));

    public override IReadOnlyList<WorkTask> Split() =>
    [
        .. SampleWork.Together(group.Samples).Select(samples =>
            new PrepareTask(group with { Samples = samples, IsOneTask = false }, pipeline) { IsSuspect = true }),
    ];

    public override async Task<TaskReceipt> GiveUpAsync(string losses)
    {
        var reason = $"Its sample could not be read: {losses}. Run again to retry, with more memory.";
        var next = new List<WorkTask>();
        foreach (var work in group.Samples)
        {
            next.AddRange(
                (await PreparedGroup.FailAsync(work, reason, pipeline)).Start(group.TaskCost, isSuspect: false));
        }

        return new TaskReceipt(next);
    }

    public override void RequireInputsUnchanged() => reading.RequireUnchanged();

    private TaskReceipt AcceptPrepared(Blob answer)
    {
        var prepared = Parcel.Open(answer, Prepared.Parser);
        var samples = prepared.Header.Samples;
        reading.RequireCover(samples.SelectMany(
            sample => sample.Profiles,
            (sample, p) => (new ProfileKey(sample.Name, p.Chromosome, p.Part), p.Points, p.Masked)));
        var asked = group.Samples.Select(work => (work.Sample.Name, work.Sample.Fingerprint));
        var isWhole = samples.All(sample => LoadedSample.HasModel(sample)
            && sample.Profiles.All(profile => profile.Error != "" || prepared[profile.Attachment].Length > 0));
        if (!isWhole || !samples.Select(sample => (sample.Name, sample.Fingerprint)).SequenceEqual(asked))
        {
            throw new InvalidDataException("its samples are not those of the task");
        }

        var key = PreparedGroup.KeyOf(samples);
        var saved = Parcel.Open(pipeline.Store.Save(Stage.Prepare, key, answer), Prepared.Parser);
        var next = new PreparedGroup([.. group.Samples.Zip(samples)], saved.Attachments, key, pipeline);
        return new TaskReceipt(next.Start(group.TaskCost, IsSuspect));
    }

    private async Task<TaskReceipt> AcceptFinishedAsync(Blob answer)
    {
        var tables = CheckedTables.Read(answer, pipeline.Files.Tables);
        reading.RequireCover(tables.Profiles.Select(profile => (profile.Key, profile.Points, profile.Masked)));
        tables.RequireSamples(group.Samples.Select(work => work.Sample.Name));
        var parts = tables.Profiles.CountBy(profile => (profile.Key.Sample, profile.Key.Chromosome)).ToDictionary();
        pipeline.Progress.Revise(moreProfiles: tables.Profiles.Count - Profiles, moreCost: 0);
        return await pipeline.CommitAsync(tables, (sample, chromosome) => parts[(sample, chromosome)], Cost);
    }
}
