using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>
/// Everything that the tables hold about a profile: its kept points, and a result or why there is none.
/// </summary>
internal sealed record ProfileRecord(
    ProfileKey Key, ReadOnlyMemory<long> Starts, ReadOnlyMemory<long> Ends, ReadOnlyMemory<double> Values)
{
    /// <summary>The input's, or those that correction gave. Empty if there are none.</summary>
    public ReadOnlyMemory<double> Weights { get; init; }

    /// <summary>What the values are, by the source or by the user's word.</summary>
    public ValueKind Kind { get; init; }

    /// <summary>A profile that is refused without being read has a count but no points.</summary>
    public int PointCount { get; init; } = Values.Length;

    /// <summary>The masked ones included.</summary>
    public int Dropped { get; init; }

    /// <summary>The bins that correction found unusable.</summary>
    public int Masked { get; init; }

    /// <summary>Whether that left none, as on a woman's Y. It then has neither a result nor an error.</summary>
    public bool IsMasked => Error is null && PointCount == 0 && Masked > 0;

    /// <summary>The input's optional columns, until its sample has been prepared.</summary>
    public PointExtras Extras { get; init; } = PointExtras.None;

    /// <summary>The log2 values that are segmented in place of the input's, or empty.</summary>
    public ReadOnlyMemory<double> Corrected { get; init; }

    /// <summary>
    /// The log2 of its neutral level over its sample's: -1 on a man's X and Y that were not corrected.
    /// </summary>
    public double BaselineShift { get; init; }

    /// <summary>Its SNPs, or null.</summary>
    public AlleleSites? Sites { get; init; }

    public ProfileResult? Result { get; init; }

    public string? Error { get; init; }

    public double? Seconds { get; init; }

    public string? Worker { get; init; }

    /// <summary>The start of a point, by its index from 1.</summary>
    public long StartOf(int index) => Starts.Span[index - 1];

    public long EndOf(int index) => Ends.Span[index - 1];
}
