using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Results;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>Has some profiles of prepared samples segmented.</summary>
internal sealed class SegmentTask : WorkTask
{
    private readonly List<ReadyProfile> profiles;
    private readonly PreparedGroup group;

    public SegmentTask(IEnumerable<ReadyProfile> ready, PreparedGroup group)
    {
        this.group = group;
        profiles = [.. ready.GroupBy(profile => profile.Sample.Name).SelectMany(ofSample => ofSample)];
        Profiles = Asked.Count();
        Cost = profiles.Sum(profile => profile.Cost);

        // The units are computed one after another, so the memory is that of the largest.
        Bytes = profiles
            .GroupBy(each => each.Unit, each => each.Profile.Error == "" ? each.Profile.Points : 0)
            .Max(points => SegmentMemory.Of([.. points], group.Pipeline.Settings.Segmenter));
    }

    public override double Cost { get; }

    public override long Bytes { get; }

    private IEnumerable<ReadyProfile> Asked => profiles.Where(ready => !ready.IsFinished);

    public override Blob Open()
    {
        var order = new SegmentOrder();
        var attachments = new List<Blob>();
        foreach (var ready in profiles)
        {
            if (order.Samples is not [.., var last] || last.Name != ready.Sample.Name)
            {
                var whole = ready.Sample;
                order.Samples.Add(
                    new PreparedSample { Name = whole.Name, Model = whole.Model, Patient = whole.Patient });
            }

            var profile = ready.Profile.Clone();
            profile.Attachment = profile.Error == "" ? attachments.Attach(group.PointsOf(ready)) : 0;
            profile.IsFinished = ready.IsFinished;
            order.Samples[^1].Profiles.Add(profile);
        }

        return Parcel.Pack(new Order { Segment = order }, attachments);
    }

    public override Task<TaskReceipt> AcceptAsync(Blob answer)
    {
        var tables = CheckedTables.Read(answer, [.. group.Pipeline.Files.Tables.Where(table => !table.IsAboutSamples)]);
        var asked = Asked.Select(ready => (ready.Key, ready.Profile.Points));
        return tables.Profiles.Select(profile => (profile.Key, profile.Points)).SequenceEqual(asked)
            ? group.CommitAsync(tables, Cost)
            : throw new InvalidDataException("its profiles are not those of the task");
    }

    public override IReadOnlyList<WorkTask> Split() =>
        [.. profiles.GroupBy(ready => ready.Unit).Select(unit => new SegmentTask(unit, group) { IsSuspect = true })];

    public override Task<TaskReceipt> GiveUpAsync(string losses)
    {
        var reason = $"{losses}. Run again to retry, with more memory or with --split-gap.";
        var failures = Asked.Select(
            p => LoadedSample.WithoutPoints(p.Sample.Name, p.Profile) with { Error = reason });
        return group.CommitAsync(CheckedTables.OfFailures(failures, group.Pipeline.Settings.Posteriors), Cost);
    }
}
