namespace ClusterSegmentation.Formats.Calls;

/// <summary>A segment's copy number under its sample's best fit.</summary>
/// <param name="Total">The most probable whole number, or the nearest if the segment is subclonal.</param>
/// <param name="Minor">That of the rarer allele; null without SNPs.</param>
/// <param name="Probability">That every tumour cell has those copies, over all the fits.</param>
/// <param name="Copies">The mean over the tumour's cells, as measured.</param>
/// <param name="SubclonalProbability">That no whole numbers fit.</param>
internal sealed record CopyNumber(int Total, int? Minor, double Probability, double Copies, double SubclonalProbability)
{
    public bool IsSubclonal => SubclonalProbability > 0.5;
}

/// <summary>A row of <c>copy_numbers</c>. It has no number if its sample cannot be determined.</summary>
internal readonly record struct CopyNumberRow(
    long Start, long End, int FirstIndex, int? NormalCopies, CopyNumber? Number)
{
    /// <summary>Whether one parent's copies are all gone. Null if that is unknown, or there was one parent.</summary>
    public bool? Loh => Number is null or { IsSubclonal: true } || NormalCopies != 2 ? null
        : Number.Total <= 1 ? true
        : Number.Minor is { } minor ? minor == 0
        : null;
}
