using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.LowRank;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// Finds the leaves of distant starts that are proven to add next to nothing. For an anchor a between i and j,
/// f(i, j) ≤ f(i, a) · bestFit(a, j). So a leaf's sums at one anchor bound its sums at all later ends.
/// </summary>
internal sealed unsafe class Screen(
    PathTable table, SegmentEvidence evidence, SweepRule rule, Kernel kernel, DenseTiles tiles, Arena arena)
{
    /// <summary>So few starts cost less to sum than to screen.</summary>
    public const int FewStarts = 3 * Tiling.Leaf;

    // The log of a share of a sum at the anchor. Leaves above it are summed first, as the others' measure.
    private const double Leading = -10;

    // A leaf that has mattered for this many runs waits one more before it is measured again.
    private const int Patience = 8;

    private readonly LiveStarts live = new(table, rule);
    private readonly ScatteredSums scratch = new(evidence, rule, kernel, arena);
    private readonly LowerBounds bounds = new(table, evidence, rule, kernel, arena);
    private readonly Dictionary<int, double[]> allowances = [];

    // By leaf. Only those that were skipped in the last run keep their sums.
    private readonly AtAnchor?[] known = new AtAnchor?[table.Leaves];
    private readonly int[] timesSummed = new int[table.Leaves];
    private Stretch ends;
    private int run;

    // It stands well before the ends, since the best fit of a few points is far above their evidence.
    private int Anchor => ends.From - Tiling.Leaf + Tiling.Block;

    /// <summary>Has the leaves summed that cannot be skipped. Each call's ends follow those of the last.</summary>
    /// <param name="starts">They reach to the end of a leaf, at least a leaf before the ends.</param>
    /// <param name="next">The ends, to which all later starts have been added.</param>
    /// <param name="sum">Adds some leaves, given in order, to those ends.</param>
    /// <param name="workspace">Scratch memory.</param>
    public void Add(Stretch starts, Stretch next, Action<List<Stretch>> sum, Workspace workspace)
    {
        ends = next;
        run++;
        List<Stretch> leaves = [.. Enumerable.Range(0, starts.LeafCount).Select(starts.Part)];
        leaves.RemoveAll(leaf => live.Count(leaf) == 0);
        if (live.Count(starts) <= FewStarts)
        {
            sum(leaves);
            return;
        }

        void Sum(List<Stretch> some)
        {
            foreach (var leaf in some)
            {
                known[leaf.FirstLeaf] = null;
                timesSummed[leaf.FirstLeaf]++;
            }

            sum(some);
        }

        var first = leaves.ToLookup(leaf => GoesFirst(leaf, workspace));
        Sum([.. first[true]]);
        Sum(Heavy([.. first[false]], workspace));
    }

    private bool GoesFirst(Stretch leaf, Workspace workspace) => known[leaf.FirstLeaf] switch
    {
        null when run % (1 + timesSummed[leaf.FirstLeaf] / Patience) > 0 => true,
        { } sums when sums.Expiry > run => false,
        _ => Leads(Measure(leaf, workspace)),
    };

    // Skips the lightest leaves while their loads add up to at most 1, and returns the others in order.
    private List<Stretch> Heavy(Stretch[] leaves, Workspace workspace)
    {
        bounds.Read(ends);
        allowances.Clear();
        var loads = new double[leaves.Length];
        foreach (var (nth, leaf) in leaves.Index())
        {
            var sums = known[leaf.FirstLeaf]!;
            loads[nth] = Load(sums);

            // The bound from the present anchor is tighter than one from an old anchor.
            if (loads[nth] * leaves.Length > 1 && sums.Anchor != Anchor)
            {
                loads[nth] = Load(Measure(leaf, workspace));
            }
        }

        Array.Sort(loads, leaves);
        var skipped = 0;
        for (var total = 0.0; skipped < loads.Length && total + loads[skipped] <= 1; skipped++)
        {
            total += loads[skipped];
        }

        return [.. leaves.Skip(skipped).OrderBy(leaf => leaf.From)];
    }

    // A bound on what the leaf adds to any sum at the ends, as a share of what that sum may lose.
    private double Load(AtAnchor leaf)
    {
        if (!allowances.TryGetValue(leaf.Anchor, out var allowed))
        {
            allowed = Allowances(leaf.Anchor);
            allowances.Add(leaf.Anchor, allowed);
        }

        var largest = double.NegativeInfinity;
        foreach (var (layer, log) in leaf.Sums)
        {
            largest = LogSpace.IsPossible(log) ? Math.Max(largest, log - allowed[layer - PathTable.AllK]) : largest;
        }

        return Math.Exp(largest);
    }

    // Sums last as long as the lowest bit of their run's number, so a few anchors serve all leaves.
    private AtAnchor Measure(Stretch leaf, Workspace workspace)
    {
        scratch.Begin([Anchor], wanted: null);
        tiles.Add(leaf, scratch.Ends, scratch, workspace);
        var logs = new (int Layer, double Log)[scratch.Layers.Count];
        foreach (var (nth, layer) in scratch.Layers.Index())
        {
            var row = scratch[layer];
            kernel.Finish(row.At(0), scratch.Ends.Count, rule.CarriesMeans);
            logs[nth] = (layer, row.Log[0]);
        }

        return known[leaf.FirstLeaf] = new AtAnchor(Anchor, run + (run & -run), logs);
    }

    private bool Leads(AtAnchor leaf) => Array.Exists(leaf.Sums, sum =>
    {
        var all = table.Log(sum.Layer, leaf.Anchor);
        return sum.Layer != PathTable.AllK && LogSpace.IsPossible(all) && sum.Log > all + Leading;
    });

    // By layer, the largest log sum at an anchor that can be skipped at all the ends.
    private double[] Allowances(int anchor)
    {
        var least = bounds.OverBestFit(anchor);
        var allowed = rule.Floors(least);
        for (var layer = PathTable.AllK; layer < rule.Layers.To; layer++)
        {
            ref var allowance = ref allowed[layer - PathTable.AllK];
            allowance = rule.Wants(ends, layer)
                ? Math.Max(allowance, least[layer - PathTable.AllK] + Math.Log(Approximation.Screened))
                : double.PositiveInfinity;
        }

        return allowed;
    }

    /// <summary>What a leaf adds to each layer at an anchor, and the run at which it is measured again.</summary>
    private sealed record AtAnchor(int Anchor, int Expiry, (int Layer, double Log)[] Sums);
}
