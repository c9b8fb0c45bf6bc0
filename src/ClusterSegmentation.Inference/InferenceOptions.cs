using ClusterSegmentation.Inference.Evidence;

namespace ClusterSegmentation.Inference;

/// <summary>The prior on segmentations.</summary>
public enum SegmentationPrior
{
    /// <summary>Given K, every segmentation is equally likely.</summary>
    Uniform,

    /// <summary>A segment of m points weighs 1/m. This also fixes the prior on K.</summary>
    Homogeneous,
}

/// <summary>The rule that selects the number of segments.</summary>
public enum Criterion
{
    /// <summary>bic plus the entropy of the segmentation given K.</summary>
    Icl,

    /// <summary>The most probable K.</summary>
    Bic,

    /// <summary>The K of the most probable segmentation.</summary>
    BicM,
}

/// <summary>How the sums over segmentations are computed.</summary>
public enum EngineChoice
{
    /// <summary>The fastest method that keeps probabilities within 1e-6.</summary>
    Auto,

    /// <summary>Every pair of boundaries, for every K.</summary>
    Dense,
}

/// <summary>Everything about an exact posterior except the data and the segment model.</summary>
public sealed record InferenceOptions
{
    /// <summary>The prior on segmentations.</summary>
    public SegmentationPrior Prior { get; init; }

    /// <summary>The mean of a truncated Poisson prior on K, or null for a uniform one.</summary>
    public double? PoissonKMean { get; init; }

    /// <summary>The rule that selects K.</summary>
    public Criterion Criterion { get; init; }

    /// <summary>The ceiling on K, or null to grow it until the choice is clear of it.</summary>
    public int? MaxSegments { get; init; }

    /// <summary>A fixed K, or null to select it.</summary>
    public int? Segments { get; init; }

    /// <summary>The level of every credible interval.</summary>
    public double Credibility { get; init; } = 0.95;

    /// <summary>The method of computation.</summary>
    public EngineChoice Engine { get; init; }

    /// <summary>Whether to list every probable segment in <see cref="Posterior.SegmentPosteriors"/>.</summary>
    public bool SegmentPosteriors { get; init; }

    /// <summary>
    /// Asked before each large step, from the computing thread, how many more threads may help with it.
    /// The result does not depend on the answers.
    /// </summary>
    public Func<int>? IdleCores { get; init; }

    /// <summary>
    /// When false, <see cref="Posterior.ChangeProbability"/>, <see cref="Posterior.PosteriorMean"/> and each
    /// <see cref="ChangePoint.Location"/> are empty, and their work is skipped. All else is the same.
    /// </summary>
    internal bool PointPosteriors { get; init; } = true;

    /// <summary>Where the prior favours a short segment, in order.</summary>
    internal FocalEvent[] FocalEvents { get; init; } = [];

    /// <summary>Where the prior favours a change.</summary>
    internal FavouredBoundary[] FavouredBoundaries { get; init; } = [];

    /// <summary>
    /// When true, a change-point's location and interval are those of the change between its reported neighbours.
    /// When false they are the paper's: those of the change of the same rank.
    /// </summary>
    internal bool LocalIntervals { get; init; }

    /// <summary>
    /// When true, the automatic ceiling clears K by half its root, which is about the doubt on it, and not by an
    /// eighth, and the layers that cannot fit under it are pruned. Each costs time along the whole profile.
    /// </summary>
    internal bool TightCeiling { get; init; }

    /// <summary>
    /// The boundaries of a likely segmentation, in order and with both ends, or null to search for one. The first
    /// automatic ceiling clears its count, since raising the ceiling later costs another pass.
    /// </summary>
    internal int[]? Draft { get; init; }

    /// <summary>Refuses values and combinations that have no meaning.</summary>
    /// <exception cref="ArgumentException">The message names the setting and the remedy.</exception>
    public void Validate()
    {
        var named = Enum.IsDefined(Prior) && Enum.IsDefined(Criterion) && Enum.IsDefined(Engine);
        Refuse(!named, "The prior, criterion or engine is not one of the named values.");
        Refuse(Prior == SegmentationPrior.Homogeneous && PoissonKMean is not null, Remedies.TwoPriorsOnK);
        Refuse(PoissonKMean is { } mean && !(double.IsFinite(mean) && mean > 0), Remedies.BadKMean);
        Refuse(MaxSegments < 1, Remedies.BadMaxSegments);
        Refuse(Segments < 1, Remedies.BadSegments);
        Refuse(Segments > MaxSegments, Remedies.SegmentsAboveCeiling(Segments, MaxSegments));
        Refuse(!(Credibility > 0 && Credibility < 1), Remedies.BadCredibility);
    }

    private static void Refuse(bool condition, string message)
    {
        if (condition)
        {
            throw new ArgumentException(message);
        }
    }
}
