using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;
using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>
/// The tiles in single precision against plain sums, and the passes that use them against dense ones.
/// </summary>
public unsafe class ImprobableTileTests
{
    private static readonly Stretch Starts = new(144, 256), Ends = new(256, 384);

    [Theory]
    [InlineData(1, 0.01, 0)]
    [InlineData(2, 1, 0)]
    [InlineData(5, 0.3, 40)]
    public void A_tile_gives_the_plain_sums_and_means(int layers, double share, double level)
    {
        var options = new InferenceOptions { FavouredBoundaries = [new(150, 2), new(300, 1.5)] };
        var problem = Flat(share, level, options);
        foreach (var kernel in Kernel.All)
        {
            using var arena = new Arena();
            var evidence = problem.Evidence(arena, kernel).Forward;
            var workspace = Filled(arena, layers);

            Assert.True(ImprobableTiles.For(evidence, new GivenMass(1e-3), kernel).TryAdd(Starts, Ends, workspace));
            foreach (var (source, target) in workspace.Transitions)
            {
                kernel.Finish(target.At(0), Ends.Length, means: true);
                for (var j = Ends.From; j < Ends.To; j += 9)
                {
                    int[] starts = [.. Enumerable.Range(Starts.From, Starts.Length)];
                    double[] terms = [.. starts.Select(i => source.Log[i % Tiling.Leaf] + evidence.LogF(i, j))];
                    var logSum = PlainRecursion.LogSum(terms);
                    var mean = starts.Zip(terms, (i, term) => Math.Exp(term - logSum) * Mean(problem, i, j)).Sum();
                    var scale = problem.Evidence(arena, kernel).Channels[0];

                    Assert.Equal(logSum, target.Log[j - Ends.From], 2e-6);
                    Assert.Equal(mean, scale.Centre + scale.Unit * target.Aux[j - Ends.From], 1e-6);
                }
            }
        }
    }

    [Theory]
    [InlineData("probable")]
    [InlineData("focal")]
    [InlineData("step")]
    public void A_tile_that_needs_double_precision_is_left_untouched(string reason)
    {
        var options = new InferenceOptions { FocalEvents = reason == "focal" ? [new(258, 8, 3)] : [] };
        var problem = Flat(1, 0, options, step: reason == "step" ? 5 : 0);
        using var arena = new Arena();
        var evidence = problem.Evidence(arena, Kernel.Best).Forward;
        var workspace = Filled(arena, 2);
        var tiles = ImprobableTiles.For(evidence, new GivenMass(reason == "probable" ? 0.5 : 1e-9), Kernel.Best);

        Assert.False(tiles.TryAdd(Starts, Ends, workspace));
        Assert.False(new Span<double>(workspace.Transitions[0].Target.Sum, Tiling.Leaf).ContainsAnyExcept(0));
    }

    [Fact]
    public void Weak_events_among_waves_have_the_dense_posterior()
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var problem = Scenarios.All["weak events among waves"](2500 + 333 * seed, seed);
            var agreement = Agreement.Of(Run(problem, dense: true), Run(problem, dense: false, KernelNames[seed % 4]));

            Assert.True(agreement is { Holds: true, Probability: < 3e-7, Mean: < 1e-6 }, $"seed {seed}: {agreement}");
        }
    }

    private static JointProblem Flat(double share, double level, InferenceOptions options, double step = 0)
    {
        var values = Signals.Gaussian(1, 500, at => at is > 0.2 and < 0.9 ? level + (at > 0.5 ? step : 0) : 0);
        double[] weights = [.. Signals.Weights(1, 500).Select(weight => weight * share)];
        var model = new GaussianMeanModel(level + 0.3, 0.1, 1.2) { Power = 0.8 };
        return JointProblem.Of(new Problem(values, weights, model, options));
    }

    private static double Mean(JointProblem problem, int start, int end) =>
        problem.Channels[0].LevelOf(start, end).Mean;

    // The sources span far more than a float's range, and some are impossible.
    private static Workspace Filled(Arena arena, int layers)
    {
        var random = new Random(layers);
        var workspace = new Workspace(arena);
        for (var layer = 0; layer < layers; layer++)
        {
            var source = new LayerRow(arena, keepsBest: false);
            for (var i = 0; i < Tiling.Leaf; i++)
            {
                source.Log[i] =
                    i % 7 == 0 ? LogSpace.Impossible : -900 * layer - 150 * Math.Pow(random.NextDouble(), 4);
            }

            workspace.Transitions.Add(new Transition(source, new LayerRow(arena, keepsBest: false)));
        }

        return workspace;
    }

    private sealed class GivenMass(double mass) : SweepRule(new Stretch(1, 9))
    {
        public override bool CarriesMeans => true;

        public override int FirstStart(int end) => 0;

        public override Stretch Prune(int layer, Stretch blocks, double* log) => blocks;

        public override double? Mass(Stretch starts, Stretch ends) => mass;
    }
}
