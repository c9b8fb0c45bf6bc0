using ClusterSegmentation.Inference.Alleles;
using MathNet.Numerics.Distributions;

namespace ClusterSegmentation.Inference.Tests.Alleles;

public class MinorFractionTests
{
    private static readonly double[] Minors = [0.5, 0.5, 0.5, 0.45, 0.4, 0.33, 0.25, 0.1, 0.02];

    [Theory]
    [InlineData(30, 0, 1)]
    [InlineData(100, 0, 1)]
    [InlineData(30, 0.01, 0.9)]
    [InlineData(100, 0.01, 0.9)]
    public void Intervals_cover_the_truth_on_short_profiles(int depth, double overdispersion, double bias)
    {
        var tumour = new Tumour(depth) { Depth = _ => depth, Overdispersion = overdispersion, Bias = bias };
        var truths = Enumerable.Range(0, 40).Select(_ => Minors).SelectMany(minors => minors).ToArray();
        var profiles = truths.Select((minor, i) => tumour.Draw((50 + i % 8 * 40, 0, minor))).ToArray();

        var sample = SampleModel.Learn(profiles, new(), default);
        var fits = profiles.Select(profile => Segmenter.Segment(profile, sample, new(), default).Alleles.Segments[0]);

        AssertCalibrated([.. fits.Zip(truths)], sample, overdispersion, bias);
    }

    [Theory]
    [InlineData(30, 0, 1, true)]
    [InlineData(100, 0, 1, true)]
    [InlineData(30, 0.01, 0.9, true)]
    [InlineData(100, 0.01, 0.9, true)]
    [InlineData(30, 0.01, 0.9, false)]
    [InlineData(100, 0.01, 0.9, false)]
    public void Intervals_cover_the_truth(int depth, double overdispersion, double bias, bool hasNormal)
    {
        var random = new Random(depth);
        var tumour = new Tumour(depth)
        {
            Depth = _ => depth,
            Overdispersion = overdispersion,
            Bias = bias,
            HasNormal = hasNormal,
        };
        (int Length, double Level, double Minor) State(int k) =>
            (random.Next(70, 1500), k % 2 * 0.8, Minors[random.Next(Minors.Length)]);
        var truths = Enumerable.Range(0, 160).Select(_ => Enumerable.Range(0, 6).Select(State).ToArray()).ToArray();
        var profiles = Array.ConvertAll(truths, tumour.Draw);

        var sample = SampleModel.Learn(profiles, new(), default);
        var results = profiles.Select(profile => Segmenter.Segment(profile, sample, new(), default));

        // A segment's truth is that at its middle. One with no heterozygous SNP has no interval.
        var pairs = results.Zip(truths, (result, states) =>
        {
            var minors = states.SelectMany(state => Enumerable.Repeat(state.Minor, state.Length)).ToArray();
            var middles = result.Segments.Select(segment => minors[(segment.FirstIndex + segment.LastIndex) / 2 - 1]);
            return result.Alleles.Segments.Zip(middles, (fit, truth) => (fit, truth));
        }).SelectMany(some => some).Where(pair => pair.fit is not null).ToList();
        AssertCalibrated(pairs, sample, overdispersion, bias);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.42)]
    [InlineData(0.2)]
    [InlineData(0.03)]
    public void Three_numbers_rebuild_the_likelihood(double minor)
    {
        var profile = new Tumour(1) { Depth = _ => 50 }.Draw((1500, 1, 0.5), (500, 0, minor));

        var fit = Segmenter.SegmentWithAlleles(profile, new()).Alleles.Segments[1];

        Assert.Equal(1.92, fit.Likelihood.Log(fit.Estimate) - fit.Likelihood.Log(fit.Lower), 0.2);
        Assert.True(fit.Likelihood.Log(fit.Estimate) - fit.Likelihood.Log(minor < 0.3 ? 0.5 : 0.3) > 20);
    }

    // The second sample has no balanced stretch, and most of it shows no heterozygous SNP at all.
    [Theory]
    [InlineData(30, 1100, 0.5, 400, 0.03)]
    [InlineData(1, 8000, 0.25, 20_000, 0)]
    public void Hidden_heterozygous_snps_do_not_lower_their_rate(
        int repeats, int shown, double shownMinor, int hidden, double hiddenMinor)
    {
        var states = Enumerable.Repeat(new[] { (shown, 0.0, shownMinor), (hidden, 0.0, hiddenMinor) }, repeats);
        var profile = new Tumour(1) { Depth = _ => 100, HasNormal = false }.Draw([.. states.SelectMany(two => two)]);

        var genotyper = SampleModel.Learn([profile], new(), default).Alleles.Genotyper;

        Assert.Equal(0.3, genotyper.Rate, 0.015);
        Assert.Equal(0.002, genotyper.HomozygousMean, 0.0003);
    }

    [Fact]
    public void The_likelihood_of_counts_is_an_even_mixture_of_binomials()
    {
        (int Alts, int Reads)[] counts = [(3, 20), (15, 31), (40, 52), (0, 9), (12, 12), (7, 30), (22, 25)];
        var snps =
            Array.ConvertAll(counts, one => new Snp(0, 0, new(1.0 * one.Alts / one.Reads, one.Reads), new(0.5, 1)));
        var model = new AlleleModel(new Genotyper(true, true), new AlleleNoise(0.5, 0, 0, 0, 0, 20), null);
        double Plain(double f) => counts.Sum(
            one => Math.Log(Binomial.PMF(f, one.Reads, one.Alts) + Binomial.PMF(1 - f, one.Reads, one.Alts)));

        var likelihood = new UnfoldedLikelihood(snps, model, dispersion: 1);

        Assert.All(
            [0.05, 0.2, 0.4],
            f => Assert.Equal(Plain(f) - Plain(0.5), likelihood.Log(0.5 - f) - likelihood.Log(0), 1e-9));
    }

    private static void AssertCalibrated(
        List<(MinorFraction Fit, double Truth)> pairs, SampleModel sample, double overdispersion, double bias)
    {
        static double Covered(IEnumerable<(MinorFraction Fit, double Truth)> some) =>
            some.Average(pair => pair.Fit.Lower <= pair.Truth && pair.Truth <= pair.Fit.Upper ? 1.0 : 0);
        Assert.InRange(Covered(pairs), 0.93, 0.99);
        Assert.InRange(Covered(pairs.Where(pair => pair.Truth == 0.5)), 0.93, 1);
        Assert.Equal(overdispersion, sample.Alleles.Noise.Overdispersion, 0.004);
        Assert.Equal(bias / (1 + bias), sample.Alleles.Noise.Centre, 0.005);
    }
}
