using System.Globalization;
using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Reporting.Tests.Export;

public sealed class CopyNumberExportTests : IDisposable
{
    private const string Genes =
        "1 30000 31000 LOST;chr3 100 900 GAINED;9 25000 26000 =AMP;4 0 500 SAME;1 19000 20500 BROKEN;22 0 9 ABSENT";

    private readonly StoredCohort cohort = new();

    public void Dispose() => cohort.Dispose();

    [Theory]
    [InlineData(nameof(PosteriorDetail.Points), "15")]
    [InlineData(nameof(PosteriorDetail.None), "")]
    public void Genes_get_their_copies_calls_and_breaks(string detail, string points)
    {
        var genes = cohort.WithTumour(Enum.Parse<PosteriorDetail>(detail)).Called().Genes(Genes);

        var rows = cohort.Rows(job => GeneExport.WriteTable(job, genes));

        string[] Column(string name) => [.. rows[1..7].Select(row => row[Array.IndexOf(rows[0], name)])];
        Assert.Equal(1 + 3 * 6, rows.Length);
        Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));
        Assert.Equal(["'=tumour <b>", "'=AMP", "9", "25001", "26000"], rows[3][..5]);
        Assert.Equal(["loss", "gain", "gain", "neutral", "neutral", ""], Column("call"));
        Assert.Equal(["1", "3", "6", "2", "2", ""], Column("total"));
        Assert.Equal(["1", "3", "6", "2", "1", ""], Column("total_min"));
        Assert.Equal(["true", "", "", "", "", ""], Column("loh"));
        Assert.Equal([0, 0, 0, 0, 1], Column("break_probability")[..5].Select(p => Math.Round(Number(p), 1)));
        Assert.Equal(Math.Log2(1 - CalledCohort.Purity / 2), Number(Column("log2_ratio")[0]), 0.01);
        Assert.Equal(points, Column("n_points")[4]);
        Assert.Contains(cohort.Warnings, warning => warning.Contains("nothing on '22'"));
    }

    [Fact]
    public void A_doubtful_break_is_shared_among_genes_as_its_posterior_is()
    {
        var profile = StoredCohort.Profile(new ProfileKey("s", "1"), new Draws(4).Steps(0.3, (300, 0), (300, 0.25)));
        var change = Assert.Single(profile.Result.ChangePoints);
        var middle = 100 * change.Index - 50;
        var before = change.Location.Where(place => place.Index <= change.Index).Sum(place => place.Probability);
        cohort.Commit([StoredCohort.WithExistence(profile, 0.8)]);
        var genes = cohort.Genes($"1 0 {middle} LEFT;1 {middle} 60000 RIGHT;1 {middle - 51} {middle} HALF");

        var rows = cohort.Rows(job => GeneExport.WriteTable(job, genes));

        var breaks = rows[1..].Select(row => Number(row[Array.IndexOf(rows[0], "break_probability")])).ToList();
        Assert.InRange(before, 0.1, 0.9);
        Assert.Equal(0.8 * before, breaks[0], 0.01);
        Assert.Equal(0.8 * (1 - before), breaks[1], 0.01);
        Assert.Equal(0.8 * change.Location.Single(p => p.Index == change.Index).Probability / 2, breaks[2], 0.002);
    }

    [Fact]
    public void The_matrix_has_each_gene_once_and_sees_more_after_the_call()
    {
        var genes = cohort.WithTumour().Genes($"{Genes};22 0 9 TWICE;2 0 9 TWICE");
        string[] Matrix() =>
            [.. cohort.Rows(job => GeneExport.WriteMatrix(job, genes)).Select(r => string.Join(' ', r))];

        Assert.Equal(["LOST 0 0 NA", "GAINED 0 0 NA", "'=AMP 1 NA NA"], Matrix()[1..4]);
        cohort.Called();
        Assert.Equal(
            [
                "Hugo_Symbol _tumour__b_ flat failed", "LOST -1 0 NA", "GAINED 1 0 NA", "'=AMP 2 NA NA", "SAME 0 NA NA",
                "BROKEN 0 0 NA", "ABSENT NA NA NA", "TWICE -1 0 NA",
            ],
            Matrix());
    }

    [Fact]
    public void Genes_of_another_genome_are_refused()
    {
        var genes = cohort.WithTumour().Genes("NC_000001.11 0 9 A");

        var refusal = Assert.Throws<UserErrorException>(() => cohort.Export(job => GeneExport.WriteTable(job, genes)));

        Assert.Contains("has genes on 'NC_000001.11', and the results are on 'chr1'", refusal.Message);
    }

    [Fact]
    public void The_VCF_has_each_changed_copy_number_unless_a_threshold_is_given()
    {
        cohort.WithTumour().Called();
        var settings = new CallSettings { GainThreshold = 0.3, LossThreshold = 0.3 };

        var records = cohort.Rows(VcfExport.Write)[1..];

        Assert.Equal(
            ["<DEL> 1", "<DEL> 1", "<DUP> 3", "<DUP> 3", "<DEL> 1", "<DUP> 6", "<DUP> 3"],
            records.Select(record => $"{record[4]} {record[9].Split(':')[1]}"));
        Assert.All(records, record => Assert.Equal(["GT:CN:CNQ:MCN:CNF", ".", "."], [record[8], .. record[10..]]));
        Assert.Equal("chr9", Assert.Single(cohort.Rows(job => VcfExport.Write(job with { Calls = settings }))[1..])[0]);
        Assert.Contains("<ID=CN,Number=1,Type=Float", cohort.Export(VcfExport.Write));
        Assert.Contains("<ID=CN,Number=1,Type=Integer", cohort.Export(job => VcfExport.Write(job, VcfVersion.V42)));
    }

    [Fact]
    public void Fits_are_exported_and_tables_of_other_segments_are_refused()
    {
        string[][] Fits() => cohort.Rows(job => CallTableExport.Write(job, CallTables.Fits));
        cohort.WithTumour();
        Assert.Contains("clusterseg call", Assert.Throws<UserErrorException>(Fits).Message);

        cohort.Called();
        Assert.Equal(
            ["sample", "rank", "purity", "purity_lower", "purity_upper", "ploidy", "probability"], Fits()[0][..7]);
        Assert.Equal(CalledCohort.Purity, Number(Fits()[1][2]), 0.01);
        Assert.Equal(["flat", "1", "", "0", "1", "", "", "cannot be determined"], Fits()[^2][..8]);

        cohort.Commit([StoredCohort.Profile(new ProfileKey("flat", "chr4"), new Draws(2).Steps(0.1, (50, 0)))]);
        Assert.Contains("are about other segments", Assert.Throws<UserErrorException>(Fits).Message);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
