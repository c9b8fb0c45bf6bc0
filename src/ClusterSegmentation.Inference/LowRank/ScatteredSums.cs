using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>Running sums at listed ends, outside the table. Their rows are kept from one list to the next.</summary>
internal sealed unsafe class ScatteredSums(SegmentEvidence evidence, SweepRule rule, Kernel kernel, Arena arena)
    : Targets(0)
{
    private readonly LayerRow?[] rows = new LayerRow?[rule.Layers.To - PathTable.AllK];
    private readonly bool[] fed = new bool[rule.Layers.To - PathTable.AllK];
    private readonly int* list = arena.TakeIntegers(Tiling.Leaf);
    private readonly double* room = arena.Take(evidence.GatherRoom);
    private readonly LayerRow spread = new(arena, keepsBest: false);
    private Func<int, bool>? wants;

    public Ends Ends { get; private set; }

    /// <summary>The layers that hold something, in order.</summary>
    public List<int> Layers { get; } = [];

    public override LayerRow this[int layer]
    {
        get
        {
            var row = rows[layer - PathTable.AllK] ??= new LayerRow(arena, keepsBest: false);
            if (!fed[layer - PathTable.AllK])
            {
                fed[layer - PathTable.AllK] = true;
                Layers.Insert(~Layers.BinarySearch(layer), layer);
                row.Clear(Ends.Count);
            }

            return row;
        }
    }

    public override bool Wants(int layer) => wants is null || wants(layer);

    /// <summary>
    /// Empties the sums for some ends, the last of which is repeated to fill a vector. A null filter wants every layer.
    /// </summary>
    public void Begin(ReadOnlySpan<int> ends, Func<int, bool>? wanted)
    {
        foreach (var layer in Layers)
        {
            fed[layer - PathTable.AllK] = false;
        }

        Layers.Clear();
        var padded = new Span<int>(list, Tiling.RoundUp(ends.Length, Math.Max(Ends.Step, kernel.ColumnStep)));
        Bounds.Line(list, padded.Length);
        padded.Fill(ends[^1]);
        ends.CopyTo(padded);
        Ends = evidence.Gather(list, padded.Length, room);
        wants = wanted;
    }

    /// <summary>Adds each end's sums at its place among a number of other ends.</summary>
    public void AddTo(Targets targets, int[] places, int count)
    {
        spread.Clear(count);
        foreach (var layer in Layers)
        {
            var row = this[layer];
            for (var t = 0; t < places.Length; t++)
            {
                Bounds.Index(places[t], count);
                spread.Log[places[t]] = row.Log[t];
                spread.Sum[places[t]] = row.Sum[t];
                spread.Aux[places[t]] = row.Aux[t];
            }

            var running = targets[layer].At(targets.Offset);
            kernel.Accumulate(running, default, spread.Log, spread.Sum, spread.Aux, count, rule.CarriesMeans);
        }
    }
}
