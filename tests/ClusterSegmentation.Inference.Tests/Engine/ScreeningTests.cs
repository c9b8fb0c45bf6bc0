using ClusterSegmentation.Inference.LowRank;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;
using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>Far fields in which the leaves that add next to nothing are skipped.</summary>
public class ScreeningTests
{
    [Theory]
    [InlineData(20, 1, 0, 0)]
    [InlineData(20, 1, 0, 0.02)]
    [InlineData(20, 3, 1, 0)]
    [InlineData(20, 3, 0.12, 0.002)]
    [InlineData(12, 2, 0.1, 0)]
    [InlineData(40, 3, 0.08, 0)]
    public void Skipping_leaves_moves_no_result(int channels, int segments, double step, double waves)
    {
        var problem = Samples(4000, channels, segments, step, waves);

        var agreement = Agreement.Of(Run(problem, dense: true), Run(problem, dense: false));

        Assert.True(
            agreement is { SameChoices: true, Probability: < 1e-7, Criterion: < 1e-6, Mean: < 1e-6 }, $"{agreement}");
    }

    [Fact]
    public void Any_model_prior_and_width_can_be_screened()
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var problem = Samples(1800, channels: 16, segments: 1 + seed % 3, step: 0.2, waves: 0);
            var drawn = RandomProblems.DrawJoint(seed, problem.Places, ceiling: 5, channels: 1);
            var options = drawn.Options with
            {
                SegmentPosteriors = false,
                FocalEvents = [new(900, 30, 40)],
                FavouredBoundaries = [new(399, 60), new(1290, 30)],
            };
            problem = new JointProblem([.. problem.Channels, .. drawn.Channels], problem.Places, options);

            var agreement = Agreement.Of(Run(problem, dense: true), Run(problem, dense: false, KernelNames[seed % 4]));

            Assert.True(agreement.Holds, $"seed {seed}: {agreement}");
        }
    }

    [Fact]
    public void A_ceiling_raised_in_steps_gives_the_sums_of_the_dense_pass()
    {
        using var context = new EngineContext(Kernel.Best, () => 1, default);
        var problem = Samples(3000, channels: 20, segments: 2, step: 0.5, waves: 0);
        var profile = problem.Evidence(context.Arena, context.Kernel);
        using var dense = new ForwardPass(profile, context, null, null);
        using var screened = new ForwardPass(profile, context, new Pruning(-8, 200, 150), new Approximation(profile));

        dense.RaiseCeiling(5);
        screened.RaiseCeiling(2);
        screened.RaiseCeiling(5);

        for (var k = 2; k <= 5; k++)
        {
            Assert.Equal(dense.LogZ(k), screened.LogZ(k), 1e-7);
            Assert.Equal(dense.Entropy(k), screened.Entropy(k), 1e-6);
        }
    }

    [Fact]
    public void The_work_on_a_flat_profile_grows_nearly_in_proportion()
    {
        long Work(int n) => Count(Samples(n, channels: 20, segments: 1, step: 0, waves: 0), dense: false).Evaluations;

        Assert.InRange((double)Work(32_000) / Work(8000), 3, 6);
    }

    // Under a band, the starts before the last strong change are screened, and the rest have low rank.
    [Theory]
    [InlineData(1, 1.3)]
    [InlineData(2, 0.9)]
    public void Skipping_starts_behind_a_change_saves_work_and_moves_no_sum(int channels, double step)
    {
        const int Ceiling = 12;
        using var context = new EngineContext(Kernel.Best, null, default);
        var profile = Samples(8000, channels, segments: 9, step, waves: 0).Evidence(context.Arena, context.Kernel);
        var pruning = new Pruning(-7, 20_000, 150);
        using ForwardPass dense = new(profile, context, null, null);
        using ForwardPass whole = new(profile, context, pruning, new(profile));
        using ForwardPass screened = new(profile, context, pruning with { Band = new(Ceiling, 0) }, new(profile));
        long Work(ForwardPass pass)
        {
            var before = context.Evaluations;
            pass.RaiseCeiling(Ceiling);
            return context.Evaluations - before;
        }

        dense.RaiseCeiling(Ceiling);

        Assert.InRange(Work(screened), 0, 0.85 * Work(whole));
        for (var k = 1; k <= Ceiling; k++)
        {
            Assert.Equal(dense.LogZ(k), screened.LogZ(k), 1e-6);
            Assert.Equal(dense.Entropy(k), screened.Entropy(k), 5e-6);
        }
    }

    // As the default preset states them: a known variance, and shares that fall among waves. A tenth are missing.
    private static JointProblem Samples(int n, int channels, int segments, double step, double waves)
    {
        Channel Known(Channel channel, int number) => channel with
        {
            Model = new GaussianMeanModel(0.1, 0.1, 1.7),
            Weights = Signals.Weights(number, channel.Values.Length),
            Shares = channel.Places.Select(place => 1 / (1 + waves * Math.Min(place, n - place))).ToArray(),
        };

        var problem = JointProblem.Samples(1, n, channels, segments, step, density: 0.9);
        return problem with { Channels = [.. problem.Channels.Select(Known)] };
    }
}
