using System.Globalization;
using System.Text.RegularExpressions;
using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Reporting.Tests.Export;

/// <summary>At a purity of 0.6: balance, copy-neutral LOH, a gain and a loss, and a chromosome with no SNPs.</summary>
public sealed class AlleleExportTests : IDisposable
{
    private static readonly double[] MinorFractions = [0.5, 0.2, 1 / 2.6, 0.4 / 1.4];

    private readonly StoredCohort cohort = new StoredCohort().Commit(
    [
        AllelicProfiles.Of(new("s", "1"), 0.6, (400, 1, 1), (100, 2, 0), (100, 2, 1), (100, 1, 0)),
        StoredCohort.Profile(new("s", "2"), new Draws(1).Steps(0.05, (50, 0))),
    ]);

    public void Dispose() => cohort.Dispose();

    [Fact]
    public void Calls_end_with_the_minor_fraction_and_its_state()
    {
        var rows = cohort.Rows(TsvExport.WriteCalls);

        Assert.Equal(
            ["longest_gap", "n_snps", "minor_fraction", "minor_fraction_lower", "minor_fraction_upper", "alleles"],
            rows[0][12..]);
        Assert.Equal(["balanced", "loh", "imbalanced", "loh", ""], rows[1..].Select(row => row[17]));
        Assert.Equal(MinorFractions, rows[1..^1].Select(row => Real(row[14])), IsClose);
    }

    [Fact]
    public void Vcf_has_copy_neutral_loh_and_declares_every_key()
    {
        var (text, records) = (cohort.Export(VcfExport.Write), cohort.Rows(VcfExport.Write)[1..]);

        Assert.Equal(["<CNV>", "<DUP>", "<DEL>"], records.Select(record => record[4]));
        Assert.Equal([true, false, true], records.Select(record => record[7].Split(';').Contains("LOH")));
        Assert.Equal(
            MinorFractions[1..],
            records.Select(record => Real(Regex.Match(record[7], "MINORFRAC=([^;]+)").Groups[1].Value)),
            IsClose);
        Assert.Equal("99", records[0][5]);
        Assert.Contains("##ALT=<ID=CNV,", text);
        Assert.All(records[0][7].Split(';'), entry => Assert.Contains($"##INFO=<ID={entry.Split('=')[0]},", text));
    }

    [Fact]
    public void Once_the_purity_is_known_a_vcf_has_the_loh_of_an_impure_tumour()
    {
        (int Major, int Minor)[] copies = [(1, 1), (2, 0), (1, 1), (1, 0), (2, 1), (1, 1)];
        using var impure = new StoredCohort().Commit(
            [.. copies.Select((both, c) => AllelicProfiles.Of(new("s", $"{c}"), 0.18, (600, both.Major, both.Minor)))]);
        IEnumerable<string> Loh() => impure.Rows(VcfExport.Write)[1..]
            .Where(record => record[7].Split(';').Contains("LOH")).Select(record => $"{record[0]} {record[4]}");

        Assert.Empty(Loh());
        CallTables.Write(impure.Root, new CohortCaller(impure.Open(), _ => new Pins(0.18, 2)).Call(threads: 1));
        Assert.Equal(["1 <CNV>", "3 <DEL>"], Loh());
    }

    [Fact]
    public void A_vcf_without_alleles_says_nothing_of_them()
    {
        using var plain = new StoredCohort().Commit([StoredCohort.Profile(new("s", "1"), [0, 0.1])]);

        Assert.DoesNotContain("LOH", plain.Export(VcfExport.Write));
    }

    [Fact]
    public void The_track_of_minor_fractions_has_a_row_for_each_segment_with_snps()
    {
        var rows = cohort.Rows(BedGraphExport.WriteMinorFractions);

        Assert.Equal("track type=bedGraph name=\"s minor_fraction\"", rows[0].Single());
        Assert.Equal(["1", "6009999", "7000000"], rows[^1][..3]);
        Assert.Equal(MinorFractions, rows[1..].Select(row => Real(row[3])), IsClose);
    }

    private static double Real(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static bool IsClose(double expected, double actual) => Math.Abs(expected - actual) < 0.02;
}
