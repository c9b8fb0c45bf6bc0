using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>Has a text file turned into a shard.</summary>
internal sealed class ImportTask(Source source, StageStore store, InputScanner scanner) : WorkTask
{
    /// <summary>That of a gzipped file.</summary>
    private const double SecondsPerByte = 1e-7;

    public override double Cost => source.Bytes.Length * SecondsPerByte;

    /// <summary>An import streams, through buffers of a fixed size.</summary>
    public override long Bytes => Math.Min(10 * source.Bytes.Length, 128 << 20);

    public override bool ReadsInputs => true;

    public override Blob Open() => Parcel.Pack(
        new Order { Import = new() { Path = source.Path, IsAllelesOnly = source.IsAllelesOnly } }, source.Bytes);

    public override Task<TaskReceipt> AcceptAsync(Blob answer)
    {
        var imported = Parcel.Open(answer, Imported.Parser);
        if (imported.Header.Error != "")
        {
            source.Fail(imported.Header.Error);
        }
        else
        {
            // Its rows are checked by the scan that follows.
            Thrift.ReadFooter(imported[0]);
            store.Save(Stage.Import, source.Key, imported[0]);
        }

        return Task.FromResult(new TaskReceipt(scanner.Advance(source)));
    }

    public override Task<TaskReceipt> GiveUpAsync(string losses)
    {
        source.Fail(
            $"{source.Path} could not be imported: {losses}. Run again to retry, or use clusterseg import first.");
        return Task.FromResult(new TaskReceipt([]));
    }

    public override void RequireInputsUnchanged() => source.RequireUnchanged();
}
