using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// Ends j with a value v(j), searched by branch and bound for large log f(i, j) + v(j). For any anchor a between i and
/// j, f(i, j) ≤ f(i, a) · bestFit(a, j), so one evaluation at an anchor bounds a whole group of ends. The search is
/// exact.
/// </summary>
/// <param name="evidence">The evidence in the direction of the search.</param>
/// <param name="mirrored">The evidence in the other direction, which evaluates many starts for one end.</param>
internal sealed unsafe class EndTree(SegmentEvidence evidence, SegmentEvidence mirrored)
{
    private const int Branches = 4;

    // A group of up to this many ends is evaluated at once.
    private const int SmallGroup = 12;

    // Covers rounding in the bound.
    private const double Slack = 1e-3;

    private readonly List<int> ends = [];
    private readonly List<double> values = [];
    private readonly List<int> hints = [];
    private readonly double[] scores = new double[SmallGroup * Tiling.Stride];
    private readonly int[] origins = new int[SmallGroup];
    private Group? root;

    /// <summary>Receives an end and the score from each start of the block. It may raise the floors.</summary>
    public delegate void Visitor(int end, double* scores);

    /// <summary>Ends are added in order, before any search.</summary>
    public void Add(int end, double value)
    {
        ends.Add(end);
        values.Add(value);
    }

    /// <summary>
    /// Visits at least every end that scores above the floor of some start in the block. A start to ignore has an
    /// infinite floor.
    /// </summary>
    public void Search(int block, double* floors, Visitor visit) =>
        Search(root ??= new Group(0, ends.Count), block, floors, visit);

    /// <summary>
    /// Raises each start's best score from the floor given, and writes its end, or −1 if none beats the floor. The
    /// earlier end wins a tie.
    /// </summary>
    public void Maximise(int block, double* best, int* next)
    {
        [MethodImpl(Jit.Hot)]
        void Improve(int end, double* scores)
        {
            for (var i = 0; i < Tiling.Block; i++)
            {
                var tie = Ties.Within(scores[i]);
                if (scores[i] >= best[i] - tie && LogSpace.IsPossible(scores[i])
                    && (scores[i] > best[i] + tie || end < next[i]))
                {
                    best[i] = scores[i];
                    next[i] = end;
                }
            }
        }

        Visitor improve = Improve;

        // The neighbouring block's answers are usually this block's too, and good floors prune at once.
        new Span<int>(next, Tiling.Block).Fill(-1);
        foreach (var place in hints)
        {
            Visit(place, place + 1, block, best, improve);
        }

        Search(block, best, improve);
        hints.Clear();
        for (var i = 0; i < Tiling.Block; i++)
        {
            if (next[i] >= block + 2 * Tiling.Block && (i == 0 || next[i] != next[i - 1]))
            {
                hints.Add(ends.BinarySearch(next[i]));
            }
        }
    }

    // Within rounding, so that a tie is seen. The row is in mirrored order.
    [MethodImpl(Jit.Inline)]
    private static bool Reaches(double* row, double value, double* floors)
    {
        Vector256<double> reached = Vector256<double>.Zero, added = Vector256.Create(value + Slack);
        for (var i = 0; i < Tiling.Block; i += 4)
        {
            reached |= Vector256.GreaterThan(
                Vector256.Shuffle(Vector256.Load(row + Tiling.Block - 4 - i), Vector256.Create(3, 2, 1, 0)) + added,
                Vector256.Load(floors + i));
        }

        return reached.ExtractMostSignificantBits() != 0;
    }

    [MethodImpl(Jit.Hot)]
    private void Search(Group group, int block, double* floors, Visitor visit)
    {
        if (group.To - group.From <= SmallGroup)
        {
            Visit(group.From, group.To, block, floors, visit);
            return;
        }

        // The best fit of a few points is far above their evidence, so an anchor stands back. Parts too near the block
        // have none.
        var parts = group.Parts;
        var anchors = stackalloc int[Branches];
        int near = 0, open = 0;
        for (var part = 0; part < Branches; part++)
        {
            anchors[part] = ends[parts[part].From] - Tiling.Block / 2;
            if (anchors[part] < block + Tiling.Block)
            {
                near++;
                open |= ends[parts[part].To - 1] > block ? 1 << part : 0;
            }
        }

        fixed (double* rows = scores)
        {
            Evaluate(block, new ReadOnlySpan<int>(anchors + near, Branches - near), rows);
            for (var part = near; part < Branches; part++)
            {
                open |= Reaches(rows + (part - near) * Tiling.Stride, Bound(parts[part], anchors[part]), floors)
                    ? 1 << part
                    : 0;
            }
        }

        for (var part = 0; part < Branches; part++)
        {
            if ((open >> part & 1) == 1)
            {
                Search(parts[part], block, floors, visit);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private double Bound(Group group, int anchor)
    {
        if (double.IsNaN(group.Bound))
        {
            group.Bound = LogSpace.Impossible;
            for (var place = group.From; place < group.To; place++)
            {
                group.Bound = Math.Max(group.Bound, evidence.BestFit(anchor, ends[place]) + values[place]);
            }
        }

        return group.Bound;
    }

    [MethodImpl(Jit.Hot)]
    private void Visit(int from, int to, int block, double* floors, Visitor visit)
    {
        while (from < to && ends[from] <= block)
        {
            from++;
        }

        var ordered = stackalloc double[Tiling.Block];
        fixed (double* rows = scores)
        {
            Evaluate(block, CollectionsMarshal.AsSpan(ends)[from..to], rows);
            var row = rows;
            for (var place = from; place < to; place++, row += Tiling.Stride)
            {
                for (var i = ends[place] - block; i < Tiling.Block; i++)
                {
                    row[Tiling.Block - 1 - i] = double.NegativeInfinity;
                }

                if (Reaches(row, values[place], floors))
                {
                    for (var i = 0; i < Tiling.Block; i++)
                    {
                        ordered[i] = row[Tiling.Block - 1 - i] + values[place];
                    }

                    visit(ends[place], ordered);
                }
            }
        }
    }

    // A row for each end, with the block's starts in mirrored order.
    [MethodImpl(Jit.Inline)]
    private void Evaluate(int block, ReadOnlySpan<int> some, double* rows)
    {
        var grid = evidence.Grid;
        Bounds.AtMost(some.Length * Tiling.Stride, scores.Length);
        Span<int> mirrors = origins;
        for (var k = 0; k < some.Length; k++)
        {
            mirrors[k] = grid.Mirror(some[k]);
        }

        fixed (int* list = mirrors)
        {
            mirrored.LogF(
                new Starts(0, some.Length, list), new Ends(grid.Mirror(block + Tiling.Block - 1), Tiling.Block), rows);
        }
    }

    private sealed class Group(int from, int to)
    {
        public int From => from;

        public int To => to;

        public double Bound { get; set; } = double.NaN;

        public Group[] Parts =>
            field ??= [.. Enumerable.Range(0, Branches).Select(part => new Group(Edge(part), Edge(part + 1)))];

        private int Edge(int part) => from + (to - from) * part / Branches;
    }
}
