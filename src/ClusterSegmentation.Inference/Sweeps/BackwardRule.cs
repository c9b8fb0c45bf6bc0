using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// The pass that gives G, and the level of the segment that starts at each state. It runs on the mirrored profile.
/// </summary>
internal sealed unsafe class BackwardRule(
    PathTable table, SegmentEvidence evidence, ForwardPass forward, int k, double floor, Kernel kernel)
    : ConditionalRule(forward.Table, k, forward.LogZ(k), floor, kernel)
{
    private readonly double logFloor = Math.Log(floor) + forward.LogZ(k);
    private int firstLive;

    /// <summary>For each leaf of ends, the first live start. It begins as what the forward pass left.</summary>
    public int[] FirstStarts { get; } = Mirrored(forward.FirstStarts);

    /// <summary>The table of an earlier such pass. Only the leaves that it kept are computed again.</summary>
    public PathTable? Earlier { get; init; }

    public override bool Wants(int leaf) => base.Wants(leaf) && Earlier?.Live[leaf].IsEmpty != true;

    public override bool Wants(int leaf, int layer) =>
        base.Wants(leaf, layer) && (Earlier is null || Earlier[leaf, layer] is not null);

    public override int FirstStart(int end)
    {
        var leaf = end / Tiling.Leaf;
        firstLive = Math.Max(firstLive, Math.Max(evidence.Grid.First, FirstStarts[leaf]));
        for (var skipping = true; skipping && firstLive < end - 1;)
        {
            skipping = SkipsLeaf(end - 1);
        }

        return FirstStarts[leaf] = Tiling.RoundDown(firstLive, Tiling.Block);
    }

    // Moves past the dead starts of one leaf, and returns whether it met no live one. The segments from i that reach
    // past a have probability at most G(i) · bestFit(i, a) · F(a) / Z.
    [MethodImpl(Jit.Hot)]
    private bool SkipsLeaf(int anchor)
    {
        var leaf = firstLive / Tiling.Leaf;
        Span<double> largest = stackalloc double[Tiling.Leaf];
        largest.Fill(LogSpace.Impossible);
        var layers = table.Layers(leaf).Within(new Stretch(0, Layers.To - 1));
        for (var layer = layers.From; layer < layers.To; layer++)
        {
            if (table[leaf, layer] is { } row)
            {
                Bounds.Line(row.Log, Tiling.Leaf);
                Vector<double> rest = new(forward.LogUpperBound(Layers.To - 1 - layer, evidence.Grid.Mirror(anchor)));
                for (var i = 0; i < Tiling.Leaf; i += Vector<double>.Count)
                {
                    var lanes = largest[i..];
                    Vector.MaxNative(new Vector<double>(lanes), Vector.Load(row.Log + i) + rest).CopyTo(lanes);
                }
            }
        }

        for (var last = Math.Min(anchor, (leaf + 1) * Tiling.Leaf); firstLive < last; firstLive++)
        {
            var log = largest[firstLive % Tiling.Leaf];
            if (LogSpace.IsPossible(log) && log + evidence.BestFit(firstLive, anchor) >= logFloor)
            {
                return false;
            }
        }

        return true;
    }
}
