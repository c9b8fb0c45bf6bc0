namespace ClusterSegmentation.Formats.Tables;

/// <summary>A row of <c>samples</c>.</summary>
/// <param name="Name">The sample.</param>
/// <param name="Points">The kept points of all its profiles.</param>
/// <param name="Segments">The segments of those that did not fail.</param>
internal sealed record SampleRecord(string Name, long Points, int Segments)
{
    public double? NoiseSd { get; init; }

    public double? WaveSd { get; init; }

    /// <summary>Its neutral level, on the scale of <c>segments.mean</c>.</summary>
    public double? Baseline { get; init; }

    public CorrectionRecord Correction { get; init; } = new();

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
