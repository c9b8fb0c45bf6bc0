using ClusterSegmentation.Inference.LowRank;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;
using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

public class CeilingTests
{
    [Theory]
    [InlineData(3, 0.8, 1)]
    [InlineData(5, 1, 10)]
    [InlineData(20, 1, 10)]
    public void Sixty_short_segments_are_found_whatever_is_best_among_the_first_ten(
        double step, double sd, int bestOfTen)
    {
        var values = Signals.Gaussian(1, 600, place => (int)(60 * place + 1e-9) % 2 * step, _ => sd);

        Assert.Equal(bestOfTen, Scenarios.Of(values, 10).Solve().SelectedK);
        var found = Scenarios.Of(values, null).Solve();
        Assert.Equal(60, found.SelectedK);
        Assert.Empty(found.Warnings);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_ceiling_that_grew_gives_the_result_of_that_ceiling_given(bool dense)
    {
        // This prior asks for many more segments than the data suggest.
        var problem = Scenarios.Of(Signals.Gaussian(1, 2500, Signals.Steps(1, 3, 1)), null).With(
            o => o with { Criterion = Criterion.Bic, PoissonKMean = 300 });
        var grown = Run(problem, dense);
        var agreement = Agreement.Of(
            Run(problem.With(o => o with { MaxSegments = grown.MaxSegments }), dense: true), grown);

        Assert.InRange(grown.SelectedK, 12, grown.MaxSegments - 3);
        Assert.True(agreement.Holds, agreement.ToString());
    }

    [Fact]
    public void Raising_the_ceiling_keeps_the_lower_layers_and_skips_where_the_top_one_is_dead()
    {
        var values = Signals.Gaussian(1, 20_000, Signals.Steps(1, 40, 2));
        using var context = new EngineContext(Kernel.Best, null, default);
        var profile = JointProblem.Of(Scenarios.Of(values, null)).Evidence(context.Arena, Kernel.Best);
        using var pass = new ForwardPass(profile, context, new Pruning(-8, 60, 60), new Approximation(profile));
        pass.RaiseCeiling(42);
        var (work, logZ) = (context.Evaluations, pass.LogZ(40));
        pass.RaiseCeiling(48);

        Assert.Equal(logZ, pass.LogZ(40));
        Assert.InRange(pass.LogZ(43) - pass.LogZ(42), 0, 10);
        Assert.InRange(context.Evaluations - work, 1, 0.7 * work);
    }

    [Fact]
    public void Reaching_the_cap_gives_a_warning()
    {
        var values = Enumerable.Range(0, 2400).Select(i => i / 2 % 2 * 100.0).ToArray();
        var capped = ExactPosterior.Compute(values, [], new GaussianMeanModel(50, 0.001, 1));

        Assert.Equal(1000, capped.MaxSegments);
        Assert.Contains("--max-segments", Assert.Single(capped.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void More_segments_than_points_are_capped_with_a_warning()
    {
        var capped = Scenarios.Of([1, 2, 3], null).With(o => o with { Segments = 9 }).Solve();

        Assert.Equal(3, capped.SelectedK);
        Assert.Contains("--segments 9", Assert.Single(capped.Warnings), StringComparison.Ordinal);
    }
}
