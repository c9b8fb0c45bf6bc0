using static ClusterSegmentation.Inference.Tests.Pipeline.Runs;

namespace ClusterSegmentation.Inference.Tests.Pipeline;

/// <summary>Inputs that users of other segmentation tools have reported as trouble.</summary>
public class HardInputTests
{
    private readonly Draws draws = new(1);

    [Theory]
    [InlineData(-20, 3, ValueKind.Log2)]
    [InlineData(-20, 30, ValueKind.Unknown)]
    [InlineData(-28, 30, ValueKind.Log2)]
    [InlineData(-1022, 3, ValueKind.Unknown)]
    [InlineData(-1022, 30, ValueKind.Unknown)]
    [InlineData(-1022, 900, ValueKind.Unknown)]
    public void A_run_at_depth_zero_is_a_floored_deletion(double code, int length, ValueKind kind)
    {
        var values = draws.Steps(0.15, (100, 0), (length, 0), (100, 0), (100, 0.58));
        Array.Fill(values, code, 100, length);

        var result = Segment(values, kind: kind);

        AssertNear([101, 101 + length, 201 + length], result, 1);
        Assert.Equal(length, result.Segments[1].LastIndex - result.Segments[1].FirstIndex + 1);
        Assert.InRange(result.Segments[1].Level.Mean, -13.5, -7);
        Assert.Equal(length, result.FlooredPoints);
        Assert.InRange(result.NoiseSd, 0.13, 0.17);
    }

    [Fact]
    public void A_deep_loss_beside_a_code_is_kept_when_the_values_are_times_ten()
    {
        var values = draws.Steps(0.1, (100, 0), (20, -5), (20, -1022), (100, 0));

        Assert.All(new[] { 1, 10 }, factor => Assert.Equal([101, 121, 141], Segment([.. values.Select(v => factor * v)], kind: ValueKind.Log2).Changes()));
    }

    [Fact]
    public void A_deletion_of_mixed_codes_is_one_segment()
    {
        var values = draws.Steps(0.2, (100, 0), (10, -20), (10, -28), (10, -1022), (100, 0));

        Assert.Equal([101, 131], Segment(values, kind: ValueKind.Log2).Changes());
    }

    [Theory]
    [InlineData(5, 0)]
    [InlineData(5, -1000)]
    [InlineData(0, 0)]
    public void Deep_levels_of_an_unknown_scale_are_not_floored(double sd, double shift)
    {
        var result = Segment(draws.Steps(sd, (200, shift + 1000), (50, shift + 500), (50, shift), (200, shift + 1000)));

        Assert.Equal([201, 251, 301], result.Changes());
        Assert.Equal(shift, result.Segments[2].Level.Mean, 5.0);
    }

    [Theory]
    [InlineData(2, 200)]
    [InlineData(6, 200)]
    [InlineData(1000, 200)]
    [InlineData(3, 10_000)]
    public void Three_extreme_points_in_a_row_survive_at_their_height(double height, int flank)
    {
        var result = Segment(draws.Steps(0.15, (flank, 0), (3, height), (flank, 0)));

        Assert.Equal([flank + 1, flank + 4], result.Changes());
        Assert.Equal(height, result.Segments[1].Level.Mean, 0.3 + (0.02 * height));
    }

    [Fact]
    public void Three_high_points_are_an_event_unless_such_outliers_are_common()
    {
        var values = draws.Steps(0.1, (2000, 0));
        Array.Fill(values, 0.5, 1010, 3);
        Assert.Equal([1011, 1014], Segment(values).Changes());

        for (var i = 25; i < values.Length; i += 50)
        {
            values[i] = 0.7;
        }

        Assert.Empty(Segment(values).Changes());
        Array.Fill(values, 3, 1010, 3);
        Assert.Equal([1011, 1014], Segment(values).Changes());
    }

    [Fact]
    public void An_amplicon_does_not_hide_a_one_copy_loss()
    {
        AssertNear([201, 206, 401], Segment(draws.Steps(0.2, (200, 0), (5, 7), (195, 0), (100, -0.6))), 2);
    }

    [Theory]
    [InlineData(10, 0)]
    [InlineData(1, 5)]
    [InlineData(1, -100)]
    [InlineData(1e-6, 0)]
    [InlineData(1e4, 1e9)]
    public void Scaling_and_shifting_change_nothing(double factor, double shift)
    {
        double[] values = [.. draws.Steps(0, (120, 0), (40, -1), (30, -5), (200, 0), (6, 2), (90, 0.4)).Select(v => v + (0.1 * draws.StudentT4()))];

        var (plain, moved) = (Segment(values), Segment([.. values.Select(v => (factor * v) + shift)]));

        Assert.Equal(5, plain.ChangePoints.Count);
        Assert.Equal(plain.ChangePoints.Select(c => (c.Index, c.Interval.FirstIndex, c.Interval.LastIndex)), moved.ChangePoints.Select(c => (c.Index, c.Interval.FirstIndex, c.Interval.LastIndex)));
        Assert.Equal(1, moved.NoiseSd / plain.NoiseSd / factor, 1e-6);
    }

    [Theory]
    [InlineData(0, ValueKind.Unknown)]
    [InlineData(0.1, ValueKind.Log2)]
    [InlineData(-1022, ValueKind.Log2)]
    [InlineData(1e12, ValueKind.Unknown)]
    [InlineData(0, ValueKind.Linear)]
    [InlineData(3, ValueKind.Linear)]
    [InlineData(0, ValueKind.Count)]
    [InlineData(40, ValueKind.Count)]
    public void Constant_values_are_one_segment(double value, ValueKind kind)
    {
        foreach (var settings in new[] { new(), Paper })
        {
            var result = Segment([.. Enumerable.Repeat(value, 500)], settings, kind);

            Assert.Single(result.Segments);
            AssertFinite(result);
        }
    }

    [Fact]
    public void Long_runs_of_ties_are_one_segment()
    {
        double[] filled = [.. draws.Steps(0.2, (100, 0)), .. new double[400], .. draws.Steps(0.2, (100, 0))];
        double[] rounded = [.. draws.Steps(0.03, (600, 0)).Select(v => Math.Round(v, 1))];
        double[] almostConstant = [.. new double[300], -1, .. new double[300]];

        foreach (var result in new[] { filled, rounded, almostConstant }.Select(values => Segment(values)))
        {
            Assert.Single(result.Segments);
            AssertFinite(result);
        }

        Assert.InRange(Segment(filled).NoiseSd, 0.17, 0.23);
    }

    [Theory]
    [InlineData(0.03, 10, 5, 30)]
    [InlineData(0.03, 10, 10, 20)]
    [InlineData(0.05, 4, 4, 4)]
    [InlineData(0.15, 15, 15, 15)]
    public void Steps_in_a_short_profile_are_not_taken_for_waves(double sd, int before, int length, int after)
    {
        Assert.Equal([before + 1, before + length + 1], Segment(draws.Steps(sd, (before, 0), (length, -1), (after, 0))).Changes());
    }

    [Fact]
    public void A_shattered_chromosome_keeps_its_steps()
    {
        var result = Segment(draws.Steps(0.15, [.. Enumerable.Range(0, 60).Select(i => (10, i % 2 * 1.0))]));

        AssertNear([.. Enumerable.Range(1, 59).Select(i => (10 * i) + 1)], result, 1);
    }

    [Fact]
    public void Losing_the_shortest_pieces_of_a_shattered_chromosome_does_not_lose_the_rest()
    {
        int[] lengths = [30, 4, 5, 4, 25, 5, 4, 20, 4, 4, 30, 25];
        var shattered = draws.Steps(0.1, [.. Enumerable.Range(0, 60).Select(i => (lengths[i % 12], i % 2 * 0.4))]);

        var result = SegmentSample(ValueKind.Log2, shattered, draws.Steps(0.1, (10_000, 0)))[0];

        Assert.InRange(result.Segments.Count, 20, 60);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void A_loss_that_is_noisier_than_the_rest_is_one_segment(double factor)
    {
        double[] values = [.. draws.Steps(0.1, (1000, 0)), .. draws.Steps(0.1 * factor, (200, -3)), .. draws.Steps(0.1, (1000, 0))];

        Assert.Equal([1001, 1201], Segment(values).Changes());
    }

    [Fact]
    public void Steps_without_noise_are_found()
    {
        Assert.Equal([51, 81], Segment(draws.Steps(0, (50, 0), (30, 1), (70, -0.5))).Changes());
    }

    [Fact]
    public void No_points_is_a_failure_that_says_so()
    {
        Assert.Contains("no usable points", Assert.Throws<ProfileException>(() => Segment([])).Message);
    }

    [Theory]
    [InlineData(ValueKind.Log2)]
    [InlineData(ValueKind.Linear)]
    [InlineData(ValueKind.Count)]
    public void One_point_is_one_segment_and_a_few_give_a_valid_result(ValueKind kind)
    {
        double[] values = [2, 40, 0, 0, 7, 7, 900, 1, 3];
        Assert.Single(Segment(values[..1], kind: kind).Segments);
        for (var n = 1; n <= values.Length; n++)
        {
            foreach (var settings in new[] { new(), Paper })
            {
                var result = Segment(values[..n], settings, kind);

                AssertFinite(result);
                Assert.Equal(n, result.Segments.Sum(s => s.LastIndex - s.FirstIndex + 1));
            }
        }
    }

    [Fact]
    public void A_very_noisy_sample_gets_a_result_and_a_warning()
    {
        var noisy = Segment(draws.Steps(1.5, (500, 0)));

        Assert.InRange(noisy.NoiseSd, 1.35, 1.65);
        Assert.Contains(noisy.Warnings, w => w.Contains("very noisy"));
        Assert.Empty(Segment(draws.Steps(0.2, (500, 0))).Warnings);
    }

    [Fact]
    public void The_same_input_gives_the_same_result_and_is_left_untouched()
    {
        var values = draws.Steps(0.2, (300, 0), (1, 9), (20, -20), (300, 0.5));
        var copy = values.ToArray();

        var (first, second) = (Segment(values), Segment(values));

        Assert.Equal(copy, values);
        Assert.Equal(first.Segments, second.Segments);
        Assert.Equal(first.Posterior.ChangeProbability.ToArray(), second.Posterior.ChangeProbability.ToArray());
    }

    [Fact]
    public void Raw_counts_get_a_dispersion_and_a_warning_about_gc_bias()
    {
        double[] counts = [.. draws.Steps(0, (600, 100), (300, 150), (20, 0), (600, 100)).Select(mean => draws.Count(mean, 30))];

        var result = Segment(counts, kind: ValueKind.Count);

        Assert.Equal(("negative-binomial", "count"), (result.Model, result.Scale));
        Assert.InRange(result.Hyperparameters["dispersion"], 24, 37);
        AssertNear([601, 901, 921], result, 4);
        Assert.Equal(150, result.Segments[1].Level.Mean, 6.0);
        Assert.Contains(result.Warnings, w => w.Contains("GC bias"));
    }
}
