using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

public class LevelDistributionTests
{
    private static readonly double[] Shapes = [0.3, 2, 59, 61, 1999, 2001, 1e6, 9e8, 2e9, 1e13];

    // The expected values are SciPy's.
    [Theory]
    [InlineData("Student", 1.2, 0, -30, 0.00565403177)]
    [InlineData("Student", 7, 0, 0.3, 0.61355497480)]
    [InlineData("Student", 1999, 0, -3, 0.00136658025)]
    [InlineData("Student", 2001, 0, -3, 0.00136656352)]
    [InlineData("Student", 1e12, 0, 2, 0.97724986805)]
    [InlineData("Normal", 0, 0, 2, 0.97724986805)]
    [InlineData("Gamma", 0.05, 0, 1e-20, 0.10272168653)]
    [InlineData("Gamma", 40, 0, 35, 0.21980955483)]
    [InlineData("Gamma", 1999, 0, 1950, 0.13619801703)]
    [InlineData("Gamma", 2001, 0, 1950, 0.12662839139)]
    [InlineData("Gamma", 4e12, 0, 4000001e6, 0.69146250528)]
    [InlineData("BetaPrime", 0.5, 9, 0.1, 0.80360552772)]
    [InlineData("BetaPrime", 300, 20, 18, 0.75803850073)]
    [InlineData("BetaPrime", 1500, 1e7, 1.53e-4, 0.78172262780)]
    [InlineData("BetaPrime", 3, 5e9, 4e-10, 0.32332358382)]
    [InlineData("BetaPrime", 5e9, 30, 1.5e8, 0.25856992652)]
    [InlineData("BetaPrime", 2500, 9000, 0.27, 0.10591962997)]
    public void The_distribution_function_holds_at_any_shape(string family, double a, double b, double x, double p) =>
        Near(p, new LevelDistribution(Enum.Parse<LevelFamily>(family), 0, 1, a, b).Cdf(x), 3e-7, family);

    [Fact]
    public void Quantiles_invert_the_distribution_function_and_its_tails_are_empty()
    {
        LevelDistribution[] all =
        [
            LevelDistribution.Normal(3, 2),
            .. Shapes.Select(shape => LevelDistribution.Student(-1, 0.1, shape + 1)),
            .. Shapes.Select(shape => LevelDistribution.Gamma(shape, 7)),
            .. Shapes.SelectMany(a => Shapes.Select(b => LevelDistribution.BetaPrime(a, b, 0.2))),
        ];
        foreach (var level in all)
        {
            foreach (var p in new[] { 0, 0.001, 0.3, 0.5, 0.975, 1 })
            {
                Near(p, level.Cdf(level.Quantile(p)), 1e-5, $"{level} at {p}");
            }

            Near(0, level.Cdf(-1e300), 1e-12, $"{level} far below");
            Near(1, level.Cdf(1e300), 1e-12, $"{level} far above");
        }
    }

    [Theory]
    [InlineData(ModelChoice.Gaussian, "Student")]
    [InlineData(ModelChoice.GaussianMean, "Normal")]
    [InlineData(ModelChoice.Poisson, "Gamma")]
    [InlineData(ModelChoice.NegativeBinomial, "BetaPrime")]
    public void Every_segment_has_the_distribution_of_its_interval(ModelChoice model, string family)
    {
        var counts = Signals.Counts(1, 600, place => place < 0.3 ? 100 : place < 0.6 ? 112 : 300);
        var result = Segmenter.Segment(counts, [], ValueKind.Count, new() { Model = model, MinStep = 3 });

        Assert.Equal([true, false], result.Segments.Select(segment => segment.Probability is null));
        Assert.All(result.Segments, segment =>
        {
            Assert.Equal(family, segment.Distribution.Family.ToString());
            Assert.Equal(segment.Level.Mean, segment.Distribution.Mean);
            Near(0.025, segment.Distribution.Cdf(segment.Level.Lower), 1e-6, "lower");
            Near(0.975, segment.Distribution.Cdf(segment.Level.Upper), 1e-6, "upper");
            Assert.Equal(new(segment.FirstIndex, segment.LastIndex, segment.Level, segment.Probability), segment);
        });
    }
}
