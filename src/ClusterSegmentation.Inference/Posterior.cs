namespace ClusterSegmentation.Inference;

/// <summary>
/// The criteria for one K. Under <see cref="EngineChoice.Auto"/> a value shown not to matter is null.
/// </summary>
/// <param name="K">The number of segments.</param>
/// <param name="Bic">−log P(data, K).</param>
/// <param name="Entropy">The entropy of the segmentation given K, in nats.</param>
/// <param name="Icl">bic + entropy.</param>
/// <param name="BicM">−log P(data, best segmentation into K).</param>
/// <param name="Probability">P(K given the data).</param>
public sealed record ModelScore(int K, double? Bic, double? Entropy, double? Icl, double? BicM, double? Probability);

/// <summary>A run of points at one level. Indices count from 1 and are inclusive.</summary>
/// <param name="FirstIndex">The first point.</param>
/// <param name="LastIndex">The last point.</param>
/// <param name="Level">The posterior of its level, given the segment.</param>
/// <param name="Probability">The probability of exactly this segment given K; null for one made by merging.</param>
public sealed record Segment(int FirstIndex, int LastIndex, SegmentLevel Level, double? Probability)
{
    /// <summary>The whole posterior that <see cref="Level"/> sums up. A segment built by a user has none.</summary>
    internal LevelDistribution Distribution { get; init; }

    /// <summary>Compares the public values, so that a segment equals one that a user builds from them.</summary>
    /// <param name="other">The other segment.</param>
    public bool Equals(Segment? other) => other is not null && PublicValues().Equals(other.PublicValues());

    /// <inheritdoc/>
    public override int GetHashCode() => PublicValues().GetHashCode();

    /// <summary>The segment of the points from start up to end, counted from 0.</summary>
    internal static Segment Of(int start, int end, LevelDistribution level, double credibility, double? probability) =>
        new(start + 1, end, level.Summary(credibility), probability) { Distribution = level };

    private (int, int, SegmentLevel, double?) PublicValues() => (FirstIndex, LastIndex, Level, Probability);
}

/// <summary>The posterior mean of a segment's level and its equal-tailed credible interval.</summary>
/// <param name="Mean">The posterior mean.</param>
/// <param name="Lower">The interval's lower end.</param>
/// <param name="Upper">The interval's upper end.</param>
public readonly record struct SegmentLevel(double Mean, double Lower, double Upper);

/// <summary>
/// An interval of indices that holds the reported change-point: the shortest under <see cref="Preset.CopyNumber"/>, and
/// otherwise equal-tailed and widened if needed.
/// </summary>
/// <param name="FirstIndex">The first index inside.</param>
/// <param name="LastIndex">The last index inside.</param>
/// <param name="Mass">The posterior probability that it holds.</param>
public readonly record struct CredibleInterval(int FirstIndex, int LastIndex, double Mass);

/// <summary>The probability that a given change-point lies at an index.</summary>
/// <param name="Index">The first point of the new segment.</param>
/// <param name="Probability">Its probability given K.</param>
public readonly record struct LocationProbability(int Index, double Probability);

/// <summary>The probability of one segment given K.</summary>
/// <param name="FirstIndex">The first point.</param>
/// <param name="LastIndex">The last point.</param>
/// <param name="Probability">Its probability given K.</param>
public readonly record struct SegmentProbability(int FirstIndex, int LastIndex, double Probability);

/// <summary>A change-point of the best segmentation.</summary>
/// <param name="Number">Its rank, from 1.</param>
/// <param name="Index">The first point of the new segment.</param>
/// <param name="Probability">The probability, given K, of any change at this index.</param>
/// <param name="Interval">
/// The credible interval of its location. Under <see cref="Preset.CopyNumber"/> that is its place between the changes
/// reported on either side. Otherwise it is the place of the change of this rank, given K.
/// </param>
/// <param name="Location">
/// Its location's posterior in index order, where at least <see cref="Posterior.ListedProbability"/>.
/// </param>
public sealed record ChangePoint(
    int Number, int Index, double Probability, CredibleInterval Interval, IReadOnlyList<LocationProbability> Location)
{
    /// <summary>
    /// The probability that the change is real, wherever exactly it lies, and not noise or a wave. It is 1 for a
    /// change-point that a user builds.
    /// </summary>
    public double Existence { get; init; } = 1;
}

/// <summary>
/// The posterior of one profile. Everything but <see cref="Models"/> is given <see cref="SelectedK"/>.
/// </summary>
public sealed record Posterior
{
    /// <summary>The smallest probability that the sparse lists hold.</summary>
    public const double ListedProbability = 1e-6;

    /// <summary>The criteria for K = 1 up to the ceiling.</summary>
    public required IReadOnlyList<ModelScore> Models { get; init; }

    /// <summary>The ceiling on K that was used.</summary>
    public int MaxSegments => Models.Count;

    /// <summary>The K that the criterion chose, or the fixed one.</summary>
    public required int SelectedK { get; init; }

    /// <summary>The K with the least icl.</summary>
    public required int KIcl { get; init; }

    /// <summary>The K with the least bic.</summary>
    public required int KBic { get; init; }

    /// <summary>The K with the least bic_m; null where the fast engine had no need of it.</summary>
    public required int? KBicM { get; init; }

    /// <summary>P(K = 1 given the data).</summary>
    public required double ProbabilityNoChange { get; init; }

    /// <summary>The best segmentation.</summary>
    public required IReadOnlyList<Segment> Segments { get; init; }

    /// <summary>The boundaries between <see cref="Segments"/>.</summary>
    public required IReadOnlyList<ChangePoint> ChangePoints { get; init; }

    /// <summary>For each point, the probability that it starts a new segment. The first is 0.</summary>
    public required ReadOnlyMemory<double> ChangeProbability { get; init; }

    /// <summary>For each point, the posterior mean of the signal.</summary>
    public required ReadOnlyMemory<double> PosteriorMean { get; init; }

    /// <summary>
    /// Every segment of probability at least <see cref="ListedProbability"/>; empty unless asked for.
    /// </summary>
    public required IReadOnlyList<SegmentProbability> SegmentPosteriors { get; init; }

    /// <summary>The method that ran: <c>dense</c>, <c>pruned</c> or <c>low-rank</c>.</summary>
    public required string Engine { get; init; }

    /// <summary>The vector kernel that ran, such as <c>avx2</c>.</summary>
    public required string Kernel { get; init; }

    /// <summary>An estimate of the largest error in a probability.</summary>
    public required double NumericalError { get; init; }

    /// <summary>Sentences for the user, such as that the ceiling was reached.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}
