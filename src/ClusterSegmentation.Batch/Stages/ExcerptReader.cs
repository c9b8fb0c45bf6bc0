using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Decodes an excerpt as the whole shard would be decoded.</summary>
internal sealed class ExcerptReader
{
    private readonly Excerpt excerpt;
    private readonly CancellationToken cancel;

    public ExcerptReader(Excerpt excerpt, IReadOnlyList<Blob> attachments, StageContext context)
    {
        this.excerpt = excerpt;
        cancel = context.Cancel;
        var options = context.Settings.InputFor(excerpt.IsAllelesOnly);
        if (excerpt.HasZeroBased)
        {
            options =
                options with { Coordinates = excerpt.ZeroBased ? CoordinateBase.ZeroBased : CoordinateBase.OneBased };
        }

        var bytes = new InputBytes(excerpt.Path, attachments[excerpt.Attachment]);
        Shard = new ShardReader(bytes, options, excerpt.FirstGroup, cancel);
    }

    public ShardReader Shard { get; }

    /// <summary>Each profile's rows in each row group, with that group's number in the shard.</summary>
    public IEnumerable<(int Group, ProfileSlice Slice)> Slices() =>
        from number in Enumerable.Range(0, Shard.RowGroupCount)
        from slice in Shard.Read(number, cancel)
        select (excerpt.FirstGroup + number, slice);
}
