using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Analysis.Correction;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Sheets;
using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>Turns a sample's stored segments into what the fit takes.</summary>
/// <param name="sample">Its finished profiles.</param>
/// <param name="sex">As the run took it.</param>
internal sealed class MeasuredSample(SampleResult sample, Sex sex)
{
    // No segment of a real tumour lies farther from the baseline, in log2.
    private const double Farthest = 10;

    private readonly Func<string, ChromosomeKind> kindOf =
        ChromosomeKinds.Among([.. sample.Profiles.Select(profile => profile.Row.Key.Chromosome)]);

    /// <summary>Those of every profile that has <see cref="NormalCopies"/>, in order.</summary>
    /// <param name="gamma">How much of a true log ratio the assay shows.</param>
    public List<MeasuredSegment> Segments(double gamma) =>
    [
        .. from profile in sample.Profiles
           let copies = NormalCopies(profile)
           where copies is not null
           from segment in profile.Segments
           select Measure(profile, segment, copies.Value, gamma),
    ];

    /// <summary>Null for the mitochondrion, and for a Y that is not known to be a man's.</summary>
    public int? NormalCopies(ProfileSegments profile) => (kindOf(profile.Row.Key.Chromosome), sex) switch
    {
        (ChromosomeKind.X or ChromosomeKind.Y, Sex.Male) => 1,
        (ChromosomeKind.Autosome or ChromosomeKind.X, _) => 2,
        _ => null,
    };

    public int CountAutosomes() => sample.Profiles.Select(profile => profile.Row.Key.Chromosome).Distinct()
        .Count(name => kindOf(name) == ChromosomeKind.Autosome);

    public bool AssumesTwoX() =>
        sex == Sex.Unknown && sample.Profiles.Any(profile => kindOf(profile.Row.Key.Chromosome) == ChromosomeKind.X);

    // A stored ratio is to the chromosome's own normal copies, and a measured one is to two.
    private MeasuredSegment Measure(ProfileSegments profile, SegmentRow segment, int normalCopies, double gamma)
    {
        double Ratio(double level) =>
            double.Exp2(Math.Clamp(profile.Relative(level) / gamma, -Farthest, Farthest)) * normalCopies / 2;

        var sd = (Ratio(segment.MeanUpper) - Ratio(segment.MeanLower)) / 2
            / Quantiles.Normal((1 + profile.Credibility) / 2);
        var alleles = normalCopies == 2 ? segment.Alleles?.Likelihood : null;
        return new MeasuredSegment(Math.Max(1, segment.End - segment.Start + 1.0), Ratio(segment.Mean), sd, alleles)
        {
            NormalCopies = normalCopies,
            IsAutosomal = kindOf(profile.Row.Key.Chromosome) == ChromosomeKind.Autosome,
        };
    }
}
