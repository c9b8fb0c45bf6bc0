using ClusterSegmentation.Inference.Learning;

namespace ClusterSegmentation.Inference.Alleles;

/// <summary>Learns a sample's alleles, once its depth is learnt.</summary>
internal static class AlleleLearning
{
    // Fewer cannot tell their own noise.
    private const int LeastSnps = 20;

    private const string TooFew =
        "Allele fractions are not used, because the sample has fewer than 20 heterozygous SNPs with a fraction or with "
        + "8 reads. Check the allele columns, and that the normal is the right one.";

    private const string Blind =
        "Allele fractions are not used, because there is no normal and the homozygous SNPs scatter too widely to be "
        + "told from the heterozygous ones. Give a matched normal, or only the heterozygous SNPs.";

    private const string NoNormal =
        "There is no normal, so heterozygous SNPs are inferred from the sample. A long run of homozygous SNPs is "
        + "reported as LOH though it may be inherited, and a short one is missed. "
        + "Give a matched normal to settle these.";

    /// <summary>The sample's model with its alleles, or with a warning that says why it has none.</summary>
    /// <param name="sample">What its depth says.</param>
    /// <param name="profiles">The draft of each one's depth, and all its SNPs.</param>
    /// <param name="cancellation">Stops the learning.</param>
    public static SampleModel AddTo(
        SampleModel sample, List<(Draft Depth, List<Snp> Snps)> profiles, CancellationToken cancellation)
    {
        var genotyper = Genotyper.Learn(profiles.ConvertAll(profile => profile.Snps));
        var picked = profiles.Select(profile => (profile.Depth, Snps: genotyper.Pick(profile.Snps)))
            .Where(profile => profile.Snps.Length > 0).ToList();
        if (genotyper.IsBlind || picked.Sum(profile => profile.Snps.Length) < LeastSnps)
        {
            return sample with { Warnings = [.. sample.Warnings, genotyper.IsBlind ? Blind : TooFew] };
        }

        cancellation.ThrowIfCancellationRequested();
        var noise = AlleleNoise.Learn(picked.ConvertAll(profile => profile.Snps));
        var fractions = picked.ConvertAll(profile => FoldedFractions.Of(profile.Snps, noise));

        // The weights are precisions, and ties, as at a fraction of 0, must not make the SNPs seem better than that.
        var points = PointNoise.Measure(fractions, new SegmenterSettings(), leastSd: 1);
        var drafts = fractions.ConvertAll(
            profile => new Draft(new RunningSums(FoldedFractions.Clipped(profile, points), points)));
        var folded = SampleModel.Learn(points, drafts, cancellation);

        // A change that one channel is too weak to find passes for its waves, until the other shows where it is.
        foreach (var ((depth, snps), draft) in picked.Zip(drafts))
        {
            cancellation.ThrowIfCancellationRequested();
            var alleles = new Track(draft, folded, Array.ConvertAll(snps, snp => snp.Point), depth.Sums.Length);
            new ProfileDraft(new Track(depth, sample), alleles).Fit();
        }

        return sample.FittedTo(profiles.ConvertAll(profile => profile.Depth)) with
        {
            Alleles = new AlleleModel(genotyper, noise, folded.FittedTo(drafts)),
            Warnings = genotyper.Infers ? [.. sample.Warnings, NoNormal] : sample.Warnings,
        };
    }
}
