using ClusterSegmentation.Analysis.Calling;

namespace ClusterSegmentation.Reporting.Genome;

/// <summary>
/// Puts a profile's input values and its levels on one vertical axis. Logarithms are drawn against the sample's baseline.
/// Counts, and other values that were modelled on a linear scale, are drawn as they are.
/// </summary>
/// <param name="profile">The profile.</param>
/// <param name="linear">False if the axis is one of ratios, which a sample's counts must then share.</param>
internal sealed class DisplayScale(ProfileSegments profile, bool linear)
{
    private readonly bool takesLog =
        profile.Row is { Scale: "log2", InputScale: "linear" or "count", IsCorrected: false };
    private readonly bool isCount = profile.Row.IsCount;

    public ProfileSegments Profile => profile;

    public bool Linear => linear;

    /// <summary>Where the baseline lies on the axis.</summary>
    public double Neutral => linear ? profile.Baseline : 0;

    public double NoiseSd => profile.Row.IsLinear && !linear ? Level(profile.Baseline + profile.Row.NoiseSd) : profile.Row.NoiseSd;

    public static DisplayScale[] For(IReadOnlyList<ProfileSegments> profiles)
    {
        var linear = profiles.All(p => p.Row.IsLinear);
        return [.. profiles.Select(p => new DisplayScale(p, linear))];
    }

    /// <summary>The median over a sample's profiles.</summary>
    public static double TypicalNoise(IEnumerable<DisplayScale> scales)
    {
        var sorted = scales.Select(scale => scale.NoiseSd).Order().ToList();
        return (sorted[sorted.Count / 2] + sorted[(sorted.Count - 1) / 2]) / 2;
    }

    public string Label(bool weighted) =>
        linear ? (!isCount ? "Value" : weighted ? "Count per unit of weight" : "Count")
        : profile.Row.Scale == "as-given" ? (profile.Baseline == 0 ? "Value" : "Value − baseline")
        : profile.Baseline == 0 && !takesLog ? "log₂ ratio" : "log₂ ratio to baseline";

    public double Level(double level) => linear ? level : profile.Relative(level);

    /// <summary>A linear value of zero gives minus infinity. A weight of NaN is no weight.</summary>
    public double Point(double value, double weight) => Level(takesLog ? Math.Log2(value) : isCount && weight > 0 ? value / weight : value);
}
