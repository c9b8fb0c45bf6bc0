using static ClusterSegmentation.Inference.Tests.Pipeline.Runs;

namespace ClusterSegmentation.Inference.Tests.Pipeline;

public class CountTests
{
    private readonly Draws draws = new(3);

    [Theory]
    [InlineData(2, 0.5)]
    [InlineData(30, 0.5)]
    [InlineData(10, 5)]
    [InlineData(300, 50)]
    public void Dispersion_is_recovered_across_steps_and_outliers(double mean, double dispersion)
    {
        double[] counts = [.. Enumerable.Range(0, 6000).Select(i => draws.Count(i % 500 == 250 ? 30 * mean : i / 1000 % 2 == 0 ? mean : 3 * mean, dispersion))];

        Assert.Equal(1, NegativeBinomialModel.Family.Dispersion(counts, Runs.Hyper()) / dispersion, 0.15);
    }

    [Theory]
    [InlineData(0.05, null)]
    [InlineData(1, null)]
    [InlineData(500, null)]
    [InlineData(3, 0.5)]
    [InlineData(50, 2.0)]
    [InlineData(200, 40.0)]
    public void Flat_counts_are_one_segment_at_their_mean(double mean, double? dispersion)
    {
        for (var trial = 0; trial < 10; trial++)
        {
            double[] counts = [.. Enumerable.Range(0, 500).Select(_ => draws.Count(mean, dispersion))];

            Assert.Equal(1, Assert.Single(Segment(counts, kind: ValueKind.Count).Segments).Level.Mean / counts.Average(), 0.06);
        }
    }

    [Fact]
    public void A_weakly_covered_stretch_among_zeros_is_found()
    {
        double[] counts = [.. draws.Steps(0, (1000, 0), (500, 0.2), (1000, 0)).Select(mean => draws.Count(mean))];

        AssertNear([1001, 1501], Segment(counts, kind: ValueKind.Count), 25);
    }

    [Fact]
    public void A_bursty_gene_is_one_segment_and_lone_reads_around_it_are_none()
    {
        double[] counts = [.. draws.Steps(0, (1000, 0), (600, 8), (1000, 0)).Select(mean => draws.Count(mean, 0.5))];
        (counts[400], counts[2100]) = (1, 2);

        AssertNear([1001, 1601], Segment(counts, kind: ValueKind.Count), 5);
    }

    [Fact]
    public void A_lone_high_count_is_clipped_and_an_amplicon_is_not()
    {
        var means = draws.Steps(0, (200, 40), (1, 120), (200, 40), (3, 2000), (200, 40));
        double[] counts = [.. means.Select(mean => draws.Count(mean, 100))];

        var result = Segment(counts, kind: ValueKind.Count);

        Assert.Equal([402, 405], result.Changes());
        Assert.Equal(40, result.Segments[0].Level.Mean, 1.5);
        Assert.Equal(2000, result.Segments[1].Level.Mean, 400.0);
    }

    [Fact]
    public void Weighted_counts_are_poisson_rates_with_the_overdispersion_discounted()
    {
        double[] exposures = [.. Enumerable.Range(0, 1000).Select(i => 1.0 + (i / 50 % 3))];
        double[] counts = [.. exposures.Select((w, i) => draws.Count(w * (i < 600 ? 50 : 100), 20))];

        var result = Segment(counts, kind: ValueKind.Count, weights: exposures);

        Assert.Equal("poisson", result.Model);
        AssertNear([601], result, 2);
        Assert.InRange(result.VarianceRatio, 4, 10);
        Assert.Equal(50, result.Segments[0].Level.Mean, 2.0);
    }
}
