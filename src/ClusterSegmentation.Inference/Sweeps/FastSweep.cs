using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.LowRank;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// A pass in nearly linear time, two leaves of ends at a step. The starts in the pair and in the leaf before it are
/// added densely, and all earlier ones by the far field. That can be planned while the leaf between is finished, so a
/// second thread may do it. The distant starts that may well add nothing are screened first.
/// </summary>
internal sealed class FastSweep : IDisposable
{
    private readonly Arena arena = new();
    private readonly Stretch extent;
    private readonly SweepRule rule;
    private readonly EngineContext context;
    private readonly DenseTiles tiles;
    private readonly Diagonal diagonal;
    private readonly FarField farField;
    private readonly Screen screen;
    private readonly Approximation approximation;

    // The first start that matters to the leaves not yet finished.
    private int first;

    private FastSweep(
        PathTable table, SegmentEvidence evidence, SweepRule rule, EngineContext context, Approximation approximation)
    {
        extent = evidence.Grid.Extent;
        this.rule = rule;
        this.context = context;
        this.approximation = approximation;
        var carries = rule.CarriesMeans ? Expectation.Means : Expectation.PairedEntropy;
        tiles = new DenseTiles(table, evidence, rule, context, carries, maximises: false)
        {
            Improbable = ImprobableTiles.For(evidence, rule, context.Kernel),
        };
        diagonal = new Diagonal(table, evidence, rule, context.Kernel, tiles);
        farField = new FarField(table, evidence, rule, context.Kernel, tiles, approximation, arena);
        screen = new Screen(table, evidence, rule, context.Kernel, tiles, arena);
    }

    public static void Run(
        PathTable table, SegmentEvidence evidence, SweepRule rule, EngineContext context, Approximation approximation)
    {
        using var sweep = new FastSweep(table, evidence, rule, context, approximation);
        for (var leaf = 0; leaf < table.Leaves; leaf += 2)
        {
            sweep.Step(leaf);
        }
    }

    public void Dispose() => arena.Dispose();

    // The leaf has all its earlier starts. The step finishes it and the next one, and gives theirs to the pair after
    // them.
    private void Step(int leaf)
    {
        Stretch even = Leaves(leaf, 1), odd = Leaves(leaf + 1, 1), ahead = Leaves(leaf + 2, 2);
        Finish(even, context[0]);
        rule.Retire(first);
        var far = new Stretch(first, even.To);
        var likely = far with { From = EndOfScreened(far) };
        List<FarTile> plan = [];
        context.Team.For(2, large: likely.Length > 4 * Tiling.Leaf && rule.Wants(ahead), (job, thread) =>
        {
            if (job == 0)
            {
                farField.Prepare(approximation.HasLowRank ? far : default, ahead, context[thread]);
                plan = farField.Plan(likely, ahead, context[thread]);
                return;
            }

            AddDensely(even, odd, context[thread]);
            Finish(odd, context[thread]);
            AddDensely(odd, ahead, context[thread]);
        });
        farField.Add(plan, first, context[0]);
        if (first < likely.From && rule.Wants(ahead))
        {
            screen.Add(new Stretch(first, likely.From), ahead, leaves => AddScreened(leaves, ahead), context[0]);
            approximation.NoteScreening();
        }
    }

    private int EndOfScreened(Stretch far)
    {
        if (!approximation.HasLowRank)
        {
            return far.To;
        }

        var likely = Tiling.RoundDown(rule.FirstLikelyStart(far.To), Tiling.Leaf);
        return likely - far.From > Screen.FewStarts ? likely : far.From;
    }

    private void AddScreened(List<Stretch> leaves, Stretch ends)
    {
        if (!approximation.HasLowRank)
        {
            context.Team.For(
                ends.LeafCount,
                large: leaves.Count > 1,
                (nth, thread) => leaves.ForEach(leaf => tiles.Add(leaf, ends.Part(nth), context[thread])));
            return;
        }

        // Adjacent leaves make one tile.
        for (int from = 0, to = 1; from < leaves.Count; to++)
        {
            if (to == leaves.Count || leaves[to].From > leaves[to - 1].To)
            {
                farField.Add(farField.Plan(leaves[from].Joined(leaves[to - 1]), ends, context[0]), first, context[0]);
                from = to;
            }
        }
    }

    private Stretch Leaves(int leaf, int count) =>
        extent.Within(new Stretch(leaf * Tiling.Leaf, (leaf + count) * Tiling.Leaf));

    private void Finish(Stretch leaf, Workspace workspace)
    {
        if (rule.Wants(leaf))
        {
            diagonal.Finish(leaf, workspace);
        }

        if (leaf.To < extent.To)
        {
            first = rule.FirstStart(leaf.To);
        }
    }

    private void AddDensely(Stretch starts, Stretch ends, Workspace workspace)
    {
        for (var nth = 0; nth < ends.LeafCount; nth++)
        {
            tiles.Add(starts with { From = Math.Max(first, starts.From) }, ends.Part(nth), workspace);
        }
    }
}
