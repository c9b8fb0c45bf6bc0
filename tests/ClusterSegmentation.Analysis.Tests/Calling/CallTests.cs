using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Inference;
using static ClusterSegmentation.Formats.Tests.Results.StoredCohort;

namespace ClusterSegmentation.Analysis.Tests.Calling;

public sealed class CallTests : IDisposable
{
    private readonly StoredCohort cohort = new();
    private readonly Draws draws = new(3);

    public void Dispose() => cohort.Dispose();

    [Theory]
    [InlineData("log2")]
    [InlineData("linear")]
    [InlineData("linear, as given")]
    [InlineData("count")]
    public void Whole_chromosomes_are_called_against_the_genome_on_every_scale(string scale)
    {
        var kind = scale switch { "log2" => ValueKind.Log2, "count" => ValueKind.Count, _ => ValueKind.Linear };
        var preset = scale == "linear, as given" ? Preset.Paper : Preset.CopyNumber;
        var settings = new SegmenterSettings { Preset = preset };
        double Scaled(double count) => kind == ValueKind.Log2 ? Math.Log2(count) : count;
        double[] Values(int points, double ratio) =>
            [.. Enumerable.Range(0, points).Select(_ => Scaled(draws.Count(400 * ratio)))];
        cohort.Commit(
        [
            Profile(new("s", "1"), Values(50, 1.5), settings, kind),
            Profile(new("s", "2"), Values(120, 1), settings, kind),
            Profile(new("s", "3"), Values(50, 0.5), settings, kind),
        ]);

        var calls = Calls(new CallSettings());

        Assert.Equal([CallKind.Gain, CallKind.Neutral, CallKind.Loss], calls.Select(c => c.Kind));
        Assert.All(calls.Zip([0.585, 0, -1]), c => Assert.Equal(c.Second, c.First.LogRatio, 0.05));
        Assert.All(calls, c => Assert.InRange(c.Probability, 0.999, 1));
        Assert.Equal(
            [CallKind.Neutral, CallKind.Neutral, CallKind.Loss],
            Calls(new CallSettings { GainThreshold = 0.7 }).Select(c => c.Kind));
        var lowest = new CallSettings { Baseline = scale is "log2" or "linear" ? Math.Log2(200) : 200 };
        Assert.Equal([CallKind.Gain, CallKind.Gain, CallKind.Neutral], Calls(lowest).Select(c => c.Kind));
    }

    // The oracle is the engine's own interval at other levels, whose ends are quantiles of the level's posterior.
    [Theory]
    [InlineData(ModelChoice.Gaussian, 3, 20, false)]
    [InlineData(ModelChoice.Gaussian, 60, 20, true)]
    [InlineData(ModelChoice.GaussianMean, 3, 20, true)]
    [InlineData(ModelChoice.Poisson, 2, 0, false)]
    [InlineData(ModelChoice.Poisson, 3, 2, true)]
    [InlineData(ModelChoice.Poisson, 60, 300, true)]
    [InlineData(ModelChoice.NegativeBinomial, 2, 5, false)]
    [InlineData(ModelChoice.NegativeBinomial, 30, 3000, false)]
    [InlineData(ModelChoice.NegativeBinomial, 2500, 50, false)]
    public void The_level_posterior_is_the_engines(ModelChoice model, int points, double mean, bool weighted)
    {
        double[] values = [.. Enumerable.Range(0, points).Select(_ => mean == 0 ? 0 : draws.Count(mean, 8))];
        var weights = weighted ? values.Select((_, i) => 0.5 + (i % 3)).ToArray() : null;
        SegmenterSettings At(double credibility) => new()
        {
            Model = model,
            VarianceRatio = 1.5,
            Inference = new() { Segments = 1, MaxSegments = 1, Credibility = credibility },
        };
        var stored = cohort.Commit([Profile(new("s", "1"), values, At(0.95), ValueKind.Count, weights: weights)])
            .Open().ReadSamples().Single().Profiles[0];

        var exact = stored.Segments[0].Level.Value;
        var cdf = FirstFormatLevel.Cdf(stored.Row, stored.Segments[0], 0.95);

        foreach (var credibility in new[] { 0.1, 0.6, 0.99 })
        {
            var level = Segmenter.Segment(values, weights, ValueKind.Count, At(credibility)).Segments[0].Level;
            Assert.Equal((1 - credibility) / 2, cdf(level.Lower), 0.002);
            Assert.Equal((1 + credibility) / 2, cdf(level.Upper), 0.002);
            Assert.Equal((1 - credibility) / 2, exact.Cdf(level.Lower), 1e-4);
            Assert.Equal((1 + credibility) / 2, exact.Cdf(level.Upper), 1e-4);
        }
    }

    [Fact]
    public void A_threshold_at_the_end_of_the_interval_gives_its_tail_probability()
    {
        var segment = cohort.Commit([Profile(new("s", "1"), draws.Steps(0.2, (8, 1)))])
            .Open().ReadSamples().Single().Profiles[0].Segments.Single();

        var (lower, upper) = (segment.MeanLower, segment.MeanUpper);
        double Probability(CallSettings settings) => Calls(settings)[0].Probability;
        Assert.Equal(0.975, Probability(new() { Baseline = 0, GainThreshold = lower }), 1e-6);
        Assert.Equal(0.975, Probability(new() { Baseline = 2, LossThreshold = 2 - upper }), 1e-6);
        var around = new CallSettings { Baseline = 1, GainThreshold = upper - 1, LossThreshold = 1 - lower };
        Assert.Equal(0.95, Probability(around), 1e-6);
    }

    [Theory]
    [InlineData("copy-number", 0.6)]
    [InlineData("paper", 1)]
    public void A_call_is_as_probable_as_the_changes_that_it_needs(string preset, double bump)
    {
        // Joined to a neighbour, the bump would be neutral, and each of the two gains would still be one.
        var values = draws.Steps(0.02, (200, 0), (10, 1), (200, 0), (30, 1), (30, 2));
        cohort.Commit([WithExistence(Profile(new("s", "1"), values), 0.7, 0.6, 1, 0.5)])
            .Describe(run => run with { Settings = new Dictionary<string, string> { ["preset"] = preset } });

        Assert.Equal([1, bump, 1, 1, 1], Calls(new CallSettings()).Select(call => Math.Round(call.Probability, 6)));
    }

    [Fact]
    public void The_baseline_weighs_segments_by_points_and_is_always_one_of_their_levels()
    {
        Assert.Equal(3, Baseline.Median([(1, 1), (2, 1), (3, 5)]));
        Assert.Equal(0.1, Baseline.Median([(-1, 4), (0, 0), (0.1, 4)]));
        Assert.Equal(double.NaN, Baseline.Median([]));
    }

    private List<SegmentCall> Calls(CallSettings settings) =>
        [.. cohort.Open().ReadSamples(settings).Single().Profiles.SelectMany(p => p.Segments.Select(p.Call))];
}
