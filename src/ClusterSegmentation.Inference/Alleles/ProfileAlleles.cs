namespace ClusterSegmentation.Inference;

/// <summary>What a profile's SNPs say.</summary>
/// <param name="Segments">One for each of the result's segments; null where it has no heterozygous SNP.</param>
/// <param name="Sites">The SNPs that were used, as places among those given, counted from 0.</param>
/// <param name="Baf">The B-allele fraction of each of those, as it was given or counted.</param>
public sealed record ProfileAlleles(
    IReadOnlyList<MinorFraction?> Segments, ReadOnlyMemory<int> Sites, ReadOnlyMemory<double> Baf);

/// <summary>The share of a segment's DNA that carries the rarer allele: 0.5 at balance, and 0 at pure LOH.</summary>
/// <param name="Snps">The number of heterozygous SNPs that it was measured from.</param>
/// <param name="Estimate">The most probable value.</param>
/// <param name="Lower">The lower end of its credible interval.</param>
/// <param name="Upper">The upper end, which is exactly 0.5 if the alleles may be balanced.</param>
/// <param name="Likelihood">The likelihood of any other value.</param>
public sealed record MinorFraction(int Snps, double Estimate, double Lower, double Upper, MinorLikelihood Likelihood);

/// <summary>
/// The likelihood of a minor fraction f, in three numbers. Noise hides a small imbalance, so it is far from normal in
/// f, but it is close to normal in the spread √((½ − f)² + Floor²).
/// </summary>
/// <param name="Spread">The mean of that normal. It may lie below the floor.</param>
/// <param name="Sd">Its standard deviation.</param>
/// <param name="Floor">The spread at balance.</param>
public readonly record struct MinorLikelihood(double Spread, double Sd, double Floor)
{
    /// <summary>The log likelihood, up to a constant.</summary>
    /// <param name="minorFraction">From 0 to 0.5.</param>
    public double Log(double minorFraction) =>
        -Math.Pow((double.Hypot(0.5 - minorFraction, Floor) - Spread) / Sd, 2) / 2;
}
