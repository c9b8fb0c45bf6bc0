using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>Profiles of several channels, and of sparse ones.</summary>
public class ChannelTests
{
    [Fact]
    public void Channels_match_enumeration_even_where_a_segment_has_no_point()
    {
        var emptySegments = 0;
        for (var seed = 0; seed < 144; seed++)
        {
            var n = 1 + seed % 12;
            var problem = RandomProblems.DrawJoint(seed, n, n, channels: seed % 13 == 0 ? 20 : 1 + seed % 5);
            var actual = Run(problem, dense: true, KernelNames[seed / 12 % 4]);
            emptySegments += actual.Channels.Count(channel => channel.Points.Contains(0) && channel.Points.Sum() > 0);

            Expected.ByEnumeration(problem, actual.Posterior.SelectedK).Check(problem, actual, 1e-8);
            AssertAgree(actual, Run(problem, dense: false), $"seed {seed}");
        }

        Assert.InRange(emptySegments, 50, int.MaxValue);
    }

    [Theory]
    [InlineData(17)]
    [InlineData(127)]
    [InlineData(128)]
    [InlineData(270)]
    public void Channels_match_the_plain_recursion_across_tile_edges(int n)
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var problem = RandomProblems.DrawJoint(1000 * n + seed, n, ceiling: 6, channels: 1 + seed % 3);
            var actual = Run(problem, dense: true, KernelNames[seed % 4]);

            Expected.ByRecursion(problem, actual.Posterior.SelectedK).Check(problem, actual, 2e-7);
        }
    }

    [Theory]
    [InlineData(2, 1, 1, 0, "low-rank")]
    [InlineData(2, 0.15, 6, 0.3, "low-rank")]
    [InlineData(5, 1, 4, 0.15, null)]
    [InlineData(5, 0.9, 12, 1, null)]
    [InlineData(20, 1, 1, 0, null)]
    [InlineData(20, 0.9, 6, 0.3, null)]
    public void The_fast_engine_agrees_with_the_dense_one_on_samples(
        int channels, double density, int segments, double step, string? engine)
    {
        var problem = JointProblem.Samples(1, channels < 20 ? 6000 : 2500, channels, segments, step, density);
        var fast = problem.Solve();

        Assert.NotEqual("dense", fast.Posterior.Engine);
        Assert.Equal(engine ?? fast.Posterior.Engine, fast.Posterior.Engine);
        AssertAgree(Run(problem, dense: true), fast, "samples");
    }

    [Fact]
    public void The_fast_engine_agrees_with_the_dense_one_on_random_channels()
    {
        for (var seed = 0; seed < 24; seed++)
        {
            var problem = RandomProblems.DrawJoint(seed, 100 + 100 * seed, 3 + seed % 7, channels: 1 + seed % 3);
            problem = problem with { Options = problem.Options with { SegmentPosteriors = seed < 6 } };

            AssertAgree(Run(problem, dense: true), Run(problem, dense: false, KernelNames[seed % 4]), $"seed {seed}");
        }
    }

    [Fact]
    public unsafe void Tiles_give_the_values_of_single_segments_in_both_directions()
    {
        const int Places = 400, Columns = 48;
        int[] listed = [.. Enumerable.Range(0, Columns).Select(j => 200 + j * 37 % 200)];
        for (var seed = 0; seed < 16; seed++)
        {
            using var arena = new Arena();
            var problem = RandomProblems.DrawJoint(seed, Places, ceiling: 1, channels: 4);
            problem = problem with { Channels = [.. problem.Channels.Where(channel => !channel.Values.IsEmpty)] };
            var profile = problem.Evidence(arena, Kernel.All[seed % 4]);
            var evidence = profile.Forward;
            var tile = arena.Take(Tiling.Leaf * Tiling.Stride);
            fixed (int* list = listed)
            {
                var room = arena.Take(evidence.GatherRoom);
                var ends = seed < 8 ? evidence.Gather(list, Columns, room) : new Ends(200, Columns);
                evidence.LogF(new Starts(0, Tiling.Leaf), ends, tile);
                for (var entry = 0; entry < Tiling.Leaf * Columns; entry++)
                {
                    var (i, j) = Math.DivRem(entry, Columns);
                    var mirrored = profile.Backward.LogF(evidence.Grid.Mirror(ends[j]), evidence.Grid.Mirror(i));
                    Assert.Equal(evidence.LogF(i, ends[j]), mirrored);
                    Assert.Equal(mirrored, tile[i * Tiling.Stride + j], 1e-11 * (100 + Math.Abs(mirrored)));
                }
            }
        }
    }

    [Fact]
    public void The_sum_of_best_fits_bounds_every_extension_and_is_0_with_no_point()
    {
        const int Places = 40;
        for (var seed = 0; seed < 30; seed++)
        {
            using var arena = new Arena();
            var problem = RandomProblems.DrawJoint(seed, Places, ceiling: 1, channels: 1 + seed % 3);
            problem = problem with { Channels = [.. problem.Channels.Where(channel => !channel.Values.IsEmpty)] };
            var evidence = problem.Evidence(arena, Kernel.Best).Forward;
            for (var start = 0; start < Places; start++)
            {
                for (var anchor = start + 1; anchor < Places; anchor++)
                {
                    var gain = Enumerable.Range(anchor + 1, Places - anchor)
                        .Max(end => evidence.LogF(start, end) - evidence.LogF(anchor, end));
                    var empty = problem.Channels.All(c => c.Places?.Any(p => p >= start && p < anchor) == false);
                    Assert.InRange(evidence.BestFit(start, anchor), gain - 1e-8, empty ? 0 : double.PositiveInfinity);
                }
            }
        }
    }

    // Beside the first weights, the last round away in the running sums.
    [Fact]
    public void A_run_of_no_weight_has_a_bound_and_does_not_hide_the_best_path()
    {
        var values = Signals.Gaussian(1, 1200, place => place < 0.25 ? 0 : 3);
        double[] weights = [.. values.Select((_, i) => i is >= 500 and < 900 ? 1e-25 : 1)];
        SegmentModel[] models = [new GaussianMeanModel(0, 0.1, 1), Scenarios.UnitNoise, new PoissonModel(1, 1)];
        foreach (var model in models)
        {
            double[] points = [.. values.Select((y, i) => model is PoissonModel ? Math.Round(y * y * weights[i]) : y)];
            var problem = JointProblem.Of(new Problem(points, weights, model, new() { SegmentPosteriors = true }));
            using var arena = new Arena();

            Assert.InRange(problem.Evidence(arena, Kernel.Best).Forward.BestFit(600, 700), 0, double.PositiveInfinity);
            AssertAgree(Run(problem, dense: true), problem.Solve(), $"{model}");
        }
    }

    [Fact]
    public void Channels_that_do_not_fit_the_grid_or_their_model_are_refused()
    {
        double[] two = [1, 2];
        var full = new Channel(Scenarios.UnitNoise, two, default);
        var meanless = new Channel(new NegativeBinomialModel(0.9, 1, 5), two, default);
        string Refusal<T>(int places, params Channel[] channels)
            where T : Exception => Assert.Throws<T>(() => ExactPosterior.Compute(channels, places, new())).Message;

        Assert.Contains("2 values for 3 places", Refusal<ArgumentException>(3, full));
        Assert.Contains("2 values for 1 places", Refusal<ArgumentException>(3, full with { Places = [0] }));
        Assert.Contains("Point 2 has the place 0", Refusal<ArgumentException>(3, full with { Places = [1, 0] }));
        Assert.Contains("Point 2 has the place 3", Refusal<ArgumentException>(3, full with { Places = [1, 3] }));
        Assert.Contains("no usable points", Refusal<ProfileException>(3));
        Assert.Contains("limit of 50,000,000", Refusal<ProfileException>(2_000_000, [.. Enumerable.Repeat(full, 26)]));
        Assert.Matches("^Channel 2: .*no mean", Refusal<ProfileException>(2, full, meanless with { Places = [0, 0] }));
    }

    private static void AssertAgree(JointPosterior dense, JointPosterior fast, string what)
    {
        var agreement = Agreement.Of(dense, fast);
        Assert.True(agreement.Holds, $"{what}: {agreement}");
    }
}
