using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Inference;
using MathNet.Numerics;

namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>Where a change-point lies before the data are seen, given the number of segments.</summary>
internal sealed class LocationPrior(SegmentationPrior prior)
{
    // log T(m, k) for every m, by k. T does not depend on the profile, so samples share it.
    private readonly Dictionary<int, double[]> homogeneous = [];

    /// <summary>
    /// The log weight of each index under the prior that belongs to a change's stored posterior: that of its rank given
    /// K, or that of a lone change between its neighbours.
    /// </summary>
    public Func<int, double> Of(ProfileRow profile, ChangePointRow[] changes, int number, bool isGivenK)
    {
        var rank = Array.FindIndex(changes, change => change.Number == number);
        if (isGivenK || changes[rank].Existence is null)
        {
            return index => LogWeight(profile.Points, profile.SelectedK, number, index);
        }

        var before = rank > 0 ? changes[rank - 1].Index - 1 : 0;
        var points = (rank + 1 < changes.Length ? changes[rank + 1].Index - 1 : profile.Points) - before;
        return index => index <= before || index > before + points
            ? double.NegativeInfinity
            : LogWeight(points, segments: 2, number: 1, index - before);
    }

    /// <summary>
    /// Up to a constant, the log probability that change-point <paramref name="number"/> starts a segment at <paramref
    /// name="index"/>.
    /// </summary>
    public double LogWeight(int points, int segments, int number, int index) =>
        LogTotal(index - 1, number, points) + LogTotal(points - index + 1, segments - number, points);

    /// <summary>The prior weight of all the ways to cut m points into k segments.</summary>
    private double LogTotal(int m, int k, int points)
    {
        if (m < k)
        {
            return double.NegativeInfinity;
        }

        if (prior == SegmentationPrior.Uniform)
        {
            return SpecialFunctions.BinomialLn(m - 1, k - 1);
        }

        if (!homogeneous.TryGetValue(k, out var totals) || totals.Length <= m)
        {
            homogeneous[k] = totals = HomogeneousTotals(points, k);
        }

        return totals[m];
    }

    // T(0, 0) = 1 and T(m, k) = ((m − 1) T(m − 1, k) + k T(m − 1, k − 1)) / m, in logarithms since it overflows for
    // large k.
    private static double[] HomogeneousTotals(int points, int segments)
    {
        var totals = new double[points + 1];
        totals.AsSpan(1).Fill(double.NegativeInfinity);
        for (var k = 1; k <= segments; k++)
        {
            var fewer = totals;
            totals = new double[points + 1];
            var sum = totals[0] = double.NegativeInfinity;
            for (var m = 1; m <= points; m++)
            {
                sum = LogProbability.Add(sum, fewer[m - 1]);
                totals[m] = sum + Math.Log((double)k / m);
            }
        }

        return totals;
    }
}
