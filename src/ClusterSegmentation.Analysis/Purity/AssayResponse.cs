using ClusterSegmentation.Formats.Calls;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>
/// Learns γ, the share of a true log ratio that an assay shows. Arrays show about half. Allele fractions fix each
/// state's true ratio, so with them the likelihood can tell.
/// </summary>
internal static class AssayResponse
{
    // The odds by which the likelihood must favour an array over the full response.
    private const double LeastOdds = 1000;

    // The first is tried alone, and lies near enough to any of the others to show that one of them is right.
    private static readonly double[] OfArrays = [0.65, 0.8, 0.72, 0.58, 0.52, 0.46, 0.4];

    /// <param name="measureAt">A sample's segments under a γ.</param>
    /// <param name="pins">What is fixed of it.</param>
    public static double Learn(Func<double, List<MeasuredSegment>> measureAt, Pins pins)
    {
        if (!measureAt(1).Exists(segment => segment is { IsAutosomal: true, Alleles: not null }))
        {
            return 1;
        }

        // The densities are of ratios, which depend on γ. Those of the stored log ratios have the factor ratio / γ.
        double LogEvidence(double gamma)
        {
            var posterior = PurityPosterior.Of(measureAt(gamma), pins);
            var genome = posterior.Model.Genome;
            return posterior.LogEvidence
                + genome.Segments.Zip(genome.Weights, (each, weight) => weight * Math.Log(each.Ratio / gamma)).Sum();
        }

        var full = LogEvidence(1);
        if (LogEvidence(OfArrays[0]) < full)
        {
            return 1;
        }

        var logs = Array.ConvertAll(OfArrays, LogEvidence);
        return logs.Max() > full + Math.Log(LeastOdds) ? OfArrays[Array.IndexOf(logs, logs.Max())] : 1;
    }
}
