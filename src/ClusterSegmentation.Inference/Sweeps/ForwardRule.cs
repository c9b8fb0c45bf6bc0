using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// The pass that gives Z_K and the entropy of every K. The first such pass also finds Φ and fills
/// <paramref name="firstStarts"/>, the first live start for each leaf; a pass that raises the ceiling reuses both.
/// </summary>
internal sealed unsafe class ForwardRule(
    PathTable table, SegmentEvidence evidence, Stretch layers, Pruning? pruning, int[] firstStarts)
    : SweepRule(layers)
{
    // In nats. A start so far behind Φ can matter only to a layer that is itself far behind.
    private const double Unlikely = 40;

    // The largest log λ^k F_k over the layers pruned so far in the present blocks.
    private readonly double[] largestBelow = new double[Triangle.Widest];

    // The same over the layers up to this one, which lie a band's width below the present one.
    private readonly double[] largestFarBelow = new double[Triangle.Widest];
    private int farLayer;
    private Stretch current;
    private int firstLive;
    private int firstLikely;
    private int retired;

    public override double? LogPenalty => Layers.From == 1 ? pruning?.LogPenalty : null;

    public override bool CarriesMeans => false;

    // f(i, j) ≤ bestFit(i, a) · f(a, j), so a start that is far behind Φ at some boundary a stays behind for ever.
    public override int FirstStart(int end)
    {
        if (LogPenalty is not null && end > 0)
        {
            firstLive = FirstWithin(pruning!.Margin, firstLive, end - 1);
            firstStarts[end / Tiling.Leaf] = Tiling.RoundDown(firstLive, Tiling.Block);
        }

        return firstStarts[end / Tiling.Leaf];
    }

    // The proof of a band needs so wide a margin that starts stay live long after a strong change.
    public override int FirstLikelyStart(int end) => pruning?.Band is null
        ? 0
        : firstLikely = FirstWithin(Unlikely, Math.Max(firstLikely, firstLive), end - 1);

    public override void Retire(int first)
    {
        for (; retired < first / Tiling.Leaf; retired++)
        {
            table.Retire(retired, Layers.To - 1);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override Stretch Prune(int layer, Stretch blocks, double* log)
    {
        if (pruning is null)
        {
            var first = new Span<double>(log, blocks.Length).IndexOfAnyExcept(LogSpace.Impossible);
            return first < 0 ? default : blocks with { From = blocks.From + Tiling.RoundDown(first, Tiling.Block) };
        }

        if (blocks != current)
        {
            Begin(blocks, pruning.LogPenalty);
        }

        while (pruning.Band is { } band && farLayer < layer - band.Width)
        {
            farLayer++;
            Raise(largestFarBelow, farLayer, pruning.LogPenalty);
        }

        var total = table[blocks.FirstLeaf, PathTable.AllK]!.Log + blocks.From % Tiling.Leaf;
        Vector<double> price = new(layer * pruning.LogPenalty), headroom = new(pruning.Band?.Headroom ?? 0);
        Vector<double> margin = new(pruning.Margin), surplusMargin = new(pruning.SurplusMargin);
        Bounds.Line(total, blocks.Length);
        Bounds.Line(log, blocks.Length);
        Stretch live = default;
        for (var j = 0; j < blocks.Length; j += Vector<double>.Count)
        {
            Vector<double> weight = Vector.Load(log + j) + price, below = new(largestBelow, j);
            var least = Vector.MaxNative(below - surplusMargin, new Vector<double>(largestFarBelow, j) + headroom);
            var drops = Vector.LessThan(weight, Vector.MaxNative(Vector.Load(total + j) - margin, least));
            Vector.ConditionalSelect(drops, new(LogSpace.Impossible), Vector.Load(log + j)).Store(log + j);
            Vector.ConditionalSelect(drops, below, Vector.MaxNative(below, weight)).CopyTo(largestBelow, j);
            if (drops != Vector<long>.AllBitsSet)
            {
                var block = (blocks.From + j) & -Tiling.Block;
                live = new Stretch(live.IsEmpty ? block : live.From, block + Tiling.Block);
            }
        }

        return live;
    }

    // Those of the beam, dominance and the band. A running sum of Φ lacks its last segment's penalty.
    public override double[] Floors(double[] leastSums)
    {
        var floors = base.Floors(leastSums);
        if (pruning is null)
        {
            return floors;
        }

        double Weight(int layer) => leastSums[layer - PathTable.AllK] + layer * pruning.LogPenalty;
        var least = leastSums[0] + (LogPenalty ?? 0) - pruning.Margin;
        for (var layer = 1; layer < Layers.To; layer++)
        {
            if (pruning.Band is { } band && layer > band.Width)
            {
                least = Math.Max(least, Weight(layer - band.Width) + band.Headroom);
            }

            floors[layer - PathTable.AllK] = least - layer * pruning.LogPenalty;
            least = Math.Max(least, Weight(layer) - pruning.SurplusMargin);
        }

        return floors;
    }

    private int FirstWithin(double margin, int start, int last)
    {
        var floor = table.Log(PathTable.AllK, last) - margin;
        while (start < last && table.Log(PathTable.AllK, start) + evidence.BestFit(start, last) < floor)
        {
            start++;
        }

        return start;
    }

    // A pass that raises the ceiling starts from the layers that are there already.
    private void Begin(Stretch blocks, double logPenalty)
    {
        current = blocks;
        Array.Fill(largestBelow, LogSpace.Impossible);
        Array.Fill(largestFarBelow, LogSpace.Impossible);
        farLayer = Math.Max(0, table.Layers(blocks.FirstLeaf).From - 1);
        var earlier = table.Layers(blocks.FirstLeaf).Within(new Stretch(1, Layers.From));
        for (var layer = earlier.From; layer < earlier.To; layer++)
        {
            Raise(largestBelow, layer, logPenalty);
        }
    }

    private void Raise(double[] largest, int layer, double logPenalty)
    {
        var row = table[current.FirstLeaf, layer];
        for (var j = 0; j < current.Length && row is not null; j++)
        {
            largest[j] = double.MaxNative(largest[j], row.Log[current.From % Tiling.Leaf + j] + layer * logPenalty);
        }
    }
}
