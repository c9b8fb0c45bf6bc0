using static ClusterSegmentation.Inference.Tests.Pipeline.Runs;

namespace ClusterSegmentation.Inference.Tests.Pipeline;

/// <summary>One or two points: when they are an event, and how little they can say.</summary>
public class LoneEventTests
{
    private const double Empty = double.NegativeInfinity;

    private readonly Draws draws = new(4);

    [Fact]
    public void A_lone_bin_takes_the_noise_of_its_sample()
    {
        double[] other =
        [
            0.095, 0.268, 0.256, 0.608, -0.052, 0.192, -0.069, 0.234, 0.072, -0.111, -0.293, -0.153, 0.099, 0.407,
            0.233, -0.26, -0.083, 0.046, 0.003, 0.048, 0.223, 0.078, -0.15, -0.461, -0.066, -0.403, -0.026, 0.091,
            -0.325, -0.029, -0.082, 0.477, 0.112, -0.475, 0.105, 0.097, -0.059, -0.103, 0.139, 0.153,
        ];

        var lone = SegmentSample(ValueKind.Log2, other, [-0.27])[1];

        var level = Assert.Single(lone.Segments).Level;
        Assert.InRange(lone.NoiseSd, 0.2, 0.3);
        Assert.InRange(level.Upper - level.Lower, 0.8, 1.4);
        Assert.InRange(0, level.Lower, level.Upper);
    }

    [Fact]
    public void A_sample_of_one_bin_has_a_wide_interval()
    {
        var level = Segment([-0.27], kind: ValueKind.Log2).Segments[0].Level;

        Assert.InRange(level.Upper - level.Lower, 1.5, 3);
    }

    [Fact]
    public void Two_bins_at_depth_zero_are_a_deep_loss()
    {
        double[] values =
        [
            0.013, 0.025, 0.026, 0.075, 0.056, -0.126, 0.07, -0.092, 0.031, 0.017, -0.126, 0.001, -0.021, -0.055,
            0.164, 0.013, -0.03, 0.141, -0.003, -0.011, -28.0, -28.0, 0.081, 0.155, -0.083, 0.085, 0.114, 0.058, 0.0,
            -0.134, 0.015, -0.045, -0.142, 0.049, -0.01, -0.019, 0.16, -0.044, -0.169, -0.181,
        ];

        var result = Segment(values, kind: ValueKind.Log2, weights: Array.ConvertAll(values, _ => 0.9));

        Assert.Equal([21, 23], result.Changes());
        Assert.InRange(result.Segments[1].Level.Upper, -13, -7);
        Assert.All(result.ChangePoints, change => Assert.InRange(change.Existence, 0.999, 1));
    }

    [Fact]
    public void Minus_infinity_is_a_deep_loss()
    {
        double[] values =
        [
            0.009, 0.125, -0.093, 0.099, -0.026, -0.026, 0.19, 0.016, -0.004, 0.073, 0.113, -0.003, 0.059, -0.097,
            -0.037, -0.044, -0.133, -0.151, -0.163, -0.024, -0.017, -0.032, 0.007, -0.134, -0.008, 0.024, 0.075,
            -0.085, -0.04, -0.202, Empty, Empty, Empty, Empty, Empty, Empty, Empty, Empty, -0.05, -0.22, -0.142, 0.11,
            -0.22, 0.08, 0.033, -0.031, 0.046, 0.053, 0.105, -0.023, -0.059, -0.06, -0.099, -0.004, -0.079, 0.107,
            -0.187, -0.109, -0.095, -0.209,
        ];

        var result = Segment(values, kind: ValueKind.Log2);

        Assert.Equal([31, 39], result.Changes());
        Assert.Equal(8, result.FlooredPoints);
        Assert.InRange(result.Segments[1].Level.Upper, -13, -7);
        Assert.Contains("--floor", Assert.Throws<ProfileException>(() => Segment(values, Paper)).Message);
    }

    [Theory]
    [InlineData(-20, 0)]
    [InlineData(-28, 150)]
    [InlineData(-1022, 299)]
    [InlineData(Empty, 150)]
    [InlineData(5, 150)]
    public void One_bin_at_depth_zero_or_far_above_is_an_event_and_leaves_the_noise_alone(double value, int place)
    {
        var values = draws.Steps(0.15, (300, 0));
        var clean = Segment(values);
        values[place] = value;

        var result = Segment(values);

        Assert.Equal(new[] { place + 1, place + 2 }.Except([1, 301]), result.Changes());
        Assert.Equal(1, result.NoiseSd / clean.NoiseSd, 0.03);
        Assert.Single(Segment(values, new() { Clip = 2.5 }).Segments);
    }

    [Fact]
    public void A_high_point_is_no_event_in_a_sample_with_outliers_nearly_as_high()
    {
        var values = draws.Steps(0.1, (200, 0), (2, 3), (200, 0));
        var spotted = draws.Steps(0.1, (100, 0), (1, 0.6), (100, 0), (1, 1.5), (100, 0));

        Assert.Equal([201, 203], SegmentSample(ValueKind.Log2, values)[0].Changes());
        Assert.Empty(SegmentSample(ValueKind.Log2, values, spotted)[0].Changes());
    }
}
