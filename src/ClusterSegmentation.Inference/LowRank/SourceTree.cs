using System.Numerics;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// Sums over the finished starts, through a tree of boxes. A box that has been summed often enough gets equivalent
/// sources for all the ends ahead, fitted to the sums of its halves. So a window of any length costs a few boxes for
/// each doubling of it. Where equivalent sources fail their check, those ends alone go on to the halves, and in the end
/// to the starts themselves.
/// </summary>
internal sealed class SourceTree(
    PathTable table,
    SegmentEvidence evidence,
    SweepRule rule,
    Kernel kernel,
    DenseTiles tiles,
    Approximation approximation,
    Arena arena)
{
    // What a compression costs, in rows summed at a skeleton's ends. A box is compressed once that would have saved as
    // many.
    private const int Price = 400;
    private const int UsualEnds = 48;
    private const int LeastHorizon = 8 * Tiling.Leaf;

    private readonly Box root = new(
        new Stretch(0, Tiling.Leaf * (int)BitOperations.RoundUpToPowerOf2((uint)table.Leaves)));
    private readonly RankForecast forecast = new();
    private readonly Stack<ScatteredSums> spare = [];

    public LiveStarts Live { get; } = new(table, rule);

    public Compressor Compressor => field ??= new Compressor(evidence, rule, kernel, arena, this);

    /// <summary>
    /// Notes that these starts, and no earlier ones, are about to be summed at ends from a boundary on. Compresses the
    /// boxes that have earned it.
    /// </summary>
    public void Prepare(Stretch starts, int firstEnd, Workspace workspace)
    {
        root.Forget(starts.From);
        Prepare(root, starts, firstEnd, workspace);
    }

    /// <summary>How many rows the sums over these starts take.</summary>
    public int Rows(Stretch starts) => Rows(root, starts);

    public void Add(Stretch starts, in Ends ends, Targets targets, Workspace workspace) =>
        Add(root, starts, ends, targets, workspace);

    /// <summary>Adds the starts through equivalent sources of their own.</summary>
    public void Add(Stretch starts, EquivalentSources equivalents, in Ends ends, Targets targets, Workspace workspace)
    {
        var failures = Use(equivalents, ends, targets, workspace);
        if (equivalents.AreReused && failures.Count > 0)
        {
            Prepare(starts, ends.First, workspace);
        }

        foreach (var failure in failures)
        {
            Repair(failure, [root], starts, ends, targets, workspace);
        }
    }

    private int Rows(Box box, Stretch starts)
    {
        var part = starts.Within(box.Span);
        var count = Live.Count(part);
        return count == 0 || box.IsLeaf
            ? count
            : box.Serves(part, count) ? box.Equivalents!.Count : Rows(box.Left, part) + Rows(box.Right, part);
    }

    private void Prepare(Box box, Stretch starts, int firstEnd, Workspace workspace)
    {
        var part = starts.Within(box.Span);
        var count = Live.Count(part);
        if (box.IsLeaf || count < Tiling.Leaf || box.Serves(part, count))
        {
            return;
        }

        // The rank grows as the gap closes.
        var distance = firstEnd - box.Span.To;
        if (starts.To >= box.Span.To && distance >= Math.Max(part.Length / 2, box.RetryDistance))
        {
            box.Hold(Live.Trim(part), count);
            if (TryCompress(box, firstEnd, workspace))
            {
                return;
            }
        }

        Prepare(box.Left, starts, firstEnd, workspace);
        Prepare(box.Right, starts, firstEnd, workspace);
    }

    private bool TryCompress(Box box, int firstEnd, Workspace workspace)
    {
        var tolerance = approximation.ToleranceFor(rule.Mass(box.Held, new Stretch(firstEnd, evidence.Grid.Size)));
        box.Saving += Math.Max(0, Rows(box, box.Held) - forecast.Rank(tolerance) - 2 * Skeleton.Probes);
        if (box.Saving < Price)
        {
            return false;
        }

        var horizon = Admissibility.Horizon(evidence, box.Held, firstEnd, tolerance);
        box.Equivalents = horizon.Length < LeastHorizon
            ? null
            : Compressor.TryCompress(box.Held, horizon, null, tolerance, forecast, workspace);
        if (box.Equivalents is null)
        {
            box.RetryDistance = 2 * (firstEnd - box.Span.To);
            return false;
        }

        box.Saving = 0;
        return true;
    }

    private void Add(Box box, Stretch starts, in Ends ends, Targets targets, Workspace workspace)
    {
        var part = starts.Within(box.Span);
        var count = Live.Count(part);
        if (count == 0)
        {
            return;
        }

        if (box.IsLeaf)
        {
            tiles.Add(part, ends, targets, workspace);
        }
        else if (!box.Serves(part, count))
        {
            Add(box.Left, part, ends, targets, workspace);
            Add(box.Right, part, ends, targets, workspace);
        }
        else
        {
            foreach (var failure in Use(box.Equivalents!, ends, targets, workspace))
            {
                Repair(failure, [box.Left, box.Right], part, ends, targets, workspace);

                // Once the ends have left the range that the equivalent sources were made for, new ones pay.
                box.Saving += (Rows(box.Left, part) + Rows(box.Right, part)) * (failure.Places.Length + 8) / UsualEnds;
                if (box.Saving >= Price)
                {
                    box.Equivalents = null;
                }
            }
        }
    }

    private List<FailedCheck> Use(EquivalentSources equivalents, in Ends ends, Targets targets, Workspace workspace)
    {
        List<FailedCheck> failures = [];
        approximation.Accept(
            equivalents.Add(evidence, ends, targets, kernel, workspace, failures), equivalents.Tolerance);
        return failures;
    }

    private void Repair(
        FailedCheck failure, ReadOnlySpan<Box> boxes, Stretch starts, Ends ends, Targets targets, Workspace workspace)
    {
        var sums = spare.TryPop(out var free) ? free : new ScatteredSums(evidence, rule, kernel, arena);
        sums.Begin(
            Array.ConvertAll(failure.Places, place => ends[place]),
            layer => layer >= failure.Layers.From && layer < failure.Layers.To && targets.Wants(layer));
        foreach (var box in boxes)
        {
            Add(box, starts, sums.Ends, sums, workspace);
        }

        sums.AddTo(targets, failure.Places, ends.Count);
        spare.Push(sums);
        approximation.Repaired += failure.Places.Length;
    }
}
