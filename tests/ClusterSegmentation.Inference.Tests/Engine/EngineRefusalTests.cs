namespace ClusterSegmentation.Inference.Tests.Engine;

public class EngineRefusalTests
{
    public static TheoryData<double[], double[], string, string> BadProfiles => new()
    {
        { [], [], "gaussian", "no usable points" },
        { [1, double.NaN], [], "gaussian", "Point 2" },
        { [1, 2], [1], "gaussian", "one weight for each" },
        { [1, 2], [1, -1], "gaussian", "Point 2 has weight -1" },
        { [1, 1e200, 3], [], "gaussian", "too large" },
        { [1, 2.5], [], "poisson", "Point 2 is 2.5" },
        { [-1, 2], [], "negative-binomial", "Point 1 is -1" },
        { [1, 2], [1, 1], "negative-binomial", "takes no weights" },
        { [1, 2], [], "no variance", "s0 is 0" },
    };

    [Theory]
    [MemberData(nameof(BadProfiles))]
    public void A_bad_profile_is_refused_with_its_place(double[] values, double[] weights, string model, string message)
    {
        SegmentModel chosen = model switch
        {
            "gaussian" => Scenarios.UnitNoise,
            "poisson" => new PoissonModel(1, 1),
            "negative-binomial" => new NegativeBinomialModel(1, 1, 5),
            _ => Scenarios.UnitNoise with { S0 = 0 },
        };

        Assert.Contains(
            message,
            Assert.Throws<ProfileException>(() => ExactPosterior.Compute(values, weights, chosen)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_profile_past_a_limit_is_refused_with_the_remedy()
    {
        Assert.Contains(
            "--split-gap",
            Assert.Throws<ProfileException>(Scenarios.Of(new double[InferenceCost.MaxPoints + 1], null).Solve).Message,
            StringComparison.Ordinal);
        Assert.Contains(
            "at most 2,500",
            Assert.Throws<ProfileException>(Scenarios.Of(new double[100_000], 5000).Solve).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_level_without_a_mean_is_refused_with_the_sum_that_was_tested()
    {
        var model = new NegativeBinomialModel(Alpha: 0.5, Beta: 1, Dispersion: 1);
        var settings = new SegmenterSettings
        {
            Hyperparameters = new Dictionary<string, double> { ["alpha"] = 0.5, ["dispersion"] = 1 },
            VarianceRatio = 4,
        };
        ProfileException[] refusals =
        [
            Assert.Throws<ProfileException>(() => (model with { Power = 0.25 }).Level([1, 2])),
            Assert.Throws<ProfileException>(() => Segmenter.Segment([1, 2], [], ValueKind.Count, settings)),
        ];

        Assert.Equal(4 / 1.5, model.Level([1, 2]).Mean, 1e-12);
        Assert.All(
            refusals, refusal => Assert.EndsWith("0.5 + 1 / 4 = 0.75. Raise alpha in --hyper.", refusal.Message));
    }

    [Fact]
    public void Options_with_no_meaning_are_refused()
    {
        InferenceOptions[] bad =
        [
            new() { Prior = SegmentationPrior.Homogeneous, PoissonKMean = 2 },
            new() { PoissonKMean = 0 },
            new() { MaxSegments = 0 },
            new() { Segments = 5, MaxSegments = 4 },
            new() { Credibility = 1 },
        ];

        Assert.All(bad, options => Assert.Throws<ArgumentException>(options.Validate));
    }

    [Fact]
    public void Values_that_span_too_many_noise_widths_get_a_warning()
    {
        var values = Signals.Gaussian(1, 200, _ => 0);
        values[20] = 1e8;

        Assert.Contains(
            Scenarios.Of(values, 5).Solve().Warnings,
            warning => warning.StartsWith("Rounding", StringComparison.Ordinal));
    }

    [Fact]
    public void A_run_of_any_height_is_found_or_refused_with_the_remedy()
    {
        for (var exponent = 2; exponent <= 20; exponent++)
        {
            var height = Math.Pow(10, exponent);
            var values = Signals.Gaussian(exponent, 1500, place => place is >= 0.5 and < 0.5019 ? height : 0);
            foreach (var engine in new[] { EngineChoice.Auto, EngineChoice.Dense })
            {
                var problem = new Problem(
                    values,
                    [],
                    new GaussianMeanModel(0, 1 / height / height, 1),
                    new InferenceOptions { Engine = engine });
                if (exponent <= 8)
                {
                    Assert.Equal([751, 754], problem.Solve().ChangePoints.Select(change => change.Index));
                }
                else
                {
                    Assert.Contains(
                        "Remove the extreme ones",
                        Assert.Throws<ProfileException>(problem.Solve).Message,
                        StringComparison.Ordinal);
                }
            }
        }
    }
}
