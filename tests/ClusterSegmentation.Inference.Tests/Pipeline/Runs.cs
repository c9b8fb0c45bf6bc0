namespace ClusterSegmentation.Inference.Tests.Pipeline;

internal static class Runs
{
    public static SegmenterSettings Paper { get; } = new() { Preset = Preset.Paper };

    public static ProfileResult Segment(double[] values, SegmenterSettings settings = null, ValueKind kind = ValueKind.Unknown, double[] weights = null) =>
        Segmenter.Segment(values, weights, kind, settings ?? new());

    public static List<ProfileResult> SegmentSample(ValueKind kind, params double[][] chromosomes)
    {
        List<ProfileValues> profiles = [.. chromosomes.Select(values => new ProfileValues(values, default, kind))];
        var sample = SampleModel.Learn(profiles, new(), default);
        return profiles.ConvertAll(profile => Segmenter.Segment(profile, sample, new(), default));
    }

    public static int[] Changes(this ProfileResult result) => [.. result.ChangePoints.Select(c => c.Index)];

    public static Dictionary<string, double> Hyper(params (string Name, double Value)[] given) => given.ToDictionary();

    public static void AssertNear(int[] expected, ProfileResult result, int tolerance)
    {
        Assert.Equal(expected, result.Changes(), (a, b) => Math.Abs(a - b) <= tolerance);
    }

    public static void AssertFinite(ProfileResult result)
    {
        double[] numbers =
        [
            result.NoiseSd, result.VarianceRatio, result.MinStep, result.Posterior.ProbabilityNoChange, .. result.Hyperparameters.Values,
            .. result.Posterior.PosteriorMean.Span, .. result.Posterior.ChangeProbability.Span,
            .. result.Segments.SelectMany(s => new[] { s.Level.Mean, s.Level.Lower, s.Level.Upper }),
            .. result.ChangePoints.SelectMany(c => new[] { c.Existence, c.Interval.Mass }),
        ];
        Assert.All(numbers, x => Assert.True(double.IsFinite(x)));
        Assert.True(result.NoiseSd > 0);
    }
}
