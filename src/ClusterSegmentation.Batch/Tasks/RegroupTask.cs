using System.Collections.Concurrent;
using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Planning;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Tasks;

/// <summary>Has a unit of a shard sorted by sample.</summary>
/// <param name="unit">The unit.</param>
/// <param name="store">Keeps the answer.</param>
/// <param name="failures">Takes the unit's samples, each with the reason, if no worker can do it.</param>
internal sealed class RegroupTask(ScanUnit unit, StageStore store, ConcurrentDictionary<string, string> failures)
    : UnitTask(unit)
{
    public override Task<TaskReceipt> AcceptAsync(Blob answer)
    {
        var regrouped = Parcel.Open(answer, Regrouped.Parser);
        if (!regrouped.Header.Samples.SequenceEqual(Samples())
            || regrouped.Attachments.Count != regrouped.Header.Samples.Count)
        {
            throw new InvalidDataException("it has other samples than the scan");
        }

        store.Save(Stage.Regroup, Unit.Key, answer);
        return Task.FromResult(new TaskReceipt([]));
    }

    public override Task<TaskReceipt> GiveUpAsync(string losses)
    {
        foreach (var sample in Samples())
        {
            failures[sample] = $"{Source.Path} could not be sorted by sample: {losses}. "
                + "Run again with more memory, or write smaller row groups.";
        }

        return Task.FromResult(new TaskReceipt([]));
    }

    protected override Order OrderFor(Excerpt excerpt) => new() { Regroup = new() { Excerpt = excerpt } };

    private IEnumerable<string> Samples() =>
        Inventory.ScanOf(Unit, store).Pieces.Select(piece => piece.Sample).Distinct();
}
