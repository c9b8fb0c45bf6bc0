using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

public class DenseEngineTests
{
    public static TheoryData<int> TinyLengths => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(TinyLengths))]
    public void The_engine_and_the_plain_recursion_match_enumeration(int n)
    {
        for (var seed = 0; seed < 24; seed++)
        {
            var problem = JointProblem.Of(RandomProblems.Draw(100 * n + seed, n, seed % 2 == 0 ? n : 1 + seed % 13));
            var actual = Run(problem, dense: true, KernelNames[seed / 2 % 4]);
            var listed = Expected.ByEnumeration(problem, actual.Posterior.SelectedK);
            var plain = Expected.ByRecursion(problem, actual.Posterior.SelectedK);

            listed.Check(problem, actual, 1e-9);
            Near(All(listed), All(plain).ToArray(), 1e-9, "plain recursion");
        }

        static IEnumerable<double> All(Expected e) =>
            [.. e.Bic, .. e.Entropy, .. e.BicM, .. e.Means[0], .. e.Segments.Cast<double>(),
                .. e.Locations.SelectMany(l => l)];
    }

    [Theory]
    [InlineData(15, 15)]
    [InlineData(16, 16)]
    [InlineData(17, 5)]
    [InlineData(31, 31)]
    [InlineData(48, 30)]
    [InlineData(127, 7)]
    [InlineData(128, 7)]
    [InlineData(129, 27)]
    [InlineData(255, 5)]
    [InlineData(256, 5)]
    [InlineData(401, 6)]
    public void The_engine_matches_the_plain_recursion_across_tile_edges(int n, int ceiling)
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var problem = JointProblem.Of(RandomProblems.Draw(1000 * n + seed, n, ceiling));
            var actual = Run(problem, dense: true, KernelNames[seed % 4]);

            // The plain formulas cancel terms as large as the log-likelihood.
            Expected.ByRecursion(problem, actual.Posterior.SelectedK).Check(problem, actual, 2e-7);
        }
    }

    [Fact]
    public void A_K_that_fits_badly_by_a_million_nats_does_not_underflow()
    {
        var values = Signals.Gaussian(1, 300, Signals.Steps(1, 5, 150));
        var problem = Scenarios.Of(values, 7) with { Model = new GaussianMeanModel(0, 1e-4, 1) };
        var actual = Run(problem, dense: true);

        Assert.True(actual.Models[0].Bic - actual.Models[4].Bic > 1e6);
        Near(Expected.ByRecursion(JointProblem.Of(problem), 5).Bic, actual.Models.Select(m => m.Bic), 1e-9, "bic");
        Assert.All(actual.Models, m => Assert.InRange(m.Entropy!.Value, 0, 20));
    }

    [Fact]
    public void Every_point_can_be_a_segment()
    {
        var actual = Scenarios.Of(Signals.Gaussian(1, 300, _ => 0), 300)
            .With(o => o with { Segments = 300, Prior = SegmentationPrior.Homogeneous }).Solve();

        Assert.Equal(Enumerable.Range(2, 299), actual.ChangePoints.Select(c => c.Index));
        Near(0, actual.Models[^1].Entropy, 1e-9, "entropy");
        Near(Enumerable.Repeat(1.0, 300), actual.Segments.Select(s => s.Probability), 1e-9, "segment probability");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(500)]
    [InlineData(5000)]
    public void Constant_input_is_one_segment(int n)
    {
        SegmentModel[] models =
        [
            new GaussianModel(3, 0.1, 4, 0.2),
            new GaussianMeanModel(3, 0.1, 1),
            new PoissonModel(3, 1),
            new NegativeBinomialModel(2, 3, 1),
        ];
        foreach (var model in models)
        {
            var actual = ExactPosterior.Compute(Enumerable.Repeat(3.0, n).ToArray(), [], model);

            Assert.Equal((1, n), (actual.SelectedK, actual.Segments[0].LastIndex));
            Near(Enumerable.Repeat(3.0, n), actual.PosteriorMean, 1e-9, "posterior mean");
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_tie_goes_to_the_earlier_change_point(bool dense)
    {
        var problem = Scenarios.Of([0, 0, 0, 5, 5, 0, 0, 0], 2).With(o => o with { Segments = 2 });

        Assert.Equal(4, Run(problem, dense).ChangePoints[0].Index);
    }
}
