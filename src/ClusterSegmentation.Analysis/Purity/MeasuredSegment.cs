using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>All that the fit of purity and ploidy knows of a segment.</summary>
/// <param name="Bases">Its length.</param>
/// <param name="Ratio">Its DNA over that of the sample's baseline. It is not a logarithm.</param>
/// <param name="RatioSd">The standard deviation of that.</param>
/// <param name="Alleles">The likelihood of its minor fraction; null without heterozygous SNPs.</param>
internal readonly record struct MeasuredSegment(double Bases, double Ratio, double RatioSd, MinorLikelihood? Alleles)
{
    /// <summary>Its copies in a normal cell: 2, or 1 on a man's X and Y.</summary>
    public int NormalCopies { get; init; } = 2;

    /// <summary>Only autosomes shape the fit, so that a mistaken sex cannot pass for a tumour.</summary>
    public bool IsAutosomal { get; init; } = true;
}
