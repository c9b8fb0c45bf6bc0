using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Analysis.Calling;

/// <summary>What counts as a gain or a loss.</summary>
internal sealed record CallSettings
{
    /// <summary>One copy more in 30% of diploid cells is a log2 ratio of 0.2.</summary>
    public const double DefaultThreshold = 0.2;

    /// <summary>The least log2 ratio to the baseline that is a gain.</summary>
    public double GainThreshold { get; init; } = DefaultThreshold;

    /// <summary>The least distance below the baseline that is a loss.</summary>
    public double LossThreshold { get; init; } = DefaultThreshold;

    /// <summary>Every sample's neutral level, on the scale of <c>segments.mean</c>; null for its own.</summary>
    public double? Baseline { get; init; }

    public double? BaselineFor(ProfileRow profile) => profile.IsLinear && Baseline <= 0
        ? throw new UserErrorException(
            $"The values of {profile.Key} are not logarithms, "
            + "so --baseline must be the positive value of a neutral point.")
        : Baseline;
}
