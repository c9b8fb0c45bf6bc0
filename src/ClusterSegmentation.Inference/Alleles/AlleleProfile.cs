using ClusterSegmentation.Inference.Learning;
using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Inference.Alleles;

/// <summary>A profile's heterozygous SNPs: a channel for finding changes, and then each segment's fraction.</summary>
internal sealed class AlleleProfile
{
    private readonly AlleleModel model;
    private readonly Snp[] snps;
    private readonly Snp[] candidates;
    private readonly int[] candidatesBefore;
    private readonly PreparedProfile? folded;

    /// <param name="all">All its SNPs.</param>
    /// <param name="points">The length of the profile.</param>
    /// <param name="model">Their sample's.</param>
    public AlleleProfile(List<Snp> all, int points, AlleleModel model)
    {
        this.model = model;
        snps = model.Genotyper.Pick(all);
        candidates = model.Genotyper.Infers ? [.. model.Genotyper.Usable(all)] : snps;
        candidatesBefore = Track.PointsBefore(Array.ConvertAll(candidates, snp => snp.Point), points);
        if (snps.Length > 0)
        {
            var noise = model.Folded.Noise;
            folded = FoldedFractions.Clipped(FoldedFractions.Of(snps, model.Noise), noise);
            var draft = new Draft(new RunningSums(folded, noise));
            Track = new Track(draft, model.Folded, Array.ConvertAll(snps, snp => snp.Point), points);
        }
    }

    /// <summary>Null if the profile has no heterozygous SNP.</summary>
    public Track? Track { get; }

    /// <summary>The folded fractions, with a prior that suits the draft as it stands. Null if there are none.</summary>
    public Channel? Channel(double power)
    {
        if (folded is null || Track is null)
        {
            return null;
        }

        var estimator = new PriorEstimator(folded, model.Folded, new SegmenterSettings(), Track.Draft);
        var prior = GaussianMeanModel.Family.Estimate(estimator) with { Power = power };
        return new Channel(prior, folded.Values, folded.Weights) { Places = Track.Places, WantsMean = false };
    }

    /// <summary>The step in the minor fraction between two segments, in the sd of a typical SNP.</summary>
    public double Step(Segment left, Segment right) =>
        Distance(left) - Distance(right) is var step && double.IsNaN(step) ? 0 : Math.Abs(step) / model.Noise.TypicalSd;

    public ProfileAlleles Summarise(IEnumerable<Segment> segments, double credibility) => new(
        [.. segments.Select(segment => Measure(segment, credibility))],
        Array.ConvertAll(snps, snp => snp.Site),
        Array.ConvertAll(snps, snp => snp.Sample.Baf));

    private (int From, int To) SnpsOf(Segment segment) =>
        Track is null ? (0, 0) : (Track.Own(segment.FirstIndex - 1), Track.Own(segment.LastIndex));

    private MinorFraction? Measure(Segment segment, double credibility)
    {
        var (from, to) = SnpsOf(segment);
        var within = candidates.AsSpan(candidatesBefore[segment.FirstIndex - 1]..candidatesBefore[segment.LastIndex]);
        return from < to ? MinorFractionFit.Of(snps[from..to], within, model, credibility) : null;
    }

    private double Distance(Segment segment)
    {
        var (from, to) = SnpsOf(segment);
        return from < to ? Track!.Draft.Sums.Mean(from, to) * model.Folded.Noise.TypicalSd : double.NaN;
    }
}
