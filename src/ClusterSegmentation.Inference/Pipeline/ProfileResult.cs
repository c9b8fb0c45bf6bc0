namespace ClusterSegmentation.Inference;

/// <summary>A profile's posterior, with what was estimated on the way.</summary>
public sealed record ProfileResult
{
    /// <summary>The exact posterior of the values that the model saw.</summary>
    public required Posterior Posterior { get; init; }

    /// <summary>The best segmentation, less the steps below <see cref="MinStep"/>.</summary>
    public required IReadOnlyList<Segment> Segments { get; init; }

    /// <summary>The boundaries between <see cref="Segments"/>. They keep their numbers and intervals.</summary>
    public required IReadOnlyList<ChangePoint> ChangePoints { get; init; }

    /// <summary>The segments' minor fractions, and the SNPs used. Null if the profile or its sample has none.</summary>
    public ProfileAlleles? Alleles { get; init; }

    /// <summary>The scale of levels and noise: <c>log2</c>, <c>count</c> or <c>as-given</c>.</summary>
    public required string Scale { get; init; }

    /// <summary>The model's name, such as <c>gaussian</c>.</summary>
    public required string Model { get; init; }

    /// <summary>Every hyperparameter used, given or estimated.</summary>
    public required IReadOnlyDictionary<string, double> Hyperparameters { get; init; }

    /// <summary>The robust standard deviation of one point.</summary>
    public required double NoiseSd { get; init; }

    /// <summary>How many points counted as one independent point: as given, or in a mean of four.</summary>
    public required double VarianceRatio { get; init; }

    /// <summary>The smallest step kept, in noise standard deviations; 0 unless one was given.</summary>
    public required double MinStep { get; init; }

    /// <summary>How many points were moved toward their neighbours.</summary>
    public required int ClippedPoints { get; init; }

    /// <summary>How many points were raised to the floor.</summary>
    public required int FlooredPoints { get; init; }

    /// <summary>Sentences for the user, those of <see cref="Posterior"/> included.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}
