using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Tests.Purity;

public sealed class TumourFitTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    public void Simulated_tumours_are_fitted_and_the_probabilities_hold(double scatter)
    {
        const int Tumours = 40;
        int right = 0, covered = 0, segments = 0, sure = 0, sureAndRight = 0;
        foreach (var tumour in Enumerable.Range(1, Tumours).Select(seed => new SimulatedTumour(seed)))
        {
            var truth = tumour.Segments(scatter);
            var (fits, numbers) = TumourFit.Of(truth.ConvertAll(each => each.Segment));
            var stated = numbers.Zip(truth).Where(pair => pair.First.Probability >= 0.95).ToList();
            right += tumour.IsFitBy(fits[0].Purity, fits[0].Ploidy) ? 1 : 0;
            covered += fits[0].PurityLower <= tumour.Purity && tumour.Purity <= fits[0].PurityUpper ? 1 : 0;
            segments += truth.Count;
            sure += stated.Count;
            sureAndRight += stated.Count(pair => pair.Second.Truth.Is(pair.First.Total, pair.First.Minor));
        }

        Assert.InRange(right, 0.9 * Tumours, Tumours);
        Assert.InRange(covered, 0.9 * Tumours, Tumours);
        Assert.InRange(sure, 0.7 * segments, segments);
        Assert.InRange(sureAndRight, 0.95 * sure, sure);
    }

    [Fact]
    public void The_doubled_genome_is_listed_at_its_lower_purity()
    {
        var fits = TumourFit.Of(Genome(0.6)).Fits;

        Assert.Equal(0.6, fits[0].Purity.Value, 0.01);
        Assert.Equal(0.6 / (2 - 0.6), fits[1].Purity.Value, 0.01);
        Assert.Equal(2 * fits[0].Ploidy.Value, fits[1].Ploidy.Value, 0.02);
        Assert.Equal([0, 1], fits.Take(2).Select(fit => Math.Round(fit.Doubled.Value)));
        Assert.InRange(fits[1].Probability.Value, 1e-3, 0.1);
        Assert.Equal(1, fits.Sum(fit => fit.Probability.Value), 0.01);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(0.02, true)]
    [InlineData(0.05, false)]
    public void A_flat_genome_cannot_be_determined(double scatter, bool alleles)
    {
        var answers = Enumerable.Range(1, 10)
            .Select(seed => new SimulatedTumour(seed, doubled: false, subclone: false, events: 0))
            .Select(flat => TumourFit.Of(flat.Segments(scatter, alleles).ConvertAll(each => each.Segment)))
            .ToList();

        Assert.All(answers, answer => Assert.Equal(0, answer.Fits[0].PurityLower));
        Assert.InRange(answers.Count(answer => answer is { Fits: [{ Purity: null }], Numbers: null }), 9, 10);
    }

    [Fact]
    public void Changes_that_drown_in_noise_cannot_be_determined()
    {
        var noisy = Genome(0.2).ConvertAll(segment => segment with { RatioSd = 0.3, Alleles = null });

        Assert.Equal(FitRow.Undetermined, Assert.Single(TumourFit.Of(noisy).Fits).Status);
    }

    [Fact]
    public void Without_alleles_it_gives_totals_and_says_what_is_unknown()
    {
        var (fits, numbers) = TumourFit.Of(Genome(0.25).ConvertAll(segment => segment with { Alleles = null }));

        Assert.Equal(0.25, fits[0].Purity.Value, 0.01);
        Assert.Equal([1, 1, 1, 3, 3, 2, 4, 2], numbers.Take(8).Select(number => number.Total));
        Assert.All(numbers, number => Assert.Null(number.Minor));
        Assert.Contains(fits[0].Warnings, warning => warning.StartsWith("Without allele", StringComparison.Ordinal));
    }

    [Fact]
    public void A_subclone_is_marked_and_does_not_move_the_fit()
    {
        List<MeasuredSegment> subclonal = [At(0.8, 1, 0.7), At(0.8, 1, 0.7), At(0.8, 1.3, 1), At(0.8, 1.3, 1)];

        var (fits, numbers) = TumourFit.Of([.. subclonal, .. Genome(0.8)]);

        Assert.Equal(0.8, fits[0].Purity.Value, 0.01);
        Assert.Equal([0, 1, 2, 3], numbers.Index().Where(each => each.Item.IsSubclonal).Select(each => each.Index));
        Assert.Equal(1.7, numbers[0].Copies, 0.02);
        Assert.InRange(numbers[0].Probability, 0, 0.05);
    }

    [Fact]
    public void Focal_events_and_one_X_get_their_copies()
    {
        var oneX = new MeasuredSegment(1e8, 0.5, 0.004, null) { NormalCopies = 1, IsAutosomal = false };
        List<MeasuredSegment> odd =
        [
            At(0.5, 0, 0) with { Bases = 1e6 }, At(0.5, 6, 1) with { Bases = 1e6 }, At(0.5, 39, 1) with { Bases = 1e6 },
            oneX, oneX with { Ratio = 0.75 }, oneX with { Ratio = 0.25 },
        ];

        var numbers = TumourFit.Of([.. odd, .. Genome(0.5)]).Numbers;

        Assert.Equal(
            [(0, 0), (7, 1), (40, 1), (1, 0), (2, 0), (0, 0)], numbers.Take(6).Select(n => (n.Total, n.Minor.Value)));
        Assert.InRange(numbers[2].Probability, 0.1, 0.6);
    }

    [Theory]
    [InlineData(0.43, null, 0.43, 3.91, 2)]
    [InlineData(null, 4.0, 0.43, 4, 2)]
    [InlineData(null, 2.0, 0.6, 2, 1)]
    [InlineData(0.6, 2.9, 0.6, 2.9, 1.7)]
    [InlineData(0.6, 1.4, 0.6, 1.4, 0.6)]
    public void Pins_are_obeyed(
        double? purity, double? ploidy, double fittedPurity, double fittedPloidy, double firstCopies)
    {
        var (fits, numbers) = TumourFit.Of(Genome(0.6), new Pins(purity, ploidy));

        Assert.Equal(FitRow.Pinned, fits[0].Status);
        Assert.Equal(fittedPurity, fits[0].Purity.Value, 0.01);
        Assert.Equal(fittedPloidy, fits[0].Ploidy.Value, 0.02);
        Assert.Equal(firstCopies, numbers[0].Copies, 0.1);
    }

    [Fact]
    public void A_genome_in_thousands_of_pieces_gets_the_same_fit()
    {
        var draws = new Draws(1);
        var pieces = Genome(0.4).SelectMany(segment => Enumerable.Range(0, 200).Select(_ =>
            segment with { Bases = segment.Bases / 200, Ratio = segment.Ratio + 0.03 * draws.Normal() }));

        var best = TumourFit.Of([.. pieces]).Fits[0];

        Assert.InRange(0.4, best.PurityLower, best.PurityUpper);
        Assert.Equal(43 / 22.0, best.Ploidy.Value, 0.05);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.55)]
    public void Alleles_reveal_how_much_of_a_log_ratio_the_assay_shows(double gamma)
    {
        foreach (var tumour in Enumerable.Range(1, 4).Select(seed => new SimulatedTumour(seed)))
        {
            var segments = tumour.Segments(scatter: 0.01).ConvertAll(each => each.Segment);
            List<MeasuredSegment> At(double taken) => segments.ConvertAll(each => each with
            {
                Ratio = Math.Pow(each.Ratio, gamma / taken),
                RatioSd = each.RatioSd * gamma / taken * Math.Pow(each.Ratio, gamma / taken - 1),
            });

            var learnt = AssayResponse.Learn(At, pins: default);

            Assert.Equal(gamma, learnt, 0.04);
            Assert.Contains(TumourFit.Of(At(learnt)).Fits.Take(2), fit => tumour.IsFitBy(fit.Purity, fit.Ploidy));
        }
    }

    /// <summary>A segment that lies exactly where the formulas put it.</summary>
    internal static MeasuredSegment At(double purity, double major, double minor)
    {
        const double Floor = 0.04;
        var dna = purity * (major + minor) + 2 * (1 - purity);
        var spread = double.Hypot(0.5 - (purity * minor + 1 - purity) / dna, Floor);
        return new MeasuredSegment(1e8, dna / 2, 0.004, new MinorLikelihood(spread, 0.002, Floor));
    }

    private static List<MeasuredSegment> Genome(double purity)
    {
        (int, int)[] changed = [(1, 0), (1, 0), (1, 0), (2, 1), (2, 1), (2, 0), (3, 1), (1, 1), (1, 0), (1, 0)];
        return [.. changed.Concat(Enumerable.Repeat((1, 1), 12)).Select(state => At(purity, state.Item1, state.Item2))];
    }
}
