using CsCheck;

namespace ClusterSegmentation.Inference.Tests.Pipeline;

public class RobustTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    [Fact]
    public void Selection_agrees_with_sorting()
    {
        Gen.OneOf(Gen.Double[-9, 9].Array[1, 300], Gen.Int[-2, 2].Select(i => (double)i).Array[1, 300])
            .Sample(values => Assert.Equal(SortedMedian(values), Robust.Median(values)), seed: Seed, iter: 500, threads: 1);
    }

    [Fact]
    public void The_median_of_five_is_right_for_every_order_and_tie()
    {
        for (var code = 0; code < 3125; code++)
        {
            double[] v = [code % 5, code / 5 % 5, code / 25 % 5, code / 125 % 5, code / 625];
            Assert.Equal(SortedMedian(v), Robust.MedianOf5(v[0], v[1], v[2], v[3], v[4]));
        }
    }

    [Fact]
    public void The_noise_estimate_is_unbiased_across_steps()
    {
        Assert.Equal(0.3, Noise.Sd([(new Draws(4).Steps(0.3, (20_000, 0), (5, 50), (20_000, -4)), default)]), 0.004);
    }

    private static double SortedMedian(double[] values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
