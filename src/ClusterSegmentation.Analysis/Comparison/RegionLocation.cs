using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>One change-point's location over a region's probes, renormalised to them.</summary>
/// <param name="Probabilities">Its posterior.</param>
/// <param name="Listed">The same without the entries that are too small for <c>change_point_posteriors</c>.</param>
/// <param name="LogPrior">The logarithm of its prior.</param>
/// <param name="Mass">The posterior probability that the region held before renormalising.</param>
internal sealed record RegionLocation(double[] Probabilities, double[] Listed, double[] LogPrior, double Mass)
{
    /// <summary>
    /// A break before a point that is not among the probes is also before the next probe, and counts for that one.
    /// Where the location is too improbable to be listed, what the listed change-points leave of the probability of any
    /// change bounds it.
    /// </summary>
    public static RegionLocation From(
        int number,
        StoredRows points,
        StoredRows locations,
        Region region,
        long[] probes,
        Func<int, double> logPriorAt)
    {
        var (own, others) = (new double[points.Count], new double[points.Count]);
        for (var row = 0; row < locations.Count; row++)
        {
            var owner = locations.Integers("number")[row] == number ? own : others;
            owner[locations.Integers("index")[row] - 1] += locations.Reals("probability")[row];
        }

        var probabilities = new double[probes.Length];
        var listed = new double[probes.Length];
        var logPrior = new double[probes.Length];
        Array.Fill(logPrior, double.NegativeInfinity);
        var starts = points.Integers("start");
        var anyChange = points.Reals("change_probability");
        for (int i = 0, probe = 0; i < starts.Length && starts[i] <= probes[^1]; i++)
        {
            var logWeight = region.Holds(starts[i]) ? logPriorAt(i + 1) : double.NegativeInfinity;
            if (double.IsFinite(logWeight))
            {
                while (probes[probe] < starts[i])
                {
                    probe++;
                }

                var unlisted = Math.Clamp(anyChange[i] - others[i], 0, Posterior.ListedProbability);
                probabilities[probe] += own[i] > 0 ? own[i] : unlisted;
                listed[probe] += own[i];
                logPrior[probe] = LogProbability.Add(logPrior[probe], logWeight);
            }
        }

        var (mass, logTotal) = (probabilities.Sum(), LogProbability.Sum(logPrior));
        return new RegionLocation(
            [.. probabilities.Select(p => p / mass)],
            [.. listed.Select(p => p / mass)],
            [.. logPrior.Select(w => w - logTotal)],
            Math.Min(1, mass));
    }
}
