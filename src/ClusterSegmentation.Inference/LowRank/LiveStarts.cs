using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>Where, in the finished leaves, the paths of a pass can go on.</summary>
internal sealed class LiveStarts(PathTable table, SweepRule rule)
{
    // For each leaf seen so far, its live blocks and the number of live starts before it.
    private readonly Stretch[] blocks = new Stretch[table.Leaves];
    private readonly int[] before = new int[table.Leaves + 1];
    private int seen;

    public int Count(Stretch starts)
    {
        if (starts.IsEmpty)
        {
            return 0;
        }

        int first = starts.FirstLeaf, last = See(starts);
        var later = last > first ? before[last] - before[first + 1] + starts.Within(blocks[last]).Length : 0;
        return starts.Within(blocks[first]).Length + later;
    }

    /// <summary>The least stretch that holds the live ones of these starts.</summary>
    public Stretch Trim(Stretch starts)
    {
        if (Count(starts) == 0)
        {
            return default;
        }

        int first = starts.FirstLeaf, last = See(starts);
        while (starts.Within(blocks[first]).IsEmpty)
        {
            first++;
        }

        while (starts.Within(blocks[last]).IsEmpty)
        {
            last--;
        }

        return starts.Within(new Stretch(blocks[first].From, blocks[last].To));
    }

    // A pass that raises the ceiling has paths only where the old top layer is alive.
    private int See(Stretch starts)
    {
        var last = (starts.To - 1) / Tiling.Leaf;
        for (; seen <= last; seen++)
        {
            blocks[seen] = rule.Layers.From == 1 || table.Layers(seen).To >= rule.Layers.From
                ? table.Live[seen]
                : default;
            before[seen + 1] = before[seen] + blocks[seen].Length;
        }

        return last;
    }
}
