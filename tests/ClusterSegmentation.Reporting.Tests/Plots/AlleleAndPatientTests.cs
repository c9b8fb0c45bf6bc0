using ClusterSegmentation.Formats;
using ClusterSegmentation.Reporting.Genome;
using ClusterSegmentation.Reporting.Plots;

namespace ClusterSegmentation.Reporting.Tests.Plots;

public sealed class AlleleAndPatientTests : IDisposable
{
    private readonly StoredCohort cohort = new StoredCohort()
        .Commit(
        [
            AllelicProfiles.Of(new("pure", "1"), 0.8, (300, 1, 1), (100, 2, 0), (100, 2, 1)),
            AllelicProfiles.Of(new("pure", "2"), 0.8, (100, 1, 1)),
            StoredCohort.Failed(new("broken", "1"), "No usable points."),
            AllelicProfiles.Of(new("impure", "1"), 0.4, (300, 1, 1), (100, 2, 0), (100, 2, 1)),
            StoredCohort.Profile(new("stranger", "1"), [0, 0.1]),
        ])
        .Describe(run => run with { Patients = run.Samples.SkipLast(1).ToDictionary(sample => sample, _ => "P") });

    public void Dispose() => cohort.Dispose();

    [Fact]
    public void Loh_is_shaded_and_its_fractions_lie_on_the_snps()
    {
        var picture = new Picture(cohort, new("pure") { Chromosome = "1" });

        var shade = Assert.Single(picture.Boxes("loh", xPanel: 3, yPanel: 1));
        Assert.Equal((3, 4), (Math.Round(shade.Left, 1), Math.Round(shade.Right, 1)));
        var lines =
            picture.Boxes("minor-fractions-loh", 3, 1).Select(line => Math.Round((line.Top + line.Bottom) / 2, 1));
        Assert.Equal([0.1, 0.9], lines);
        var snps = picture.Dots("snps", 3, 1);
        Assert.Equal(250, snps.Count);
        Assert.All(snps.Where(snp => snp.X is > 3.1 and < 3.9), snp => Assert.Equal(0.4, Math.Abs(snp.Y - 0.5), 0.08));
    }

    [Fact]
    public void Only_a_sample_with_alleles_has_their_panel()
    {
        Assert.Contains("B-allele fraction", new Picture(cohort, new("pure")).Words);
        Assert.DoesNotContain("B-allele fraction", new Picture(cohort, new("stranger")).Words);
    }

    [Fact]
    public void A_patients_samples_are_stacked_and_a_failed_one_is_left_out()
    {
        var picture = new Picture(cohort, new("pure") { Patient = "P" });

        Assert.Equal(["pure", "impure"], picture.Words.Intersect(cohort.Open().Samples));
        Assert.Contains("2 samples, segmented apart", picture.Words);
        Assert.StartsWith("Sample 'broken' is left out.", Assert.Single(picture.Warnings));
    }

    [Fact]
    public void A_patients_samples_share_their_axes()
    {
        var request = new PlotRequest("pure") { Patient = "P", Chromosome = "1", Window = new Interval(3.5e6, 5e6) };

        var picture = new Picture(cohort, request);

        // On the first panel's axis, the second sample's step has its true size only if their scales are the same.
        var levels = picture.Boxes("segments", xPanel: 3).Select(box => box.Top).OrderDescending().ToList();
        Assert.Equal(4, levels.Count);
        Assert.Equal(Math.Log2(1.4), levels[0] - levels[1], 0.03);
        Assert.Equal(Math.Log2(1.2), levels[2] - levels[3], 0.03);
    }

    [Fact]
    public void An_unknown_patient_is_refused_with_those_that_there_are()
    {
        var error = Assert.Throws<UserErrorException>(() => new Picture(cohort, new("pure") { Patient = "Q" }));

        Assert.EndsWith("Its patients are 'P'.", error.Message);
    }
}
