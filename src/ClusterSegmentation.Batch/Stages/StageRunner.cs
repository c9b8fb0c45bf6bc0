using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Learns what a sample's profiles have in common.</summary>
internal delegate SampleModel LearnFunction(
    IReadOnlyList<ProfileValues> profiles, SegmenterSettings settings, CancellationToken cancel);

/// <summary>Segments one profile of a sample.</summary>
internal delegate ProfileResult SegmentFunction(
    ProfileValues profile, SampleModel sample, SegmenterSettings settings, CancellationToken cancel);

/// <summary>What every stage may draw on.</summary>
internal sealed record StageContext(RunSettings Settings, WorkerSetup Worker, CancellationToken Cancel);

/// <summary>What a worker does with a task. The answer depends on the task and the settings alone.</summary>
internal static class StageRunner
{
    public static Blob Run(Blob task, StageContext context)
    {
        var parcel = Parcel.Open(task, Order.Parser);
        var order = parcel.Header;
        return order.StageCase switch
        {
            Order.StageOneofCase.Import => ImportStage.Run(order.Import, parcel[0], context),
            Order.StageOneofCase.Scan => ScanStage.Run(order.Scan.Excerpt, parcel.Attachments, context),
            Order.StageOneofCase.Regroup => RegroupStage.Run(order.Regroup.Excerpt, parcel.Attachments, context),
            Order.StageOneofCase.Prepare => Prepare(order.Prepare, parcel.Attachments, context),
            Order.StageOneofCase.Segment => Segment(order.Segment, parcel.Attachments, context),
            Order.StageOneofCase.SumUp => SumUp(order.SumUp, parcel.Attachments),
            _ => throw new InvalidDataException("The task names no stage."),
        };
    }

    public static Blob SumUp(SumUpOrder order, IReadOnlyList<Blob> files)
    {
        var tables = new TableSet();
        tables.AddSamples(SumUpStage.Run(order.Samples, files));
        return tables.Pack();
    }

    private static Blob Prepare(PrepareOrder order, IReadOnlyList<Blob> attachments, StageContext context)
    {
        var samples = PrepareStage.Run(order, attachments, context);
        if (order.Goal != PrepareOrder.Types.Goal.Finish)
        {
            return LoadedSample.Pack(samples, withPoints: order.Goal == PrepareOrder.Types.Goal.Prepare);
        }

        var tables = SegmentStage.Run(samples, context);
        tables.AddSamples(SumUpStage.Run([.. samples.Select(sample => sample.Describe())], tables.ForSummingUp()));
        return tables.Pack();
    }

    private static Blob Segment(SegmentOrder order, IReadOnlyList<Blob> attachments, StageContext context) =>
        SegmentStage.Run(order.Samples.Select(sample => LoadedSample.Unpack(sample, attachments)), context).Pack();
}
