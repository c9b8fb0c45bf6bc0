using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Reporting.Genome;

namespace ClusterSegmentation.Reporting.Plots;

/// <summary>What to draw.</summary>
internal sealed record PlotRequest(string Sample)
{
    /// <summary>If set, all of this patient's samples are drawn instead.</summary>
    public string? Patient { get; init; }

    /// <summary>Null for the whole genome.</summary>
    public string? Chromosome { get; init; }

    /// <summary>The bases shown; null for all of the chromosome.</summary>
    public Interval? Window { get; init; }

    /// <summary>Null to fit the data.</summary>
    public Interval? YRange { get; init; }

    /// <summary>Null for the sample's name; empty for no heading.</summary>
    public string? Title { get; init; }

    public string? YLabel { get; init; }

    public CallSettings Calls { get; init; } = new();
}
