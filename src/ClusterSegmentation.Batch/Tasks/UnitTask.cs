using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>A task that decodes one unit of a shard.</summary>
internal abstract class UnitTask(ScanUnit unit) : WorkTask
{
    /// <summary>What a row takes while its row group is being decoded.</summary>
    public const int BytesPerRow = 70;

    private const double SecondsPerRow = 1e-7;

    public override double Cost => unit.Rows * SecondsPerRow;

    public override long Bytes => unit.Rows * BytesPerRow;

    protected ScanUnit Unit => unit;

    protected Source Source => unit.Groups.Source;

    public override Blob Open()
    {
        var attachments = new List<Blob>();
        return Parcel.Pack(OrderFor(Source.Attach(unit.Groups, attachments)), attachments);
    }

    public override void RequireInputsUnchanged() => Source.RequireUnchanged();

    protected abstract Order OrderFor(Excerpt excerpt);
}
