using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>Adds the segments that start and end within one leaf, and finishes its boundaries in order.</summary>
internal sealed unsafe class Diagonal(
    PathTable table, SegmentEvidence evidence, SweepRule rule, Kernel kernel, DenseTiles tiles)
{
    public void Finish(Stretch leaf, Workspace workspace)
    {
        Halve(leaf, workspace);
        table.Settle(leaf.FirstLeaf);
    }

    private void Halve(Stretch stretch, Workspace workspace)
    {
        if (stretch.Length <= Triangle.Widest && TryFinishWhole(stretch, workspace))
        {
            return;
        }

        var middle = stretch.From + Tiling.RoundUp(stretch.Length / 2, Tiling.Block);
        Halve(stretch with { To = middle }, workspace);
        tiles.Add(stretch with { To = middle }, stretch with { From = middle }, workspace);
        Halve(stretch with { From = middle }, workspace);
    }

    // A single block always succeeds.
    private bool TryFinishWhole(Stretch stretch, Workspace workspace)
    {
        var triangle = new Triangle(stretch, kernel, workspace, rule.CarriesMeans);
        bool narrow = triangle.Evaluate(evidence), isBlock = stretch.Length == Tiling.Block;
        if (!narrow && !isBlock)
        {
            return false;
        }

        if (rule.LogPenalty is { } logPenalty)
        {
            var all = table.Ensure(stretch.FirstLeaf, PathTable.AllK).At(stretch.From % Tiling.Leaf);
            if (!narrow || !triangle.TryFinishAllK(all, logPenalty))
            {
                if (!isBlock)
                {
                    return false;
                }

                triangle.FinishAllK(all, logPenalty, evidence.Grid.First);
            }

            table.MarkLive(stretch);
        }

        FinishLayers(stretch, triangle, narrow);
        return true;
    }

    private void FinishLayers(Stretch stretch, in Triangle triangle, bool narrow)
    {
        int leaf = stretch.FirstLeaf, offset = stretch.From % Tiling.Leaf;
        var lowest = Math.Max(rule.Layers.From, table.Layers(leaf).From);
        var feeds = table[leaf, lowest - 1] is not null;
        for (var layer = lowest; layer < rule.Layers.To && (feeds || layer < table.Layers(leaf).To); layer++)
        {
            if (feeds && table[leaf, layer - 1] is { } source && rule.Wants(leaf, layer))
            {
                var transition = new Transition(source, table.Ensure(leaf, layer));
                triangle.Feed(transition, narrow);
                if (tiles.Maximises)
                {
                    triangle.Maximise(transition);
                }
            }

            Stretch live = default;
            if (table[leaf, layer] is { } row)
            {
                kernel.Finish(row.At(offset), stretch.Length, rule.CarriesMeans);
                live = rule.Prune(layer, stretch, row.Log + offset);
            }

            feeds = !live.IsEmpty;
            table.MarkLive(live);
        }
    }
}
