using System.Runtime.Intrinsics;
using ClusterSegmentation.Analysis.Purity;
using MathNet.Numerics;

namespace ClusterSegmentation.Analysis.Tests.Purity;

/// <summary>Each short cut of the fit beside a plain sum.</summary>
public sealed class PlainLikelihoodTests
{
    [Fact]
    public void Each_history_leads_to_some_state()
    {
        var totals = StatePrior.TwoCopies.Totals;
        Func<TotalPrior, Vector256<float>>[] kinds =
            [t => t.Unchanged, t => t.Early, t => t.UnchangedIfDoubled, t => t.EarlyIfDoubled, t => t.Late];

        Assert.All(kinds, kind => Assert.InRange(totals.Sum(total => Vector256.Sum(kind(total))), 0.95, 1.0001));
        Assert.InRange(StatePrior.TwoCopies.Mixtures.SelectMany(m => m).Sum(m => m.Up + m.Down), 0.95, 1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_state_has_a_density_that_integrates_to_one(bool hasAlleles)
    {
        const double Step = 0.001;
        var lattice = new Lattice(0.7, StatePrior.TwoCopies);
        var exact = TumourFitTests.At(0.7, 2, 0) with { RatioSd = 0.02 };
        double Density(int across, int up)
        {
            var alleles = exact.Alleles.Value with { Spread = exact.Alleles.Value.Spread + up * Step };
            var moved = exact with { Ratio = exact.Ratio + across * Step, Alleles = hasAlleles ? alleles : null };
            return lattice.Density(new Observation(moved, scatter: 0, genomeBases: 3e9), unit: 0.5f, total: 2)[0];
        }

        var sum = Enumerable.Range(-300, 601).Sum(
            x => hasAlleles ? Enumerable.Range(-100, 201).Sum(y => Density(x, y)) * Step : Density(x, 0));

        Assert.Equal(1, sum * Step, 0.02);
    }

    [Theory]
    [InlineData(1, 0.65, 2)]
    [InlineData(1, 0.25, 6)]
    [InlineData(1.55, 1, 4)]
    public void A_subclone_is_likeliest_in_the_lane_of_its_cells(double major, double minor, int lane)
    {
        var seen = new Observation(TumourFitTests.At(0.9, major, minor), scatter: 0.004, genomeBases: 3e9);

        new Lattice(0.9, StatePrior.TwoCopies).Explain(seen, unit: 0.5f, out var single, out _);

        Assert.Equal(lane, Enumerable.Range(0, 8).MaxBy(each => single.Subclonal[each]));
        Assert.InRange(single.Unchanged + single.Early, 0, single.Subclonal[lane] / 20);
    }

    [Fact]
    public void The_urn_gives_the_Dirichlet_integral_where_the_kinds_are_clear()
    {
        var urn = HistoryUrn.Single;
        foreach (var kind in "UUEUEUUU")
        {
            urn.Add(kind == 'U' ? new Histories { Unchanged = 2 } : new Histories { Early = 5 }, 0, weight: 1);
        }

        static double Rising(double from, int n) => SpecialFunctions.GammaLn(from + n) - SpecialFunctions.GammaLn(from);
        var plain = 6 * Math.Log(2) + 2 * Math.Log(5) + Rising(3, 6) + Rising(3, 2) - Rising(6.6, 8);
        Assert.Equal(plain, urn.Log[0], 1e-4);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(23)]
    [InlineData(155)]
    public void The_search_gives_the_posterior_of_a_full_grid(int seed)
    {
        var posterior = PurityPosterior.Of(new SimulatedTumour(seed).Segments(0.01).Select(each => each.Segment));
        var grid = (
            from step in Enumerable.Range(15, 486)
            let lattice = new Lattice(step / 500.0, StatePrior.TwoCopies)
            from copies in Enumerable.Range(1, 6)
            select posterior.Model.AtCommonest(lattice, copies, near: null)).ToList();
        var all = GenomeModel.LogSum(grid.ConvertAll(point => point.Log));

        foreach (var fit in posterior.Fits.Take(2))
        {
            var mass = grid
                .Where(point => Math.Abs(point.Lattice.Purity - fit.Point.Lattice.Purity) < 0.06)
                .Where(point => Math.Abs(posterior.Model.PloidyOf(point) - posterior.Model.PloidyOf(fit.Point)) < 0.4)
                .Sum(point => Math.Exp(point.Log - all));
            Assert.Equal(mass, fit.Probability, 0.02);
        }
    }
}
