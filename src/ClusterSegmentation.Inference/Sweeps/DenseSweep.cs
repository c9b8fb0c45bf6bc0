using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// A pass with dense tiles alone. The ends are halved again and again, left half first, and each stretch of ends takes
/// all the finished starts at once, so that its leaves can be shared among threads.
/// </summary>
internal sealed class DenseSweep
{
    private readonly SweepRule rule;
    private readonly EngineContext context;
    private readonly DenseTiles tiles;
    private readonly Diagonal diagonal;

    private DenseSweep(PathTable table, SegmentEvidence evidence, SweepRule rule, EngineContext context)
    {
        this.rule = rule;
        this.context = context;
        var carries = rule.CarriesMeans ? Expectation.Means : Expectation.Entropy;
        tiles = new DenseTiles(table, evidence, rule, context, carries, maximises: table.KeepsBest);
        diagonal = new Diagonal(table, evidence, rule, context.Kernel, tiles);
    }

    public static void Run(PathTable table, SegmentEvidence evidence, SweepRule rule, EngineContext context) =>
        new DenseSweep(table, evidence, rule, context).Solve(evidence.Grid.Extent, evidence.Grid.Extent.From);

    /// <summary>
    /// Finishes these ends, to which the starts before <paramref name="done"/> have been added already.
    /// </summary>
    private void Solve(Stretch ends, int done)
    {
        if (!rule.Wants(ends))
        {
            return;
        }

        var starts = new Stretch(Math.Max(done, rule.FirstStart(ends.From)), ends.From);
        if (!starts.IsEmpty)
        {
            context.Team.For(
                ends.LeafCount,
                starts.Length >= Tiling.Leaf,
                (nth, thread) => tiles.Add(starts, ends.Part(nth), context[thread]));
        }

        if (ends.LeafCount == 1)
        {
            diagonal.Finish(ends, context[0]);
            return;
        }

        var middle = (ends.FirstLeaf + ends.LeafCount / 2) * Tiling.Leaf;
        Solve(ends with { To = middle }, ends.From);
        Solve(ends with { From = middle }, ends.From);
    }
}
