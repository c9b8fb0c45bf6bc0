using System.Collections.Concurrent;
using ClusterSegmentation.Batch.Journal;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Stages;
using ClusterSegmentation.Batch.Tasks;
using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Planning;

/// <summary>
/// Brings together the rows of scattered samples. Workers sort each unit by sample, and the coordinator moves their
/// packed rows into one stretch of a scratch file for each sample: a counting sort that decodes nothing.
/// </summary>
internal sealed class RegroupedRows(StageStore store, string scratchFolder) : IDisposable
{
    private readonly Dictionary<string, Stretch> stretches = [];
    private ScratchFile? file;

    /// <summary>The samples that have rows in a unit which no worker could sort, with the reason.</summary>
    public ConcurrentDictionary<string, string> Failures { get; } = [];

    public async Task GatherAsync(
        Inventory inventory, IEnumerable<SampleWork> samples, Dispatching dispatch, CancellationToken cancel)
    {
        foreach (var sample in samples.SelectMany(work => work.Sources).Where(sample => sample.HasRegroupedRows))
        {
            stretches.TryAdd(sample.Name, new Stretch());
        }

        if (stretches.Count == 0)
        {
            return;
        }

        List<ScanUnit> units =
        [
            .. inventory.Sources
                .Where(source => source.IsRegrouped)
                .SelectMany(source => source.Units)
                .Where(unit => Inventory.ScanOf(unit, store).Pieces.Any(piece => stretches.ContainsKey(piece.Sample))),
        ];
        var unsorted = new Queue<ScanUnit>(units.Where(unit => store.Find(Stage.Regroup, unit.Key) is null));
        await dispatch(_ => unsorted.TryDequeue(out var unit) ? new RegroupTask(unit, store, Failures) : null);
        Sort(units, cancel);
    }

    /// <summary>A sample's labelled row sets.</summary>
    public Blob? Of(string sample) =>
        stretches.TryGetValue(sample, out var stretch) ? file?.Slice(stretch.Start, stretch.Length) : null;

    public void Dispose() => file?.Dispose();

    private void Sort(List<ScanUnit> units, CancellationToken cancel)
    {
        foreach (var (stretch, set) in units.SelectMany(unit => SetsOf(store.Find(Stage.Regroup, unit.Key))))
        {
            stretch.Length += RegroupStage.LabelBytes + set.Length;
        }

        var end = 0L;
        foreach (var stretch in stretches.Values)
        {
            stretch.Start = end;
            end += stretch.Length;
            stretch.Length = 0;
        }

        file = new ScratchFile(scratchFolder);
        foreach (var unit in units)
        {
            cancel.ThrowIfCancellationRequested();
            foreach (var (stretch, set) in SetsOf(store.Find(Stage.Regroup, unit.Key)))
            {
                var labelled = RegroupStage.Labelled(set, unit.Groups.Source.Number, unit.Groups.First);
                file.Write(stretch.Start + stretch.Length, labelled);
                stretch.Length += labelled.Length;
            }
        }
    }

    private IEnumerable<(Stretch, Blob)> SetsOf(Blob? answer)
    {
        var parcel = answer is null ? null : Parcel.Open(answer, Regrouped.Parser);
        return parcel?.Header.Samples.Zip(parcel.Attachments)
            .Where(pair => stretches.ContainsKey(pair.First))
            .Select(pair => (stretches[pair.First], pair.Second)) ?? [];
    }

    private sealed class Stretch
    {
        public long Start { get; set; }

        public long Length { get; set; }
    }
}
