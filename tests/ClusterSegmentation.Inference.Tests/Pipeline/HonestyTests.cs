using static ClusterSegmentation.Inference.Tests.Pipeline.Runs;

namespace ClusterSegmentation.Inference.Tests.Pipeline;

/// <summary>Quick versions of the accuracy benchmark's simulations.</summary>
public class HonestyTests
{
    private readonly Draws draws = new(5);

    [Fact]
    public void On_draws_from_the_prior_intervals_cover_and_probabilities_are_calibrated()
    {
        var settings = Paper with { Hyperparameters = Hyper(("mu0", 0), ("n0", 0.5), ("nu0", 10), ("s0", 10)), Inference = new() { Segments = 4 } };
        var covered = new List<bool>();
        var points = new List<(double Probability, bool Changes)>();
        for (var trial = 0; trial < 600; trial++)
        {
            var (values, truth) = draws.FromPrior(80, 4, 0.5, 10, 10);
            var result = Segment(values, settings);
            covered.AddRange(result.ChangePoints.Zip(truth, (c, t) => c.Interval.FirstIndex <= t && t <= c.Interval.LastIndex));
            points.AddRange(result.Posterior.ChangeProbability.ToArray().Select((p, i) => (p, truth.Contains(i + 1))));
        }

        Assert.InRange(covered.Count(c => c) / (double)covered.Count, 0.94, 0.99);
        Assert.All(points.GroupBy(p => Math.Min(4, (int)(5 * p.Probability))), bin =>
            Assert.Equal(bin.Sum(p => p.Probability), bin.Count(p => p.Changes), 3.5 * Math.Sqrt(bin.Sum(p => p.Probability * (1 - p.Probability)))));
    }

    [Theory]
    [InlineData(100, 400)]
    [InlineData(1000, 200)]
    [InlineData(20_000, 1)]
    public void Flat_profiles_are_one_segment(int points, int trials)
    {
        foreach (var noise in new[] { draws.Normal, draws.StudentT4 })
        {
            var split = Enumerable.Range(0, trials).Count(_ => Segment([.. Enumerable.Range(0, points).Select(_ => noise())]).Segments.Count > 1);

            Assert.InRange(split, 0, trials / 100);
        }
    }

    [Fact]
    public void A_step_of_two_sd_in_heavy_tailed_noise_is_found_and_covered()
    {
        var results = Enumerable.Range(0, 200).Select(_ => Segment([.. Enumerable.Range(0, 300).Select(i => draws.StudentT4() + (i < 120 ? 0 : 2.5))])).ToList();

        Assert.InRange(results.Count(r => r.ChangePoints is [{ Interval: { FirstIndex: <= 121, LastIndex: >= 121 } }]), 186, 200);
    }

    [Fact]
    public void Waves_give_no_change_and_no_confidence_in_one_and_widen_the_levels()
    {
        double[][] sample = [.. Enumerable.Range(1, 30).Select(seed => Signals.Wavy(seed, 600, 0.4, 40))];

        var results = SegmentSample(ValueKind.Log2, sample);

        Assert.InRange(results.Count(r => r.Segments.Count > 1), 0, 1);
        Assert.All(results.Where(r => r.Segments.Count == 1), r => Assert.True(r.Posterior.ProbabilityNoChange > 0.01));
        Assert.InRange(results.Count(r => r.Segments[0].Level is { Lower: < 0, Upper: > 0 }), 28, 30);
        var plain = sample.Select(values => Segment(values, Paper).Segments[0].Level);
        Assert.InRange(plain.Count(level => level is { Lower: < 0, Upper: > 0 }), 0, 20);
    }

    [Fact]
    public void Steps_of_a_third_of_the_noise_are_found_between_long_segments()
    {
        double[][] sample = [.. Enumerable.Range(0, 8).Select(_ => draws.Steps(0.3, (2000, 0), (2000, 0.1)))];

        var results = SegmentSample(ValueKind.Log2, sample);

        Assert.InRange(results.Count(r => r.ChangePoints is [{ Index: > 1800 and < 2200 }]), 7, 8);
    }

    [Fact]
    public void A_sharp_change_keeps_its_interval_whatever_the_doubt_on_its_rank()
    {
        // The third change that is asked for may lie on either side of the real ones.
        var settings = new SegmenterSettings { Inference = new() { Segments = 4 } };
        var values = draws.Steps(0.1, (200, 0), (100, 1), (200, 0));
        int Width(SegmenterSettings chosen) =>
            Segment(values, chosen).ChangePoints.Where(c => c.Index is 201 or 301)
                .Max(c => c.Interval.LastIndex - c.Interval.FirstIndex);

        var existences = Segment(values, settings).ChangePoints.Select(c => c.Existence).Order().ToArray();

        Assert.Equal(0, Width(settings));
        Assert.InRange(Width(settings with { Preset = Preset.Paper }), 30, 500);
        Assert.InRange(existences[0], 0, 0.5);
        Assert.InRange(existences[1], 0.999, 1);
    }

    [Fact]
    public void The_posterior_mean_and_the_change_probabilities_describe_the_reported_segments()
    {
        double[] values = [.. Signals.Wavy(1, 3000, 0.4, 40).Select((value, i) => value + (i / 1000 == 1 ? 4 : 0))];

        var result = Segment(values);

        AssertNear([1001, 2001], result, 1);
        Assert.Equal(2, result.Posterior.ChangeProbability.ToArray().Sum(), 1e-6);
        foreach (var segment in result.Segments)
        {
            Assert.Equal(values[(segment.FirstIndex - 1)..segment.LastIndex].Average(), segment.Level.Mean, 0.05);
            Assert.Equal(segment.Level.Mean, result.Posterior.PosteriorMean.Span[segment.FirstIndex + 500], 0.005);
        }
    }
}
