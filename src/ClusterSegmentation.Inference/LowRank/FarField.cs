using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// Some distant starts and some ends, with the equivalent sources that were fitted for just these ends, if any.
/// </summary>
internal readonly record struct FarTile(Stretch Starts, Stretch Ends, EquivalentSources? Equivalents);

/// <summary>
/// Cuts the distant starts of a few leaves of ends into tiles of low rank, in one piece if it can, and adds them.
/// </summary>
internal sealed unsafe class FarField(
    PathTable table,
    SegmentEvidence evidence,
    SweepRule rule,
    Kernel kernel,
    DenseTiles tiles,
    Approximation approximation,
    Arena arena)
{
    // The search for a skeleton costs as much as this many evaluations for each entry of its sample.
    private const int SearchCost = 6;

    private readonly SourceTree sources = new(table, evidence, rule, kernel, tiles, approximation, arena);
    private readonly RankForecast forecast = new();

    /// <summary>
    /// Compresses the boxes that have earned it, before these starts and no earlier ones are planned. Neither step
    /// reads any leaves but those of its starts, or changes the table.
    /// </summary>
    public void Prepare(Stretch starts, Stretch ends, Workspace workspace)
    {
        if (Wanted(ends) is { IsEmpty: false } wanted && !starts.IsEmpty && !Reuses(starts, wanted))
        {
            sources.Prepare(starts, wanted.From, workspace);
        }
    }

    /// <summary>Does the costly part of the work.</summary>
    public List<FarTile> Plan(Stretch starts, Stretch ends, Workspace workspace)
    {
        ends = Wanted(ends);
        if (ends.IsEmpty)
        {
            return [];
        }

        if (Reuses(starts, ends))
        {
            var tolerance = approximation.ToleranceFor(rule.Mass(starts, ends));
            return [new FarTile(starts, ends, rule.Reuses!.ForMeans(ends, k => rule.Wants(ends, k), tolerance, arena))];
        }

        List<FarTile> plan = [];
        Refine(starts, ends, plan, workspace);
        if (plan is [{ Equivalents: { } equivalents } whole])
        {
            rule.Keeps?.Keep(whole.Starts, whole.Ends, equivalents);
        }

        return plan;
    }

    /// <summary>
    /// Adds the planned tiles, once. The starts before the first have been pruned since, and may be left out.
    /// </summary>
    public void Add(List<FarTile> plan, int first, Workspace workspace)
    {
        foreach (var (starts, ends, equivalents) in plan)
        {
            for (var nth = 0; nth < ends.LeafCount && starts.To > first; nth++)
            {
                var leaf = ends.Part(nth);
                var columns = new Ends(leaf.From, leaf.Length);
                var targets = new LeafTargets(table, rule, leaf);
                if (equivalents is null)
                {
                    sources.Add(starts with { From = Math.Max(first, starts.From) }, columns, targets, workspace);
                }
                else
                {
                    sources.Add(starts, equivalents, columns, targets, workspace);
                }
            }

            equivalents?.Release();
        }
    }

    // Halves the logarithm of the distance to the ends, and rounds to the edge of as large a box as lies near.
    private static int Middle(Stretch starts, Stretch ends)
    {
        var middle = ends.From - (int)Math.Sqrt((double)(ends.From - starts.From) * (ends.From - starts.To));
        var step = Tiling.Block;
        while (2 * step <= starts.To - middle)
        {
            step *= 2;
        }

        return Math.Clamp(
            Tiling.RoundDown(middle + step / 2, step), starts.From + Tiling.Block, starts.To - Tiling.Block);
    }

    private Stretch Wanted(Stretch ends)
    {
        Stretch wanted = default;
        for (var nth = 0; nth < ends.LeafCount; nth++)
        {
            wanted = rule.Wants(ends.Part(nth)) ? wanted.Joined(ends.Part(nth)) : wanted;
        }

        return wanted;
    }

    private bool Reuses(Stretch starts, Stretch ends) =>
        rule.Reuses is { } kept
        && sources.Live.Count(starts) > Tiling.Leaf
        && kept.Serve(sources.Live.Trim(starts), ends);

    private EquivalentSources? TryCompress(Stretch starts, Stretch ends, double tolerance, Workspace workspace)
    {
        bool Wants(int layer) => rule.Wants(ends, layer);
        return Admissibility.Holds(evidence, starts, ends, tolerance)
            ? sources.Compressor.TryCompress(starts, ends, Wants, tolerance, forecast, workspace)
            : null;
    }

    private void Refine(Stretch starts, Stretch ends, List<FarTile> plan, Workspace workspace)
    {
        starts = sources.Live.Trim(starts);
        if (starts.IsEmpty)
        {
            return;
        }

        // In evaluations, a low-rank tile costs its rank for each row and each end, and the search.
        var tolerance = approximation.ToleranceFor(rule.Mass(starts, ends));
        int rows = sources.Rows(starts), sample = forecast.SampleSize(tolerance);
        int rank = forecast.Rank(tolerance) + Skeleton.Probes;
        if ((long)rows * ends.Length <= (long)rank * (rows + ends.Length) + SearchCost * sample * sample)
        {
            plan.Add(new FarTile(starts, ends, null));
        }
        else if (TryCompress(starts, ends, tolerance, workspace) is { } equivalents)
        {
            plan.Add(new FarTile(starts, ends, equivalents));
        }
        else if (rows > 2 * ends.Length || ends.LeafCount == 1)
        {
            var middle = Middle(starts, ends);
            Refine(starts with { To = middle }, ends, plan, workspace);
            Refine(starts with { From = middle }, ends, plan, workspace);
        }
        else
        {
            Refine(starts, ends.Part(0), plan, workspace);
            Refine(starts, ends with { From = ends.Part(0).To }, plan, workspace);
        }
    }
}
