using static ClusterSegmentation.Inference.Tests.Engine.Engines;

namespace ClusterSegmentation.Inference.Tests.Engine;

public class FastEngineTests
{
    public static TheoryData<string> Names => [.. Scenarios.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Auto_agrees_with_dense(string name)
    {
        var problem = Scenarios.All[name](5000, 1);
        var fast = problem.Solve();
        var agreement = Agreement.Of(Run(problem, dense: true), fast);

        Assert.NotEqual("dense", fast.Engine);
        Assert.True(agreement.Holds, agreement.ToString());
        Assert.InRange(fast.NumericalError, agreement.Probability / 10, 1e-6);
    }

    [Fact]
    public void Auto_agrees_with_dense_on_random_problems()
    {
        for (var seed = 0; seed < 48; seed++)
        {
            var problem = RandomProblems.Draw(seed, 1 + 53 * seed, 3 + seed % 9).With(o => o with { SegmentPosteriors = seed < 24 });
            var agreement = Agreement.Of(Run(problem, dense: true), Run(problem, dense: false, KernelNames[seed % 4]));

            Assert.True(agreement.Holds, $"seed {seed}: {agreement}");
        }
    }

    // These strain the tolerances: criteria by their entropy, and P(K) by a single tile.
    [Theory]
    [InlineData("firm variance", 7000, 148)]
    [InlineData("ceiling too low", 7000, 120)]
    [InlineData("excursion", 6000, 428)]
    public void Hard_draws_stay_well_within_the_promise(string name, int longest, int seed)
    {
        var problem = Scenarios.All[name](new Random(seed).Next(longest / 3, longest), seed);
        var agreement = Agreement.Of(Run(problem, dense: true), problem.Solve());

        Assert.True(agreement is { SameChoices: true, Probability: < 3e-7, Criterion: < 3e-6 }, agreement.ToString());
    }

    [Fact]
    public void The_work_on_a_flat_profile_grows_nearly_in_proportion()
    {
        long Work(int n) => Count(Scenarios.All["flat"](n, 2), dense: false).Evaluations;

        Assert.InRange((double)Work(80_000) / Work(20_000), 4, 4.8);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Helpers_change_no_digit(bool dense)
    {
        var problem = Scenarios.All["correlated waves"](dense ? 3000 : 12_000, 3);
        var asked = 0;
        Posterior alone = Run(problem, dense), helped = Run(problem.With(o => o with { IdleCores = () => ++asked % 4 }), dense);

        Assert.True(asked > 4);
        Assert.Equal(alone.Models, helped.Models);
        Assert.Equal(alone.PosteriorMean.ToArray(), helped.PosteriorMean.ToArray());
        Assert.Equal(alone.ChangeProbability.ToArray(), helped.ChangeProbability.ToArray());
    }

    [Fact]
    public void Every_width_gives_the_same_numbers()
    {
        var problem = Scenarios.All["weak steps"](3000, 4);
        var best = problem.Solve();

        Assert.Equal("low-rank", best.Engine);
        Assert.All(KernelNames, kernel =>
        {
            var other = Run(problem, dense: false, kernel);
            Near(best.ChangeProbability.ToArray(), other.ChangeProbability, 1e-9, kernel);
            Near(best.Models.Select(m => m.Icl).OfType<double>(), other.Models.Select(m => m.Icl).Where(icl => icl is not null), 1e-9, kernel);
        });
    }

    [Fact]
    public void A_cancelled_computation_stops_with_its_helpers()
    {
        using var source = new CancellationTokenSource();
        var asked = 0;
        int Idle()
        {
            if (++asked == 3)
            {
                source.Cancel();
            }

            return 2;
        }

        Assert.Throws<OperationCanceledException>(() =>
            ExactPosterior.Compute(Signals.Gaussian(1, 50_000, _ => 0), [], Scenarios.UnitNoise, new InferenceOptions { IdleCores = Idle }, source.Token));
        Assert.Equal(3, asked);
    }
}
