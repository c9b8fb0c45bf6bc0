using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Calling;

internal enum AllelicState
{
    /// <summary>The segment's SNPs cannot tell.</summary>
    Unclear,
    Balanced,
    Imbalanced,
    Loh,
}

/// <summary>
/// Tells LOH from other imbalance without knowing the purity. A cell that has both alleles has at least one copy of
/// the rarer. So where the average cell has fewer, which is the minor fraction times its total, some have lost it.
/// </summary>
internal static class AllelicCall
{
    /// <summary>One copy more in 22% of diploid cells gives this minor fraction.</summary>
    private const double ImbalancedBelow = 0.45;

    /// <summary>The rarer allele's copies in the average cell, once a fifth of the cells have lost it.</summary>
    private const double LostBelow = 0.8;

    /// <summary>
    /// Arrays shrink log ratios to about this share. Unless a gain is taken at its full size, it passes for LOH.
    /// </summary>
    private const double ArrayCompression = 0.55;

    /// <summary>A homozygous deletion is balanced too, but is not this share of a genome.</summary>
    private const double LeastTwoCopyShare = 0.05;

    /// <summary>A few neighbouring SNPs can all be misread alike, as in a duplicated gene.</summary>
    private const int FewestSnps = 10;

    /// <summary>The log2 ratio of a quarter of a copy. Below it there is too little DNA to read alleles from.</summary>
    private const double DeletedBelow = -3;

    /// <summary>Below this there is no trace of a second allele, and a man's X never had one.</summary>
    private const double AbsentBelow = 0.05;

    /// <summary>The state that the whole interval of its minor fraction supports; null without SNPs.</summary>
    public static AllelicState? Alleles(this ProfileSegments profile, SegmentRow segment) => segment.Alleles switch
    {
        null => null,
        { Snps: < FewestSnps } => AllelicState.Unclear,
        _ when profile.Relative(segment.Mean) < DeletedBelow => AllelicState.Unclear,
        { Upper: < AbsentBelow } when ChromosomeNames.Key(profile.Row.Key.Chromosome) is "X" or "Y" =>
            AllelicState.Unclear,
        { Upper: var upper } when upper < LohBelow(profile, segment) => AllelicState.Loh,
        { Upper: < ImbalancedBelow } => AllelicState.Imbalanced,
        var minor => IsBalanced(minor) ? AllelicState.Balanced : AllelicState.Unclear,
    };

    public static string Name(this AllelicState state) => state.ToString().ToLowerInvariant();

    /// <summary>Given the segment, and under a flat prior, the probability that its minor fraction means LOH.</summary>
    public static double LohProbability(this ProfileSegments profile, SegmentRow segment)
    {
        const int Steps = 1000;
        double[] fractions = [.. Enumerable.Range(0, Steps).Select(step => 0.5 * (step + 0.5) / Steps)];
        var logs = Array.ConvertAll(fractions, segment.Alleles!.Likelihood.Log);
        var (peak, bound) = (logs.Max(), LohBelow(profile, segment));
        var weights = Array.ConvertAll(logs, log => Math.Exp(log - peak));
        return weights.Where((_, step) => fractions[step] < bound).Sum() / weights.Sum();
    }

    /// <summary>
    /// The log2 ratio of one copy of each allele: the lowest level at which a sample is widely balanced. That lies
    /// below the baseline in a triploid tumour. With too little balance to tell, it is the baseline.
    /// </summary>
    public static double TwoCopyRatio(IReadOnlyList<ProfileSegments> sample)
    {
        var balanced =
            from profile in sample
            from segment in profile.Segments
            where segment.Alleles is { } minor && IsBalanced(minor)
            let ratio = profile.Relative(segment.Mean)
            orderby ratio
            select (ratio, segment.Points);
        var needed = LeastTwoCopyShare * sample.Sum(profile => (long)profile.Row.Points);
        foreach (var (ratio, points) in balanced)
        {
            needed -= points;
            if (needed <= 0)
            {
                return ratio;
            }
        }

        return 0;
    }

    // The interval must also rule out copy-neutral LOH.
    private static bool IsBalanced(MinorFraction minor) =>
        minor is { Upper: >= ImbalancedBelow, Lower: >= LostBelow / 2 };

    private static double LohBelow(ProfileSegments profile, SegmentRow segment)
    {
        var ratio = profile.Relative(segment.Mean) - profile.TwoCopyRatio;
        var copies = 2 * double.Exp2(ratio > 0 ? ratio / ArrayCompression : ratio);
        return Math.Min(ImbalancedBelow, LostBelow / copies);
    }
}
