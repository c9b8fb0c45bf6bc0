using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Export;
using static ClusterSegmentation.Formats.Tests.Results.StoredCohort;

namespace ClusterSegmentation.Reporting.Tests.Export;

/// <summary>
/// Every name here is used both as a sample and as a chromosome, with a gain whose ends are uncertain.
/// </summary>
public sealed class AwkwardNameTests : IDisposable
{
    private static readonly string[] Names =
    [
        "1", "=1+1", "'=1+1", "../x", "a<b>", "@SUM(A1)", "\"=2\"", " +x", "a\tb", "a%09b", "line\nbreak", "two words",
        "a;b=c,d", "#hash", "track1", "*", ".", "Zoë 細胞",
    ];

    private readonly StoredCohort cohort = new();

    public AwkwardNameTests()
    {
        var draws = new Draws(7);
        var profiles = Enumerable.Range(0, 3)
            .Select(_ => Profile(default, draws.Steps(0.3, (40, 0), (30, 0.9), (60, 0))))
            .ToList();
        cohort.Commit([.. Names.SelectMany((name, i) => new[] { "1", name }.Distinct()
            .Select(chromosome => profiles[i % 3] with { Key = new(name, chromosome) }))]);
    }

    private static int Profiles => (2 * Names.Length) - 1;

    public void Dispose() => cohort.Dispose();

    [Fact]
    public void No_table_gains_a_column_a_formula_or_a_merged_sample()
    {
        Action<ExportJob>[] exports =
        [
            SegExport.Write, SegExport.WriteForPortal, TsvExport.WriteCalls,
            job => TsvExport.Write(job, ResultTables.Segments),
        ];
        foreach (var rows in exports.Select(cohort.Rows))
        {
            Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));
            Assert.All(rows.SelectMany(row => row[..2]), name => Assert.DoesNotMatch("^\\s*[-=+@#]|\"", name));
            Assert.Equal(Names.Length, rows[1..].Select(row => row[0]).Distinct().Count());
        }

        Assert.Contains(cohort.Warnings, warning => warning.Contains("'=1+1_2", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("007")]
    [InlineData("-1")]
    [InlineData("../x")]
    [InlineData("a<b>")]
    [InlineData("Zoë 細胞")]
    public void Harmless_names_are_kept(string name) => Assert.Equal(name, SafeText.Name(name));

    [SkippableFact]
    public async Task Bcftools_reads_and_indexes_the_vcf_without_a_warning()
    {
        var bcftools = Needs.Program("bcftools");
        File.WriteAllText(cohort["calls.vcf"], cohort.Export(VcfExport.Write));
        File.WriteAllText(
            cohort["none.vcf"],
            cohort.Export(job => VcfExport.Write(job with { Calls = new() { GainThreshold = 9 } })));

        await Quietly(bcftools, "view", "-Oz", "-o", cohort["calls.vcf.gz"], cohort["calls.vcf"]);
        await Quietly(bcftools, "index", "--tbi", cohort["calls.vcf.gz"]);
        var events = await Quietly(
            bcftools, "query", "-f", "%POS %INFO/END %INFO/SVLEN %INFO/CIPOS %INFO/CIEND\n", cohort["calls.vcf.gz"]);

        Assert.Equal(Profiles, events.Length);
        Assert.All(
            events.Select(line => Array.ConvertAll(line.Split(' ', ','), long.Parse)),
            e => Assert.True(e[1] == e[0] + e[2] && e[2] > 0 && e[3] <= 0 && e[4] >= 0 && e[5] <= 0 && e[6] >= 0));
        Assert.Superset(
            new HashSet<string> { "=1+1", "../x", "a<b>", "two words" },
            (await Quietly(bcftools, "query", "-l", cohort["calls.vcf"])).ToHashSet());
        Assert.Empty(await Quietly(bcftools, "view", "-H", cohort["none.vcf"]));
    }

    [SkippableFact]
    public async Task Bedtools_reads_the_bed_and_the_bedgraph_as_sorted()
    {
        var bedtools = Needs.Program("bedtools");
        File.WriteAllText(cohort["changes.bed"], cohort.Export(BedExport.Write));
        File.WriteAllText(cohort["mean.bedgraph"], cohort.Export(
            job => BedGraphExport.Write(job with { Samples = ["track1"] }, BedGraphValue.PosteriorMean)));

        var merged = await Quietly(bedtools, "merge", "-i", cohort["changes.bed"], "-c", "4", "-o", "count");

        Assert.Equal(2 * Profiles, merged.Select(line => line.Split('\t')[3]).Select(long.Parse).Sum());
        Assert.Equal(
            ["1\t0\t13000", "%74rack1\t0\t13000"],
            await Quietly(bedtools, "merge", "-i", cohort["mean.bedgraph"]));
    }

    private static async Task<string[]> Quietly(string program, params string[] arguments)
    {
        var result = await Processes.RunAsync(program, arguments);
        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        return result.Output.Split('\n')[..^1];
    }
}
