using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Learning;

/// <summary>
/// A greedy segmentation of one profile. It is never reported. The sample's model is learnt from the drafts, and the
/// parts of that model which tie one segment to the next are evaluated at them.
/// </summary>
internal sealed class Draft
{
    // A window proposes its best split from 3 standard errors.
    private const double LeastContrast = 9;

    private readonly List<int> proposals;
    private readonly List<int> bumpEdges;

    public Draft(RunningSums sums)
    {
        Sums = sums;
        proposals = Propose(sums);
        bumpEdges = BumpEdges(sums, proposals);
    }

    public RunningSums Sums { get; }

    public Piece[] Pieces { get; private set; } = [];

    /// <summary>Removes the proposals that the model does not support, moves the rest and offers more once.</summary>
    public void Fit(SampleModel model)
    {
        var judge = new DraftJudge(Sums, model);
        List<int> kept = [0, .. Elimination<Piece>.Run(judge, proposals).Select(piece => piece.End)];
        for (var i = 1; i < kept.Count - 1; i++)
        {
            kept[i] = Sums.BestSplit(kept[i - 1], kept[i + 1]).Boundary;
        }

        var splits = kept.Zip(kept.Skip(1)).Where(run => run.Second - run.First > 1)
            .Select(run => Sums.BestSplit(run.First, run.Second).Boundary);
        Pieces = Elimination<Piece>.Run(judge, [.. kept.Concat(splits).Concat(bumpEdges).Distinct().Order()]);
    }

    /// <summary>Takes these boundaries, which are in order and include both ends.</summary>
    public void Hold(List<int> boundaries, SampleModel model) =>
        Pieces = [.. boundaries.Zip(boundaries.Skip(1), new DraftJudge(Sums, model).Piece)];

    /// <summary>The size of each change.</summary>
    public IEnumerable<double> Heights() => Enumerable.Range(1, Pieces.Length - 1).Select(i => Math.Abs(StepInto(i)));

    /// <summary>The number of short pieces that lie above both neighbours, or below both.</summary>
    public int CountFocal() => Inner().Count(
        i => Pieces[i].Length <= DraftJudge.LongestFocal && StepInto(i) * StepInto(i + 1) < 0);

    /// <summary>Where the prior favours a short segment.</summary>
    /// <param name="logFactor">Its factor, from a piece and the two around it.</param>
    public FocalEvent[] FocalEvents(Func<Stretch, Stretch, Stretch, double> logFactor)
    {
        Stretch Of(int i) => new(Pieces[i].Start, Pieces[i].End);
        FocalEvent At(int i) =>
            new((Pieces[i].Start + Pieces[i].End) / 2, 2 * Pieces[i].Length, logFactor(Of(i - 1), Of(i), Of(i + 1)));
        return [.. Inner().Select(At).Where(focal => focal.LogFactor > 0)];
    }

    // Windows of every length, so that short segments show even where the long view is flat.
    [MethodImpl(Jit.Hot)]
    private static List<int> Propose(RunningSums sums)
    {
        var n = sums.Length;
        var taken = new bool[n + 1];
        taken[0] = taken[n] = true;
        for (var size = 4; size < 2 * Math.Max(n, 4); size *= 2)
        {
            for (var from = 0; from == 0 || from + size / 2 < n; from += size / 2)
            {
                // No split explains more than the window's whole scatter, which rules out most short windows.
                var to = Math.Min(n, from + size);
                if (sums.Scatter(from, to) > 0.99 * LeastContrast)
                {
                    var (boundary, contrast) = sums.BestSplit(from, to);
                    taken[boundary] |= contrast > LeastContrast;
                }
            }
        }

        List<int> proposals = [];
        for (var boundary = 0; boundary >= 0; boundary = Array.IndexOf(taken, true, boundary + 1))
        {
            proposals.Add(boundary);
        }

        return proposals;
    }

    // Among dense proposals a bump is judged against scraps of its flanks, and may be lost. These are offered again.
    private static List<int> BumpEdges(RunningSums sums, List<int> proposals)
    {
        List<(double Contrast, int Start, int End)> bumps = [];
        for (var first = 1; first < proposals.Count; first++)
        {
            var start = proposals[first];
            var reach = Math.Min(sums.Length - 1, start + DraftJudge.LongestFocal);
            for (var last = first + 1; last < proposals.Count && proposals[last] <= reach; last++)
            {
                var contrast = sums.SquaredBump(start, proposals[last], 2 * DraftJudge.LongestFocal);
                if (contrast > 2 * LeastContrast)
                {
                    bumps.Add((contrast, start, proposals[last]));
                }
            }
        }

        // Of those that overlap, the strongest.
        var taken = new bool[sums.Length + 1];
        List<int> edges = [];
        foreach (var (_, start, end) in bumps.OrderDescending())
        {
            if (!taken.AsSpan(start..end).Contains(true))
            {
                taken.AsSpan(start..end).Fill(true);
                edges.AddRange(start, end);
            }
        }

        return edges;
    }

    private IEnumerable<int> Inner() => Enumerable.Range(1, Math.Max(0, Pieces.Length - 2));

    private double StepInto(int piece) =>
        Sums.Mean(Pieces[piece].Start, Pieces[piece].End) - Sums.Mean(Pieces[piece - 1].Start, Pieces[piece - 1].End);
}
