using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Calls;

namespace ClusterSegmentation.Analysis.Genes;

/// <summary>What a sample has at a gene.</summary>
/// <param name="Call">That of the segment which covers most of the gene.</param>
/// <param name="Copies">That segment's copy number, if <c>call</c> has been run.</param>
/// <param name="Loh">From its copy number, or without one from its alleles; null if unknown.</param>
/// <param name="Level">From −2 for a deep deletion to 2 for an amplification, as in GISTIC.</param>
/// <param name="Segments">How many overlap the gene; 0 if it lies in the gap between two, and has the nearer.</param>
/// <param name="Points">How many overlap it; null if the run stored none.</param>
/// <param name="Totals">The least and the most among the overlapping segments.</param>
/// <param name="Break">The probability that the copy number changes inside the gene.</param>
internal sealed record GeneCall(
    SegmentCall Call,
    CopyNumberRow Copies,
    bool? Loh,
    int Level,
    int Segments,
    int? Points,
    (int Least, int Most)? Totals,
    double Break);
