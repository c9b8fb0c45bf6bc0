using ClusterSegmentation.Inference.Tests.Pipeline;

namespace ClusterSegmentation.Inference.Tests.Alleles;

public class AlleleTests
{
    [Theory]
    [InlineData(true, true, 0.25)]
    [InlineData(false, true, 0.25)]
    [InlineData(true, false, 0.25)]
    [InlineData(false, false, 0.25)]
    [InlineData(true, false, 0.04)]
    [InlineData(false, false, 0)]
    public void Loh_is_found_without_a_change_of_depth(bool counted, bool hasNormal, double minor)
    {
        var tumour = new Tumour(1) { Depth = counted ? _ => 60 : null, HasNormal = hasNormal };

        var result = Segment(tumour.Draw((800, 0, 0.5), (600, 0, minor), (800, 0, 0.5)));

        Runs.AssertNear([801, 1401], result, 15);
        Assert.Equal(minor, result.Alleles.Segments[1].Estimate, 0.02);
        Assert.Equal(0.5, result.Alleles.Segments[0].Upper);
        Assert.Equal(!hasNormal, result.Warnings.Any(warning => warning.StartsWith("There is no normal")));
        Runs.AssertFinite(result);
    }

    [Fact]
    public void A_change_in_the_number_of_reads_is_no_imbalance()
    {
        var tumour = new Tumour(2) { Depth = point => point < 3000 ? 20 : 120, Bias = 0.85 };

        var result = Segment(tumour.Draw((6000, 0, 0.5)));

        Assert.Equal(0.5, Assert.Single(result.Alleles.Segments).Upper);
    }

    [Fact]
    public void The_normal_removes_the_offsets_of_an_arrays_probes()
    {
        var profile = new Tumour(3) { BafSd = 0.02, ProbeSd = 0.05 }.Draw((4000, 0, 0.5));

        Assert.InRange(SampleModel.Learn([profile], new(), default).Alleles.Noise.TypicalSd, 0.02, 0.03);
    }

    [Fact]
    public void The_snps_used_are_the_heterozygous_ones_and_a_segment_may_have_none()
    {
        var profile = new Tumour(4).Draw((300, 0, 0.5), (40, -1, 0.5), (300, 0, 0.5));
        double[] genotypes = [.. profile.Sites.NormalBaf.ToArray().Select(baf => Math.Round(2 * baf) / 2)];
        var baf = profile.Sites.Baf.ToArray();
        baf.AsSpan(295..345).Fill(double.NaN);

        var result = Segment(profile with { Sites = profile.Sites with { Baf = baf, NormalBaf = genotypes } });

        int[] expected = [.. Enumerable.Range(0, 640).Where(i => genotypes[i] == 0.5 && !double.IsNaN(baf[i]))];
        Assert.Equal(expected, result.Alleles.Sites.ToArray());
        Assert.Equal(expected.Select(i => baf[i]), result.Alleles.Baf.ToArray());
        Assert.Equal(
            [expected.Count(i => i < 300), null, expected.Count(i => i > 300)],
            result.Alleles.Segments.Select(segment => segment?.Snps));
    }

    [Fact]
    public void Many_snps_may_share_a_point()
    {
        var snps = new Tumour(5) { Depth = _ => 30 }.Draw((2000, 0, 0.5), (2000, 0, 0.3)).Sites;
        var sites = snps with { Points = Enumerable.Range(0, 4000).Select(i => i / 40).ToArray() };

        var result = Segment(new(new Draws(1).Steps(0.2, (100, 0)), default, ValueKind.Log2) { Sites = sites });

        Assert.Equal([51], result.Changes());
    }

    [Fact]
    public void A_list_of_heterozygous_snps_needs_no_normal()
    {
        var profile = new Tumour(6) { Depth = _ => 50 }.Draw((1000, 0, 0.5), (3000, 0, 0.05));
        var refs = profile.Sites.RefCount.ToArray();
        var used = Segment(profile).Alleles.Sites.ToArray();
        Array.ForEach([.. Enumerable.Range(0, 4000).Except(used)], site => refs[site] = double.NaN);
        var sites = new AlleleSites(profile.Sites.Points) { RefCount = refs, AltCount = profile.Sites.AltCount };

        var result = Segment(profile with { Sites = sites });

        Assert.Equal(used, result.Alleles.Sites.ToArray());
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_fractions_of_a_homozygous_deletion_on_an_array_are_not_used()
    {
        var result = Segment(new Tumour(7).Draw((300, 0, 0.5), (30, -4, 0.2), (300, 0, 0.5)));

        Assert.Equal([false, true, false], result.Alleles.Segments.Select(segment => segment is null));
    }

    [Fact]
    public void Merging_keeps_a_step_in_the_alleles()
    {
        var profile = new Tumour(8).Draw((600, 0, 0.5), (600, 0.15, 0.5), (600, 0.15, 0.2));

        var result = Segment(profile, new() { MinStep = 2 });

        Assert.Equal(3, result.Posterior.SelectedK);
        Runs.AssertNear([1201], result, 10);
        Assert.Equal(2, result.Alleles.Segments.Count);
    }

    [Theory]
    [InlineData(0.04, 40, "fewer than 20")]
    [InlineData(0.13, 2000, "scatter too widely")]
    public void Snps_that_cannot_be_used_leave_the_result_of_the_depth(double sd, int length, string warning)
    {
        var profile = new Tumour(9) { BafSd = sd, HasNormal = false }.Draw((length, 0, 0.5));

        var result = Segment(profile);

        Assert.Null(result.Alleles);
        Assert.Contains(warning, Assert.Single(result.Warnings));
        Assert.Equal(Segment(profile with { Sites = null }).Segments, result.Segments);
    }

    [Fact]
    public void The_plain_model_ignores_snps_and_a_given_variance_ratio_does_not()
    {
        var profile = new Tumour(10).Draw((300, 0, 0.5), (300, 0, 0.1));

        var plain = Segment(profile, Runs.Paper);

        Assert.Equal(Segment(profile with { Sites = null }, Runs.Paper).Segments, plain.Segments);
        Assert.Null(plain.Alleles);
        Runs.AssertNear([301], Segment(profile, new() { VarianceRatio = 2 }), 10);
    }

    [Fact]
    public void Bad_snps_fail_their_profile_and_not_its_sample()
    {
        var good = new Tumour(11).Draw((300, 0, 0.5));
        var percent = good with { Sites = good.Sites with { Baf = Enumerable.Repeat(48.0, 300).ToArray() } };
        var shifted = good with { Sites = good.Sites with { Points = Enumerable.Range(1, 300).ToArray() } };
        var ragged = good with { Sites = good.Sites with { RefCount = new double[3] } };

        var refusal = Assert.Throws<ProfileException>(() => Segment(percent));

        Assert.StartsWith("SNP 1, at point 1, has the baf 48. Give fractions", refusal.Message);
        Assert.Equal(SampleModel.Learn([good], new(), default), SampleModel.Learn([percent, good], new(), default));
        Assert.Throws<ArgumentException>(() => Segment(shifted));
        Assert.Throws<ArgumentException>(() => Segment(ragged));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_model_travels_as_numbers(bool counted)
    {
        var profile = new Tumour(12) { Depth = counted ? _ => 40 : null, HasNormal = counted }.Draw((500, 0, 0.5));

        var model = SampleModel.Learn([profile], new(), default);

        Assert.NotNull(model.Alleles);
        Assert.Equal(model with { Warnings = [] }, SampleModel.FromNumbers(model.ToNumbers()));
        Assert.Throws<ArgumentException>(() => SampleModel.FromNumbers(model.ToNumbers().AsSpan(..^1)));
    }

    [Fact]
    public void Odd_small_inputs_give_finite_results()
    {
        var random = new Random(1);
        double[] odd = [0, 0, 1, 0.5, 0.5, 0.3, double.NaN];
        for (var trial = 0; trial < 150; trial++)
        {
            int n = random.Next(1, 60), snps = random.Next(1, 200), kinds = random.Next(1, 5), first = random.Next(4);
            double[] Column(double scale) => random.Next(3) == 0
                ? []
                : [.. Enumerable.Range(0, snps).Select(_ => Math.Round(scale * odd[first + random.Next(kinds)], 1))];
            var sites = new AlleleSites(Enumerable.Range(0, snps).Select(_ => random.Next(n)).Order().ToArray())
            {
                Baf = Column(1),
                NormalBaf = Column(1),
                RefCount = Column(trial % 2 == 0 ? 30 : 1e9),
                AltCount = Column(trial % 2 == 0 ? 30 : 1e9),
            };

            var result = Segment(new(new Draws(trial).Steps(0.2, (n, 0)), default, ValueKind.Log2) { Sites = sites });

            Runs.AssertFinite(result);
            foreach (var minor in result.Alleles?.Segments.OfType<MinorFraction>() ?? [])
            {
                Assert.InRange(minor.Estimate, Math.Max(0, minor.Lower), Math.Min(0.5, minor.Upper));
                Assert.True(double.IsFinite(minor.Likelihood.Log(0.25)));
            }
        }
    }

    private static ProfileResult Segment(ProfileValues profile, SegmenterSettings settings = null) =>
        Segmenter.SegmentWithAlleles(profile, settings ?? new());
}
