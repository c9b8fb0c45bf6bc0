using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>What a format says about its values. <see cref="ValueEvidence"/> settles the rest from the rows.</summary>
internal enum ValueRule
{
    AsGiven,
    Log2,
    Log10,

    /// <summary>A log ratio whose name gives no base.</summary>
    BareLog,

    /// <summary>The same, in a layout whose tool writes log10.</summary>
    BareLog10,
    Count,

    /// <summary>Linear with -1 for missing, whatever the values.</summary>
    Linear,
    Depth,

    /// <summary>Linear with -1 for missing, unless other negative values show logarithms.</summary>
    Ratio,

    /// <summary>Nothing is said.</summary>
    Unnamed,

    /// <summary>A format that carries coverage whenever it does not carry logarithms.</summary>
    Track,

    /// <summary>Coverage at some stage: raw counts, corrected ones, or their log2 ratios.</summary>
    Coverage,

    /// <summary>Counts or ratios, which the tool writes as their log2 unless it is told not to.</summary>
    UsuallyLogged,
}

/// <summary>What a file's layout settles before its rows are read.</summary>
/// <param name="Name">What messages call the format.</param>
/// <param name="Rule">How the kind of its values is decided.</param>
/// <param name="Coordinates">The base that the format has, unless its rows prove the other.</param>
/// <param name="UsualCoordinates">The base where it has none, and the intervals show none.</param>
internal sealed record SourceFormat(
    string Name, ValueRule Rule, CoordinateBase? Coordinates, CoordinateBase UsualCoordinates = CoordinateBase.OneBased)
{
    /// <summary>
    /// Whether the file itself declares its base, so that a <c>--coordinates</c> meant for other files of a cohort
    /// leaves it alone.
    /// </summary>
    public bool DeclaresCoordinates { get; init; }

    /// <summary>Whether neighbours of equal value may be one row, and rows of depth 0 be left out.</summary>
    public bool MergesRuns { get; init; }
}
