namespace ClusterSegmentation.Inference.Alleles;

/// <summary>What a sample's profiles say together about its SNPs.</summary>
/// <param name="Genotyper">Which are heterozygous.</param>
/// <param name="Noise">How their fractions scatter.</param>
/// <param name="Folded">The outliers, waves and changes of their distances from a half, learnt as for depth.</param>
internal sealed record AlleleModel(Genotyper Genotyper, AlleleNoise Noise, SampleModel Folded)
{
    /// <summary>The inverse of <see cref="ToNumbers"/>.</summary>
    /// <exception cref="ArgumentException">The numbers are not those of a sample's alleles.</exception>
    public static AlleleModel FromNumbers(ReadOnlySpan<double> numbers) => numbers is
    [
        var counted, var fromNormal, >= 0 and var leastMinor, >= 0 and var rate, >= 0 and var longRun,
        var homozygousMean, >= 0 and var homozygousSd,
        > 0 and var centre, >= 0 and var slope, > 0 and var overdispersion, > 0 and var outliers, > 0 and var doubt,
        > 0 and var reads, .. var folded,
    ]
        ? new AlleleModel(
            new Genotyper(counted != 0, fromNormal != 0, leastMinor, rate, longRun, homozygousMean, homozygousSd),
            new AlleleNoise(centre, slope, overdispersion, outliers, doubt, reads),
            SampleModel.FromNumbers(folded))
        : throw new ArgumentException("These numbers are not a sample's model.", nameof(numbers));

    public double[] ToNumbers() =>
    [
        Genotyper.Counted ? 1 : 0, Genotyper.FromNormal ? 1 : 0,
        Genotyper.LeastMinor, Genotyper.Rate, Genotyper.LongRun, Genotyper.HomozygousMean, Genotyper.HomozygousSd,
        Noise.Centre, Noise.NormalSlope, Noise.Overdispersion, Noise.OutlierShare, Noise.Doubt,
        Noise.TypicalReads, .. Folded.ToNumbers(),
    ];
}
