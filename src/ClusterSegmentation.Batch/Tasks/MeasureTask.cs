using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>
/// Has samples read, to learn into which parts their chromosomes are split. Only a dry run needs that alone.
/// </summary>
internal sealed class MeasureTask(SampleReading reading, Action<PreparedSample> take) : WorkTask
{
    public override double Cost => 1;

    public override long Bytes => reading.Bytes;

    public override Blob Open() => reading.Open(PrepareOrder.Types.Goal.Measure);

    public override Task<TaskReceipt> AcceptAsync(Blob answer)
    {
        Parcel.Open(answer, Prepared.Parser).Header.Samples.ToList().ForEach(take);
        return Task.FromResult(new TaskReceipt([]));
    }

    public override Task<TaskReceipt> GiveUpAsync(string losses) =>
        throw new RunHaltedException($"A sample could not be read: {losses}. Run again with more memory.");

    public override void RequireInputsUnchanged() => reading.RequireUnchanged();
}
