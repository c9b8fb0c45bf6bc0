namespace ClusterSegmentation.Inference;

/// <summary>A profile's raw values, as <see cref="Segmenter"/> takes them.</summary>
/// <param name="Values">Finite values in the order of their positions.</param>
/// <param name="Weights">A positive weight for each value, or empty.</param>
/// <param name="Kind">What the source says that the values are.</param>
public readonly record struct ProfileValues(
    ReadOnlyMemory<double> Values, ReadOnlyMemory<double> Weights, ValueKind Kind)
{
    /// <summary>Its SNPs, or null. <see cref="Preset.Paper"/> ignores them.</summary>
    public AlleleSites? Sites { get; init; }

    /// <summary>Those that count under some settings, or null.</summary>
    internal AlleleSites? SitesUnder(SegmenterSettings settings) =>
        settings.Preset == Preset.CopyNumber && Sites is { Points.IsEmpty: false } ? Sites : null;
}
