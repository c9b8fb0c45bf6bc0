namespace ClusterSegmentation.Analysis.Comparison;

internal readonly record struct ShiftProbability(int Points, double Probability);

/// <summary>A most probable shift and an equal-tailed credible interval, widened if needed to hold it.</summary>
internal readonly record struct ShiftEstimate(long Best, long Lower, long Upper, double Mass);

/// <summary>
/// The posterior of the location in sample <paramref name="To"/> less that in sample <paramref name="From"/>.
/// </summary>
internal sealed record Shift(
    string From,
    string To,
    double Credibility,
    ShiftEstimate Points,
    ShiftEstimate Bases,
    IReadOnlyList<ShiftProbability> Posterior)
{
    /// <summary>Entries below this change no sum by 1e-6 in a region of a million points.</summary>
    private const double Negligible = 1e-12;

    /// <summary>
    /// The samples are independent, so the shift's posterior is the cross-correlation of their locations'.
    /// </summary>
    public static Shift Between(
        string fromName, double[] from, string toName, double[] to, long[] probes, double credibility)
    {
        int[] left = Support(from), right = Support(to);
        var sums = new double[(2 * probes.Length) - 1];
        foreach (var i in left)
        {
            foreach (var j in right)
            {
                sums[j - i + probes.Length - 1] += from[i] * to[j];
            }
        }

        // With uneven spacing nearly every pair has its own distance, so the quantiles come from bisecting the
        // distribution function.
        ShiftEstimate Estimate(Func<int, long> place, long best)
        {
            double AtMost(long shift)
            {
                double total = 0, reached = 0;
                var next = 0;
                foreach (var i in left)
                {
                    for (; next < right.Length && place(right[next]) - place(i) <= shift; next++)
                    {
                        reached += to[right[next]];
                    }

                    total += from[i] * reached;
                }

                return total;
            }

            long Quantile(double level)
            {
                long low = place(right[0]) - place(left[^1]), high = place(right[^1]) - place(left[0]);
                while (low < high)
                {
                    var middle = low + ((high - low) / 2);
                    (low, high) = AtMost(middle) >= level ? (low, middle) : (middle + 1, high);
                }

                return low;
            }

            var lower = Math.Min(best, Quantile((1 - credibility) / 2));
            var upper = Math.Max(best, Quantile((1 + credibility) / 2));
            return new ShiftEstimate(best, lower, upper, Math.Min(1, AtMost(upper) - AtMost(lower - 1)));
        }

        var bestPoints = Array.IndexOf(sums, sums.Max()) - probes.Length + 1;
        var bestFrom = left.Where(i => i + bestPoints >= 0 && i + bestPoints < to.Length)
            .MaxBy(i => from[i] * to[i + bestPoints]);
        var listed = sums.Select((p, at) => new ShiftProbability(at - probes.Length + 1, p))
            .Where(s => s.Probability >= Inference.Posterior.ListedProbability);
        return new Shift(
            fromName,
            toName,
            credibility,
            Estimate(i => i, bestPoints),
            Estimate(i => probes[i], probes[bestFrom + bestPoints] - probes[bestFrom]),
            [.. listed]);
    }

    private static int[] Support(double[] posterior) =>
        [.. Enumerable.Range(0, posterior.Length).Where(i => posterior[i] >= Negligible)];
}
