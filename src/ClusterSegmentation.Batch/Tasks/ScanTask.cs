using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>Has a unit of a shard read through, to find what it holds.</summary>
internal sealed class ScanTask(ScanUnit unit, StageStore store, InputScanner scanner) : UnitTask(unit)
{
    /// <summary>It holds one row group at a time.</summary>
    public override long Bytes => Source.LargestGroup * BytesPerRow;

    public override bool ReadsInputs => true;

    public override Task<TaskReceipt> AcceptAsync(Blob answer)
    {
        var scan = Parcel.Open(answer, Scanned.Parser).Header;
        if (scan.Error != "")
        {
            Source.Fail(scan.Error, Unit.Groups.First);
            return Task.FromResult(new TaskReceipt([]));
        }

        if (!scan.Pieces.All(Fits) || scan.Pieces.Sum(piece => piece.Rows) + scan.Unplaced != Unit.Rows)
        {
            throw new InvalidDataException("its scan does not account for the rows");
        }

        store.Save(Stage.Scan, Unit.Key, answer);
        return Task.FromResult(new TaskReceipt(Unit == Source.Units[0] ? scanner.Advance(Source) : []));
    }

    public override Task<TaskReceipt> GiveUpAsync(string losses)
    {
        Source.Fail(
            $"{Source.Path} could not be scanned: {losses}. Run again with more memory, or write smaller row groups.",
            Unit.Groups.First);
        return Task.FromResult(new TaskReceipt([]));
    }

    protected override Order OrderFor(Excerpt excerpt) => new() { Scan = new() { Excerpt = excerpt } };

    private bool Fits(Scanned.Types.Piece piece) =>
        piece.Rows > 0 && piece.Rows <= Unit.Rows
        && piece.Points >= 0 && piece.Points <= piece.Rows
        && Unit.Groups.First <= piece.FirstGroup && piece.FirstGroup <= piece.LastGroup
        && piece.LastGroup < Unit.Groups.End;
}
