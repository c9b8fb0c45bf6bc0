using static ClusterSegmentation.Inference.Tests.Pipeline.Runs;

namespace ClusterSegmentation.Inference.Tests.Pipeline;

public class SegmenterTests
{
    private readonly Draws draws = new(2);

    public static TheoryData<SegmenterSettings, string> Meaningless => new()
    {
        { new() { MinStep = -1 }, "--min-step" },
        { new() { MinStep = double.NaN }, "--min-step" },
        { new() { Clip = 0.2 }, "--clip" },
        { new() { VarianceRatio = 0 }, "--variance-ratio" },
        { new() { Floor = -8 }, "--floor" },
        { new() { Model = ModelChoice.Poisson, Floor = 8 }, "--floor" },
        { new() { Model = ModelChoice.Poisson, Scale = ScaleChoice.Log2 }, "--scale" },
        { new() { Hyperparameters = Hyper(("sigma", 1)) }, "mu0, n0, nu0, s0" },
        { new() { Hyperparameters = Hyper(("n0", 0)) }, "above 0" },
        { new() { Hyperparameters = Hyper(("mu0", double.NaN)) }, "finite" },
        { new() { Model = ModelChoice.Poisson, Hyperparameters = Hyper(("dispersion", 1)) }, "alpha, beta" },
        { new() { Hyperparameters = Hyper(("alpha", 0.5), ("dispersion", 0.5)) }, "no mean" },
        { new() { Inference = new() { Credibility = 95 } }, "--credibility" },
    };

    [Theory]
    [MemberData(nameof(Meaningless))]
    public void Meaningless_settings_are_refused(SegmenterSettings settings, string words)
    {
        Assert.Contains(words, Assert.Throws<ArgumentException>(settings.Validate).Message);
    }

    [Theory]
    [InlineData(ValueKind.Count, ModelChoice.Auto, -1, null, "Point 2 has the value -1, but a count cannot be negative")]
    [InlineData(ValueKind.Unknown, ModelChoice.Poisson, 1.5, null, "fractional")]
    [InlineData(ValueKind.Linear, ModelChoice.Auto, -0.5, null, "--scale log2")]
    [InlineData(ValueKind.Log2, ModelChoice.Auto, 1e200, null, "Point 2")]
    [InlineData(ValueKind.Log2, ModelChoice.Auto, double.NaN, null, "Point 2")]
    [InlineData(ValueKind.Log2, ModelChoice.Auto, 1, -1.0, "Point 2 has the negative weight")]
    [InlineData(ValueKind.Count, ModelChoice.NegativeBinomial, 1, 1.0, "takes no weights")]
    public void Numbers_that_do_not_fit_fail_the_profile(ValueKind kind, ModelChoice model, double value, double? weight, string words)
    {
        var error = Assert.Throws<ProfileException>(() => Segment([1, value, 1], new() { Model = model }, kind, weight is { } w ? [1, w, 1] : null));

        Assert.Contains(words, error.Message);
    }

    [Fact]
    public void A_hyperparameter_of_the_other_family_fails_the_profile()
    {
        Assert.Throws<ProfileException>(() => Segment([1, 2, 3], new() { Hyperparameters = Hyper(("n0", 1)) }, ValueKind.Count));
    }

    [Theory]
    [InlineData(
        Preset.CopyNumber, ValueKind.Unknown, ScaleChoice.Auto, ModelChoice.Auto, "gaussian-mean", "as-given", 32)]
    [InlineData(Preset.CopyNumber, ValueKind.Linear, ScaleChoice.Auto, ModelChoice.Auto, "gaussian-mean", "log2", 5)]
    [InlineData(Preset.CopyNumber, ValueKind.Linear, ScaleChoice.Log2, ModelChoice.Auto, "gaussian-mean", "log2", 32)]
    [InlineData(Preset.CopyNumber, ValueKind.Unknown, ScaleChoice.Linear, ModelChoice.GaussianMean, "gaussian-mean", "log2", 5)]
    [InlineData(Preset.CopyNumber, ValueKind.Count, ScaleChoice.Auto, ModelChoice.Gaussian, "gaussian", "log2", 5)]
    [InlineData(Preset.CopyNumber, ValueKind.Unknown, ScaleChoice.Auto, ModelChoice.Poisson, "poisson", "count", 32)]
    [InlineData(Preset.Paper, ValueKind.Linear, ScaleChoice.Auto, ModelChoice.Auto, "gaussian", "as-given", 32)]
    [InlineData(Preset.Paper, ValueKind.Count, ScaleChoice.Auto, ModelChoice.Auto, "negative-binomial", "count", 32)]
    public void The_model_and_scale_follow_the_source_and_the_settings(Preset preset, ValueKind kind, ScaleChoice scale, ModelChoice model, string name, string scaleName, double level)
    {
        var result = Segment([.. Enumerable.Range(0, 300).Select(_ => draws.Count(32))], new() { Preset = preset, Scale = scale, Model = model }, kind);

        Assert.Equal((name, scaleName), (result.Model, result.Scale));
        Assert.Equal(1, Assert.Single(result.Segments).Level.Mean / level, 0.04);
    }

    [Fact]
    public void The_paper_preset_is_the_plain_model_on_the_values_as_given()
    {
        var values = draws.Steps(0.2, (60, 0), (1, -30), (200, 0), (200, 0.15));
        var plain = ExactPosterior.Compute(values, [], new GaussianModel(0, 0.01, 2, 0.1), new(), default);

        var result = Segment(values, Paper with { Hyperparameters = Hyper(("mu0", 0), ("n0", 0.01), ("nu0", 2), ("s0", 0.1)) });

        Assert.Equal(plain.Models, result.Posterior.Models);
        Assert.Equal(plain.Segments, result.Segments);
        Assert.Equal((0, 0, 1.0, 0.0), (result.ClippedPoints, result.FlooredPoints, result.VarianceRatio, result.MinStep));
    }

    [Theory]
    [InlineData(ModelChoice.Gaussian)]
    [InlineData(ModelChoice.GaussianMean)]
    [InlineData(ModelChoice.Poisson)]
    [InlineData(ModelChoice.NegativeBinomial)]
    public void What_is_recorded_repeats_the_result_with_every_other_part_switched_off(ModelChoice model)
    {
        double[] values = [.. draws.Steps(0, (100, 20), (1, 400), (100, 20), (80, 45)).Select(mean => draws.Count(mean, 20))];
        var bare = Segment(values, new() { Model = model, Clip = 0, Floor = 0, VarianceRatio = 1.5 });

        var again = Segment(values, Paper with { Model = model, Hyperparameters = bare.Hyperparameters, VarianceRatio = bare.VarianceRatio });

        Assert.Equal(again.Posterior.Models, bare.Posterior.Models);
        Assert.Equal(again.Segments, bare.Segments);
    }

    [Fact]
    public void Any_mix_of_levels_ties_and_magnitudes_gives_finite_segments_that_tile_the_profile()
    {
        var random = new Random(6);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var refused = 0;
        for (var trial = 0; trial < 1500; trial++)
        {
            var kind = Any(Enum.GetValues<ValueKind>());
            var unit = kind == ValueKind.Count ? Any(1, 1e3, 1e7) : Any(1e-30, 1e-3, 1, 1e30);
            double[] values =
            [
                .. Enumerable.Range(0, Any(1, 2, 5)).SelectMany(_ => draws.Steps(Any(0, 0, 1e-4, 0.2, 5), (Any(1, 2, 3, 9, 40), Any(0, 0, 1, -20, -1022, 50))))
                    .Select(v => kind switch { ValueKind.Count => Math.Round(Math.Abs(v * unit)), ValueKind.Linear => Math.Abs(v * unit), _ => v * unit }),
            ];
            var weights = Any(true, false) ? null : Array.ConvertAll(values, _ => Any(1, 1, 0.3, 1e-4, 500));

            ProfileResult result;
            try
            {
                result = Segment(values, new() { Preset = Any(Preset.CopyNumber, Preset.CopyNumber, Preset.Paper), MinStep = Any<double?>(null, 2) }, kind, weights);
            }
            catch (ProfileException refusal) when (refusal.Message.Contains("rounding leaves no digit", StringComparison.Ordinal))
            {
                refused++;
                continue;
            }

            AssertFinite(result);
            Assert.Equal([1, .. result.Changes()], result.Segments.Select(s => s.FirstIndex));
            Assert.Equal([.. result.Changes().Select(i => i - 1), values.Length], result.Segments.Select(s => s.LastIndex));
        }

        // Only steps of many millions of noise widths are beyond the digits of a double.
        Assert.InRange(refused, 0, 30);
    }

    [Fact]
    public void Lone_outliers_are_clipped_and_counted()
    {
        var values = draws.Steps(0.1, (100, 0), (1, 3), (100, 0), (2, -3), (100, 0));

        Assert.Single(Segment(values, new() { Clip = 2.5 }).Segments);
        Assert.Equal([101, 102], Segment(values).Changes());
        Assert.Equal(3, Segment(values, new() { Clip = 5 }).ClippedPoints);
        Assert.Equal([101, 102, 202, 204], Segment(values, new() { Clip = 0 }).Changes());
    }

    [Fact]
    public void Merging_keeps_the_numbers_and_intervals_of_what_remains()
    {
        var values = draws.Steps(0.1, (200, 0), (200, 0.2), (200, 1), (200, 0));
        var all = Segment(values, new() { MinStep = 0 });

        var merged = Segment(values, new() { MinStep = 3 });

        Assert.Equal(4, all.Segments.Count);
        Assert.Equal(all.ChangePoints.Skip(1).Select(c => (c.Number, c.Index, c.Interval)), merged.ChangePoints.Select(c => (c.Number, c.Index, c.Interval)));
        Assert.Equal(all.Segments.Skip(2), merged.Segments.Skip(1));
        Assert.Equal((1, 400, null), (merged.Segments[0].FirstIndex, merged.Segments[0].LastIndex, merged.Segments[0].Probability));
        Assert.Equal(values[..400].Average(), merged.Segments[0].Level.Mean, 0.005);
    }

    [Fact]
    public void A_fixed_number_of_segments_is_not_merged_unless_asked()
    {
        var settings = new SegmenterSettings { Inference = new() { Segments = 4 } };
        var values = draws.Steps(0.1, (300, 0));

        Assert.Equal(4, Segment(values, settings).Segments.Count);
        Assert.Single(Segment(values, settings with { MinStep = 5 }).Segments);
    }

    [Fact]
    public void Waves_are_discounted_and_a_step_among_them_is_kept()
    {
        var wave = 0.0;
        double[] values = [.. draws.Steps(0.1, (1500, 0), (1500, 0.58)).Select(v => v + (wave = (0.9 * wave) + (0.03 * draws.Normal())))];

        var result = Segment(values);

        AssertNear([1501], result, 2);
        Assert.True(result.VarianceRatio > 1.1);
        Assert.InRange(Segment(values, Paper).Segments.Count, 3, 3000);
    }

    [Fact]
    public void Weights_scale_the_noise_and_their_unit_does_not_matter()
    {
        double[] weights = [.. Enumerable.Range(0, 600).Select(i => i % 3 == 0 ? 0.04 : 1)];
        double[] values = [.. weights.Select((w, i) => (i < 300 ? 0 : 0.5) + (0.1 * draws.Normal() / Math.Sqrt(w)))];

        var (result, rescaled) = (Segment(values, weights: weights), Segment(values, weights: [.. weights.Select(w => 1000 * w)]));

        AssertNear([301], result, 1);
        Assert.InRange(result.NoiseSd, 0.09, 0.11);
        Assert.InRange(result.ClippedPoints, 0, 30);
        Assert.Equal(result.Posterior.ChangeProbability.ToArray(), rescaled.Posterior.ChangeProbability.ToArray(), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void Zero_depth_on_a_linear_scale_is_floored_or_refused()
    {
        double[] depths = [.. draws.Steps(0.1, (100, 5), (10, -2000), (100, 5)).Select(double.Exp2)];

        Assert.Equal([101, 111], Segment(depths, kind: ValueKind.Linear).Changes());
        Assert.Equal(2, Segment(depths, new() { Floor = 3 }, ValueKind.Linear).Segments[1].Level.Mean, 0.2);
        Assert.Contains("Point 101", Assert.Throws<ProfileException>(() => Segment(depths, new() { Floor = 0 }, ValueKind.Linear)).Message);
    }
}
