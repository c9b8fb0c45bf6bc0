using ClusterSegmentation.Inference.Learning;

namespace ClusterSegmentation.Inference.Tests.Pipeline;

public class RunningSumsTests
{
    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void The_best_split_is_the_first_with_the_largest_contrast(int seed, bool weighted)
    {
        var settings = new SegmenterSettings();
        double[] values = [.. Signals.Gaussian(seed, 50, place => place < 0.4 ? 0 : 1), .. new double[20]];
        var weights = weighted ? Signals.Weights(seed, values.Length) : [];
        var scaled = ScaledProfile.Of(new ProfileValues(values, weights, ValueKind.Unknown), settings);
        var noise = PointNoise.Measure([scaled], settings);
        var sums = new RunningSums(new PreparedProfile(scaled, noise, settings), noise);

        for (var start = 0; start < values.Length; start++)
        {
            for (var end = start + 2; end <= values.Length; end++)
            {
                var expected = Enumerable.Range(start + 1, end - start - 1)
                    .Select(middle => (Boundary: middle, Contrast: sums.SquaredContrast(start, middle, end)))
                    .MaxBy(split => split.Contrast);
                Assert.Equal(expected, sums.BestSplit(start, end));
            }
        }
    }
}
