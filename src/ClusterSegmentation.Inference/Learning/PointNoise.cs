using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Learning;

/// <summary>The noise of single points, measured between neighbours on the even scale.</summary>
/// <param name="Sd">That of a point of weight 1.</param>
/// <param name="TypicalWeight">The median weight.</param>
/// <param name="Level">The median value.</param>
/// <param name="Dispersion">For counts φ, which is infinite for Poisson noise. Null for other values.</param>
/// <param name="OutlierShare">The share of points in either tail, beyond those that normal noise puts there.</param>
/// <param name="Amplified">The height, in sd, that is far beyond any outlier.</param>
internal sealed record PointNoise(
    double Sd, double TypicalWeight, double Level, double? Dispersion, double OutlierShare, double Amplified)
{
    /// <summary>In log2 units. A one-copy gain, 0.58, is then about one standard deviation.</summary>
    public const double High = 0.5;

    // The tails begin here, in sd, and fall off as this power of the distance.
    private const double TailFrom = 3;
    private const double TailPower = 3;

    // The share of normal noise that lies that far above the median of five.
    private const double NormalTail = 0.0015;

    // A point is far beyond the outliers if it is this many times as high as the highest.
    private const double FarBeyond = 5;

    public CountScale? CountScale => Dispersion is { } phi ? new CountScale(phi, TypicalWeight) : null;

    /// <summary>That of a point of typical weight.</summary>
    public double TypicalSd => Sd / Math.Sqrt(TypicalWeight);

    /// <summary>The measured variance of a point over the model's. Only a count model fixes the latter.</summary>
    public double Overdispersion => Dispersion is null ? 1 : Sd * Sd;

    /// <param name="profiles">At least one. All are counts, or none is.</param>
    /// <param name="settings">The preset, and the hyperparameters that the user gave.</param>
    /// <param name="leastSd">What the sd of a point of weight 1 is known to reach.</param>
    public static PointNoise Measure(
        IReadOnlyList<ScaledProfile> profiles, SegmenterSettings settings, double leastSd = 0)
    {
        var weights = Robust.Pool(profiles.Select(profile => profile.Weights));
        var weight = weights.Length == 0 ? 1 : Robust.MedianInPlace(weights);
        var dispersion = profiles[0].Family.Dispersion?.Invoke(
            Robust.Pool(profiles.Select(profile => new ReadOnlyMemory<double>(profile.Values))),
            settings.Hyperparameters);
        CountScale? scale = dispersion is { } phi ? new CountScale(phi, weight) : null;
        List<(ReadOnlyMemory<double> Values, ReadOnlyMemory<double> Weights)> even =
            [.. profiles.Select(profile => (profile.Even(scale), profile.Weights))];
        var level = Robust.MedianInPlace(Robust.Pool(even.Select(profile => profile.Values)));

        // Sparse counts are mostly ties, and their noise is no less than the model's for that. Points with no
        // neighbour tell nothing of their noise.
        var unknown = settings.Preset == Preset.CopyNumber && profiles.All(profile => profile.Values.Length == 1);
        var least = scale is not null ? 1 : unknown ? High * Math.Sqrt(weight) : leastSd;
        var noise = new PointNoise(Math.Max(least, Noise.Sd(even)), weight, level, dispersion, 0, double.MaxValue);
        return settings.Preset == Preset.CopyNumber && settings.Clip != 0 ? noise.WithTails(even) : noise;
    }

    /// <summary>The noise of a point of typical weight at some level, on the scale of the levels.</summary>
    public double SdAt(double level) =>
        Dispersion is { } phi ? Sd * Math.Sqrt(level / TypicalWeight + level * level / phi) : TypicalSd;

    /// <summary>How far a point lies above its local median, in its own sd.</summary>
    public double Deviation(ReadOnlySpan<double> even, int place, double weight) =>
        (even[place] - Outliers.LocalMedian(even, place)) * Math.Sqrt(weight) / Sd;

    /// <summary>
    /// What a point this many sd from a level says against that level, as a share of what it would say under normal
    /// noise. It is the drop in the log density of normal noise with outliers, over d²/2.
    /// </summary>
    public double TailShare(double distance)
    {
        var normal = distance * distance / 2;
        if (OutlierShare == 0 || distance * 2 < TailFrom)
        {
            return 1;
        }

        var logFall = (TailPower + 1) * Math.Log(Math.Max(1, distance / TailFrom));
        var logTail = Math.Log(OutlierShare * Math.Sqrt(2 * Math.PI) * TailPower / TailFrom) - logFall;
        return Math.Clamp(-LogSpace.Add(-normal, logTail) / normal, 1e-6, 1);
    }

    private PointNoise WithTails(List<(ReadOnlyMemory<double> Values, ReadOnlyMemory<double> Weights)> profiles)
    {
        List<double> outliers = [];
        foreach (var profile in profiles)
        {
            ReadOnlySpan<double> values = profile.Values.Span, weights = profile.Weights.Span;
            for (var i = 0; i < values.Length; i++)
            {
                var deviation = Deviation(values, i, weights.IsEmpty ? 1 : weights[i]);
                if (Math.Abs(deviation) > TailFrom)
                {
                    outliers.Add(deviation);
                }
            }
        }

        // The outliers end at the first wide gap among the heights.
        var highest = TailFrom;
        foreach (var height in outliers.Order())
        {
            highest = height <= FarBeyond * highest ? Math.Max(highest, height) : highest;
        }

        // One more outlier in each tail keeps a small sample from vouching for light tails.
        var share = (outliers.Count / 2.0 + 1) / (profiles.Sum(profile => profile.Values.Length) + 100);
        return this with { OutlierShare = Math.Max(0, share - NormalTail), Amplified = FarBeyond * highest };
    }
}
