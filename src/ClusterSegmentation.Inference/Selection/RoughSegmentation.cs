using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Selection;

/// <summary>
/// A cheap penalised segmentation, in O(n log n). It sets the first ceiling on K and guides the fast engine's speed;
/// the posterior given a ceiling does not depend on it.
/// </summary>
internal sealed unsafe class RoughSegmentation
{
    private const double LeastGain = 2;

    private readonly ProfileEvidence profile;
    private readonly SegmentEvidence evidence;
    private readonly PriorOnK prior;
    private readonly double* left;
    private readonly double* right;
    private List<int> boundaries;

    // What each change gains beyond its price, the least first.
    private double[] worths = [];

    public RoughSegmentation(ProfileEvidence profile, PriorOnK prior, int mostSegments, int[]? draft)
    {
        this.profile = profile;
        evidence = profile.Forward;
        this.prior = prior;
        using var arena = new Arena();
        left = arena.Take(profile.Places + Tiling.Block);
        right = arena.Take(profile.Places + Tiling.Block);
        boundaries = draft is null ? Propose() : [.. draft];
        Eliminate(int.MaxValue);
        Relocate();
        LogPenalty = Eliminate(mostSegments);
    }

    public int Segments => boundaries.Count - 1;

    /// <summary>Minus the price of a segment at which this many segments is about the best choice.</summary>
    public double LogPenalty { get; }

    /// <summary>
    /// The summed entropy of each change's place while its neighbours stand still, before any were removed for the
    /// ceiling.
    /// </summary>
    public double Entropy { get; private set; }

    /// <summary>Σ log f over its segments, a lower bound on log Z_K.</summary>
    public double LogWeight => boundaries.Zip(boundaries.Skip(1), evidence.LogF).Sum();

    /// <summary>How many of its weakest changes it takes to be worth so many nats beyond their price.</summary>
    public int ChangesWorth(double nats)
    {
        var count = 0;
        for (; count < worths.Length && nats > 0; count++)
        {
            nats -= worths[count];
        }

        return count;
    }

    // Windows of every scale each propose their best split, so that short segments show even where the long view is
    // flat.
    private List<int> Propose()
    {
        var n = profile.Places;
        List<(double Gain, int Split, int From, int To)> proposals = [];
        for (var size = 8; size < 2 * Math.Max(n, 8); size *= 2)
        {
            for (var from = 0; from == 0 || from + size / 2 < n; from += size / 2)
            {
                var to = Math.Min(n, from + size);
                if (to - from > 1 && BestSplit(from, to) is { Gain: > LeastGain } best)
                {
                    proposals.Add((-best.Gain, best.Split, from, to));
                }
            }
        }

        proposals.Sort();
        var taken = new bool[n + 1];
        taken[0] = taken[n] = true;
        foreach (var (_, split, from, to) in proposals)
        {
            taken[split] |= !taken.AsSpan(from + 1, to - from - 1).Contains(true);
        }

        return [.. Enumerable.Range(0, n + 1).Where(b => taken[b])];
    }

    [MethodImpl(Jit.Hot)]
    private (double Gain, int Split) BestSplit(int from, int to)
    {
        var count = to - from - 1;
        evidence.LogF(from, new Stretch(from + 1, to + 1), left);
        profile.LogFTo(to, new Stretch(from + 1, to), right);
        var best = double.NegativeInfinity;
        var split = 0;
        for (var i = 0; i < count; i++)
        {
            if (left[i] + right[i] > best)
            {
                best = left[i] + right[i];
                split = i;
            }
        }

        return (best - left[count], from + 1 + split);
    }

    private void Relocate()
    {
        for (var i = 1; i < Segments; i++)
        {
            boundaries[i] = BestSplit(boundaries[i - 1], boundaries[i + 1]).Split;
            Entropy += EntropyOfSplit(boundaries[i + 1] - boundaries[i - 1] - 1, boundaries[i] - boundaries[i - 1] - 1);
        }
    }

    // Of the scores that the last search for a split left.
    [MethodImpl(Jit.Hot)]
    private double EntropyOfSplit(int count, int best)
    {
        double sum = 0, total = 0, largest = left[best] + right[best];
        for (var i = 0; i < count; i++)
        {
            if (largest - left[i] - right[i] is < 16 and var cost)
            {
                var weight = Math.Exp(-cost);
                sum = sum + weight;
                total = total + weight * cost;
            }
        }

        return sum > 0 ? Math.Log(sum) + total / sum : 0;
    }

    // Removes the weakest change while it is not worth the prior's price, or there are too many. Returns the log
    // penalty reached.
    private double Eliminate(int mostSegments)
    {
        var count = boundaries.Count;
        int[] before = [.. Enumerable.Range(-1, count)], after = [.. Enumerable.Range(1, count)];
        var gains = new double[count];
        var paired = new bool[count];
        var queue = new SortedSet<(double Gain, int Place)>();
        void Rate(int i)
        {
            if (i > 0 && i < count - 1)
            {
                queue.Remove((gains[i], i));
                int from = boundaries[before[i]], to = boundaries[after[i]];
                var split = evidence.LogF(from, boundaries[i]) + evidence.LogF(boundaries[i], to);
                gains[i] = split - evidence.LogF(from, to);
                paired[i] = false;

                // Each edge of a chance bump looks strong while the other stands, so the two are also rated together.
                if (after[i] < count - 1)
                {
                    var beyond = boundaries[after[after[i]]];
                    var each = (split + evidence.LogF(to, beyond) - evidence.LogF(from, beyond)) / 2;
                    paired[i] = each < gains[i];
                    gains[i] = paired[i] ? each : gains[i];
                }

                queue.Add((gains[i], i));
            }
        }

        for (var i = 1; i < count - 1; i++)
        {
            Rate(i);
        }

        double forced = 0;
        while (queue.Count > 0
            && (queue.Count >= mostSegments || queue.Min.Gain < Math.Max(LeastGain, -prior.LogStep(queue.Count))))
        {
            var (gain, i) = queue.Min;
            forced = queue.Count >= mostSegments ? Math.Max(forced, gain) : forced;
            int last = paired[i] ? after[i] : i, previous = before[i], next = after[last];
            queue.Remove((gain, i));
            queue.Remove((gains[last], last));
            after[previous] = next;
            before[next] = previous;
            Rate(before[previous]);
            Rate(previous);
            Rate(next);
        }

        worths = [.. queue.Select(entry => entry.Gain + prior.LogStep(queue.Count))];
        boundaries = [0, .. queue.Select(entry => boundaries[entry.Place]).Order(), profile.Places];
        return Math.Min(prior.LogStep(Segments), -forced);
    }
}
