using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Inference;
using static ClusterSegmentation.Analysis.Calling.AllelicState;

namespace ClusterSegmentation.Analysis.Tests.Calling;

public sealed class AllelicCallTests : IDisposable
{
    private readonly StoredCohort cohort = new();

    public void Dispose() => cohort.Dispose();

    [Theory]
    [InlineData(0.85)]
    [InlineData(0.5)]
    public void Loh_is_told_from_a_gain_at_any_purity_and_a_homozygous_deletion_sets_no_level(double purity)
    {
        var profile =
            Read(purity, (600, 1, 1), (100, 2, 0), (100, 2, 1), (100, 1, 0), (100, 3, 0), (100, 5, 1), (24, 0, 0));

        Assert.Equal([Balanced, Loh, Imbalanced, Loh, Loh, Imbalanced, Balanced], States(profile));
        Assert.Equal(0, profile.TwoCopyRatio, 0.02);
        Assert.Equal([0, 1, 0], profile.Segments[..3].Select(s => Math.Round(profile.LohProbability(s), 3)));
    }

    [Fact]
    public void A_triploid_baseline_is_not_loh()
    {
        var profile = Read(0.9, (600, 2, 1), (100, 1, 1), (100, 2, 2), (100, 2, 0));

        Assert.Equal([Imbalanced, Balanced, Balanced, Loh], States(profile));
        var again = cohort.Open().ReadChromosomes(new CallSettings()).Single().Single();
        Assert.Equal(Math.Log2(2 / 2.9), again.TwoCopyRatio, 0.02);
    }

    [Fact]
    public void A_gain_whose_ratio_an_array_shrank_is_not_loh()
    {
        var profile = Read(0.95, (600, 1, 1), (100, 4, 1));

        var gain = profile.Segments[1];
        Assert.Equal(Imbalanced, profile.Alleles(gain with { Mean = 0.55 * gain.Mean }));
    }

    [Theory]
    [InlineData(9, 0.05, 0.2, Unclear)]
    [InlineData(10, 0.05, 0.2, Loh)]
    [InlineData(50, 0.3, 0.42, Imbalanced)]
    [InlineData(50, 0.3, 0.5, Unclear)]
    [InlineData(50, 0.43, 0.47, Balanced)]
    public void The_whole_interval_must_support_a_state(int snps, double lower, double upper, object expected)
    {
        var profile = Read(1, (100, 1, 1));
        var minor = new MinorFraction(snps, (lower + upper) / 2, lower, upper, default);

        Assert.Equal(expected, profile.Alleles(profile.Segments[0] with { Alleles = minor }));
        Assert.Null(profile.Alleles(profile.Segments[0] with { Alleles = null }));
    }

    [Theory]
    [InlineData("chr7", -1, 0.03, Loh)]
    [InlineData("chrX", -1, 0.1, Loh)]
    [InlineData("chrX", -1, 0.03, Unclear)]
    [InlineData("chr7", -4, 0.3, Unclear)]
    public void What_may_be_a_mans_x_or_has_no_dna_left_is_not_loh(
        string chromosome, double ratio, double upper, object expected)
    {
        cohort.Commit([AllelicProfiles.Of(new("s", chromosome), 1, (100, 1, 1))]);
        var profile = cohort.Open().ReadSamples().Single().Profiles[0];

        var segment = profile.Segments[0] with { Mean = ratio, Alleles = new(50, upper / 2, 0, upper, default) };

        Assert.Equal(expected, profile.Alleles(segment));
    }

    private static IEnumerable<AllelicState?> States(ProfileSegments profile) =>
        profile.Segments.Select(segment => profile.Alleles(segment));

    private ProfileSegments Read(double purity, params (int, int, int)[] segments) =>
        cohort.Commit([AllelicProfiles.Of(new("s", "1"), purity, segments)]).Open().ReadSamples().Single().Profiles[0];
}
