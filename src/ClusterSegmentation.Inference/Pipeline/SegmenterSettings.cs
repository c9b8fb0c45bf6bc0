using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Inference;

/// <summary>A named set of defaults for what happens around the exact inference.</summary>
public enum Preset
{
    /// <summary>Robust to the outliers and waves of real profiles.</summary>
    CopyNumber,

    /// <summary>The plain model on the values as given.</summary>
    Paper,
}

/// <summary>The family of the segment model.</summary>
public enum ModelChoice
{
    /// <summary>
    /// Negative binomial for counts (Poisson if they have weights), else Gaussian: under
    /// <see cref="Preset.CopyNumber"/> with the variance that was learnt.
    /// </summary>
    Auto,

    /// <summary>Mean and variance change together.</summary>
    Gaussian,

    /// <summary>The mean changes and the variance is known.</summary>
    GaussianMean,

    /// <summary>Counts, with weights as exposures.</summary>
    Poisson,

    /// <summary>Overdispersed counts.</summary>
    NegativeBinomial,
}

/// <summary>What a profile's values are.</summary>
public enum ValueKind
{
    /// <summary>The source does not say.</summary>
    Unknown,

    /// <summary>Logarithms of a ratio.</summary>
    Log2,

    /// <summary>A linear ratio or a depth.</summary>
    Linear,

    /// <summary>Read counts.</summary>
    Count,
}

/// <summary>The user's word on the scale of the values, which overrules <see cref="ValueKind"/>.</summary>
public enum ScaleChoice
{
    /// <summary>Follow the source.</summary>
    Auto,

    /// <summary>The values are logarithms already.</summary>
    Log2,

    /// <summary>The values are linear ratios or depths.</summary>
    Linear,
}

/// <summary>Everything that decides a profile's result, besides the profile.</summary>
public sealed record SegmenterSettings
{
    /// <summary>The defaults for whatever is not set here.</summary>
    public Preset Preset { get; init; }

    /// <summary>The family of the segment model.</summary>
    public ModelChoice Model { get; init; }

    /// <summary>Hyperparameters by name. The rest are estimated from the profile.</summary>
    public IReadOnlyDictionary<string, double> Hyperparameters { get; init; } = new Dictionary<string, double>();

    /// <summary>What the values are.</summary>
    public ScaleChoice Scale { get; init; }

    /// <summary>The smallest step kept, in noise standard deviations; null or 0 to keep all.</summary>
    public double? MinStep { get; init; }

    /// <summary>
    /// How far from the running median a point may lie, in noise standard deviations; null for the preset's, 0 for no
    /// clipping.
    /// </summary>
    public double? Clip { get; init; }

    /// <summary>How many points count as one independent point; null for the preset's, 1 for no correction.</summary>
    public double? VarianceRatio { get; init; }

    /// <summary>
    /// The lowest log2 value modelled, as a distance below the profile's level; null for the preset's, 0 for no floor.
    /// </summary>
    public double? Floor { get; init; }

    /// <summary>Priors, criterion and engine.</summary>
    public InferenceOptions Inference { get; init; } = new();

    /// <summary>Refuses values and combinations that have no meaning.</summary>
    /// <exception cref="ArgumentException">The message names the setting and the remedy.</exception>
    public void Validate()
    {
        var problem = Problem() ?? ModelFamily.Problem(Model, Hyperparameters);
        if (problem is not null)
        {
            throw new ArgumentException(problem);
        }

        Inference.Validate();
    }

    private string? Problem() => this switch
    {
        _ when !Enum.IsDefined(Preset) || !Enum.IsDefined(Model) || !Enum.IsDefined(Scale) =>
            "The preset, model or scale is not one of the named values.",
        { MinStep: not (null or (>= 0 and <= double.MaxValue)) } => Remedies.BadMinStep,
        { Clip: not (null or 0 or (>= 1 and <= double.MaxValue)) } => Remedies.BadClip,
        { VarianceRatio: not (null or (>= 1 and <= 1e6)) } => Remedies.BadVarianceRatio,
        { Floor: not (null or (>= 0 and <= 1e6)) } => Remedies.BadFloor,
        _ when Model == ModelChoice.Auto || !ModelFamily.Of(Model).TakesCounts => null,
        { Scale: ScaleChoice.Log2 } => Remedies.Log2Counts,
        { Floor: > 0 } => Remedies.FlooredCounts,
        _ => null,
    };
}
