using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.LowRank;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>The fast forward pass against the dense one, state by state.</summary>
public sealed class ForwardPassTests : IDisposable
{
    private readonly EngineContext context = new(Kernel.Best, null, default);

    public void Dispose() => context.Dispose();

    // Each boundary is the end of a shorter profile, so this checks the criteria of thousands. A check that misses rare
    // ends fails here.
    [Theory]
    [InlineData("correlated waves", 12)]
    [InlineData("weak steps", 40)]
    public void Every_state_is_within_the_promise_though_some_ends_fail_their_check(string name, int ceiling)
    {
        const int Points = 12_000;
        var profile = Prepare(Scenarios.All[name](Points, 5));
        var approximation = new Approximation(profile);
        using ForwardPass dense = new(profile, context, null, null), fast = new(profile, context, null, approximation);
        dense.RaiseCeiling(ceiling);
        fast.RaiseCeiling(ceiling);
        double sumError = 0, entropyError = 0;
        for (var k = 1; k <= ceiling; k++)
        {
            for (var j = k; j <= Points; j++)
            {
                sumError = Math.Max(sumError, Math.Abs(fast.Table.Log(k, j) - dense.Table.Log(k, j)));
                entropyError = Math.Max(entropyError, Math.Abs(fast.Table.Aux(k, j) - dense.Table.Aux(k, j)));
            }
        }

        Assert.InRange(approximation.Repaired, 1, Points / 2);
        Assert.InRange(sumError, 1e-10, 1e-6);
        Assert.InRange(entropyError, 0, 5e-6);
    }

    // The margins are so narrow that the losses can be seen.
    [Theory]
    [InlineData(14, 14)]
    [InlineData(60, 12)]
    [InlineData(200, 5)]
    public void Pruning_loses_no_more_than_its_bound(double margin, double surplusMargin)
    {
        const int Ceiling = 18;
        var seen = 0;
        for (var seed = 0; seed < 12; seed++)
        {
            var profile = Prepare(RandomProblems.Draw(seed, 400, Ceiling));
            using ForwardPass dense = new(profile, context, null, null), pruned = new(
                profile, context, new Pruning(-4, margin, surplusMargin), new Approximation(profile));
            dense.RaiseCeiling(Ceiling);
            pruned.RaiseCeiling(Ceiling / 2);
            pruned.RaiseCeiling(Ceiling);
            for (var k = 1; k <= Ceiling; k++)
            {
                var lost = 1 - Math.Exp(pruned.LogZ(k) - dense.LogZ(k));
                seen += lost > 1e-6 ? 1 : 0;

                Assert.InRange(lost, -1e-6, 1e-6 + Math.Exp(pruned.LogLost(k) - dense.LogZ(k)));
                Assert.True(dense.Table.Log(k, 300) <= pruned.LogUpperBound(k, 300), $"seed {seed}, K {k}");
                Assert.True(dense.Entropy(k) + 1e-5 >= (1 - lost) * pruned.Entropy(k), $"seed {seed}, K {k}");
            }
        }

        Assert.True(seen > 20, $"{seen}");
    }

    private ProfileEvidence Prepare(Problem problem) =>
        JointProblem.Of(problem).Evidence(context.Arena, context.Kernel);
}
