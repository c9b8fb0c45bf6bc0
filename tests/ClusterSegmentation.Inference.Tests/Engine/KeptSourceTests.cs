using ClusterSegmentation.Inference.LowRank;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Summaries;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>The mean from the forward pass's equivalent sources, against new ones and against dense tiles.</summary>
public sealed class KeptSourceTests : IDisposable
{
    private const int Points = 8000, K = 7;

    private readonly EngineContext context = new(Kernel.Best, null, default);

    public void Dispose() => context.Dispose();

    // K is more than these need, so a change may lie anywhere and the pass for the mean covers the whole profile.
    [Theory]
    [InlineData("weak events among waves")]
    [InlineData("flat")]
    [InlineData("sparse counts")]
    public void Kept_sources_give_the_dense_mean_without_a_tree_of_boxes(string name)
    {
        var problem = Scenarios.All[name](Points, 3);
        var dense = Mean(problem, fast: false, K);
        var kept = Mean(problem, fast: true, K);

        // The first ceiling's sources lack the upper layers, so they must not be used.
        var refitted = Mean(problem, fast: true, K - 1, K);

        Engines.Near(dense.Levels, kept.Levels, 1e-6, "kept");
        Engines.Near(dense.Levels, refitted.Levels, 3e-6, "refitted");
        Assert.InRange(kept.Uses, 1, 0.9 * refitted.Uses);
    }

    // The first has a channel of one point, and the second a long stretch with none. Weights that reproduce the sums
    // miss their means by 0.09 and 0.001.
    [Theory]
    [InlineData(86, 2102, 5, 3, 5)]
    [InlineData(333, 3831, 7, 1, null)]
    public void Sparse_channels_get_their_own_sources(int seed, int places, int ceiling, int channels, int? k)
    {
        var problem = RandomProblems.DrawJoint(seed, places, ceiling, channels);
        var options = problem.Options with { Segments = k ?? problem.Options.Segments, SegmentPosteriors = false };
        problem = problem with { Options = options };
        var agreement = Agreement.Of(Engines.Run(problem, dense: true), Engines.Run(problem, dense: false));

        Assert.True(agreement.Holds, agreement.ToString());
    }

    // Along a run of equal values the ends show little of how f changes with the mean.
    [Fact]
    public void The_mean_holds_across_runs_of_equal_values()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var problem = RandomProblems.Draw(seed, 1500, K);
            var values = problem.Values.ToArray();
            values.AsSpan(300 + 10 * seed, 700).Fill(values.Order().ElementAt(750));
            problem = problem with { Values = values };

            Engines.Near(Mean(problem, fast: false, K).Levels, Mean(problem, fast: true, K).Levels, 1e-5, $"{seed}");
        }
    }

    private (double[] Levels, int Uses) Mean(Problem problem, bool fast, params int[] ceilings)
    {
        var profile = JointProblem.Of(problem).Evidence(context.Arena, context.Kernel);
        var approximation = new Approximation(profile);
        using var forward = new ForwardPass(profile, context, null, fast ? approximation : null);
        Array.ForEach(ceilings, forward.RaiseCeiling);
        using var given = new GivenK(profile, forward, K, context);
        given.RunBackward();
        var before = approximation.Accepted;
        var levels = given.PosteriorMean(0).ToArray();
        return (levels, approximation.Accepted - before);
    }
}
