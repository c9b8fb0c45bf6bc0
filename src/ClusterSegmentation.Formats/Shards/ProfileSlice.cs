namespace ClusterSegmentation.Formats.Shards;

/// <summary>One sample's rows on one chromosome within a row group, in input order, with nothing dropped.</summary>
/// <param name="Sample">The sample, as spelt in the input.</param>
/// <param name="Chromosome">The chromosome, as spelt in the input.</param>
/// <param name="Start">1-based.</param>
/// <param name="End">Inclusive, and equal to the start where the input has positions.</param>
/// <param name="Value">NaN where the value or the place is null. Minus infinity is a depth of 0.</param>
/// <param name="Weight">NaN where null, and empty if the file has no weights.</param>
/// <param name="Problem">Why the profile must fail, if it must.</param>
internal sealed record ProfileSlice(
    string Sample,
    string Chromosome,
    ReadOnlyMemory<long> Start,
    ReadOnlyMemory<long> End,
    ReadOnlyMemory<double> Value,
    ReadOnlyMemory<double> Weight,
    string? Problem)
{
    public PointExtras Extras { get; init; } = PointExtras.None;
}
