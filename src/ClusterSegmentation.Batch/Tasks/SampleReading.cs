using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>What a worker is sent to prepare some samples, and what must hold of the profiles that it finds.</summary>
internal sealed class SampleReading(IReadOnlyList<SampleWork> samples, Inventory inventory, RegroupedRows regrouped)
{
    /// <summary>The rows as they are decoded, again as profiles, and as they are corrected.</summary>
    private const int BytesPerRow = 128;

    /// <summary>The row groups to decode, each once.</summary>
    private readonly List<GroupRange> ranges = Merge(ReadFor(samples).SelectMany(sample => sample.InPlace));

    public long Bytes => (ReadFor(samples).Sum(sample => sample.Rows) * BytesPerRow)
        + (ranges.Select(range => range.Source.LargestGroup).DefaultIfEmpty().Max() * UnitTask.BytesPerRow);

    public Blob Open(PrepareOrder.Types.Goal goal, bool withSharedFiles = true)
    {
        var attachments = new List<Blob>();
        var order = new PrepareOrder { Goal = goal, Samples = { samples.Select(work => work.ToOrder()) } };
        order.Excerpts.AddRange(ranges.Select(range => range.Source.Attach(range, attachments)));
        if (goal != PrepareOrder.Types.Goal.Measure && inventory.Files is { Shared: { } shared } files)
        {
            order.SharedKey = files.Key;
            if (withSharedFiles)
            {
                order.Shared = attachments.Attach(shared);
            }
        }

        var rowSets = ReadFor(samples).Select(sample => regrouped.Of(sample.Name)).OfType<Blob>().ToList();
        if (rowSets.Count > 0)
        {
            order.RowSets.Add(attachments.Attach(Blob.Join(rowSets)));
        }

        var scattered = rowSets.Count > 0 ? inventory.Sources.Where(source => source.IsRegrouped) : [];
        foreach (var source in ranges.Select(range => range.Source).Concat(scattered))
        {
            order.Paths[source.Number] = source.Path;
        }

        return Parcel.Pack(new Order { Prepare = order }, attachments);
    }

    public void RequireUnchanged() => ranges.ForEach(range => range.Source.RequireUnchanged());

    /// <summary>
    /// Each track must be cut into parts 1, 2... that account for its rows, and there must be no others.
    /// </summary>
    /// <exception cref="InvalidDataException">They are not these samples' profiles.</exception>
    public void RequireCover(IEnumerable<(ProfileKey Key, int Points, int Masked)> profiles)
    {
        var byTrack = profiles.ToLookup(profile => (profile.Key.Sample, profile.Key.Chromosome));
        var tracks = samples.SelectMany(work => work.Sample.Tracks).ToList();
        bool IsCovered(Track track)
        {
            var parts = byTrack[(track.Sample, track.Chromosome)].ToList();
            return parts.Count > 0
                && parts.Index().All(part => part.Item.Key.Part == part.Index + 1 && part.Item.Points >= 0)
                && parts.Sum(part => (long)part.Points + part.Masked) is var points
                && (points == track.Points || points == int.MaxValue);
        }

        if (byTrack.Count != tracks.Count || !tracks.TrueForAll(IsCovered))
        {
            throw new InvalidDataException("its profiles are not those of the task");
        }
    }

    private static IEnumerable<Sample> ReadFor(IEnumerable<SampleWork> samples) =>
        samples.SelectMany(work => work.Sources).Distinct();

    private static List<GroupRange> Merge(IEnumerable<GroupRange> ranges)
    {
        var merged = new List<GroupRange>();
        foreach (var range in ranges.OrderBy(range => range.Source.Number).ThenBy(range => range.First))
        {
            if (merged is [.., var last] && last.Source == range.Source && range.First <= last.End)
            {
                merged[^1] = last with { End = Math.Max(last.End, range.End) };
            }
            else
            {
                merged.Add(range);
            }
        }

        return merged;
    }
}
