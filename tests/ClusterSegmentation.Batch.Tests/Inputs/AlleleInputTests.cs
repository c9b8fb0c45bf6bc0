namespace ClusterSegmentation.Batch.Tests.Inputs;

/// <summary>One tumour, with copy-neutral LOH from its 601st SNP on, in the layout of every tool.</summary>
public sealed class AlleleInputTests : TestRun
{
    /// <summary>Every third SNP is heterozygous. The reads of each allele are nearly binomial.</summary>
    private const string Snps = """
        (SELECT *, depth - alt AS ref, 100 - nalt AS nref, round(alt / depth, 3) AS baf, nalt / 100 AS nbaf,
            round(log2(depth / 100), 3) AS logr
        FROM (SELECT *, CASE WHEN i % 3 = 1 THEN 0 WHEN i % 3 = 2 THEN depth ELSE round(depth
                * (CASE WHEN i < 600 THEN 0.5 WHEN hash(i, 1) % 2 = 0 THEN 0.2 ELSE 0.8 END))::INT + e END AS alt,
            CASE i % 3 WHEN 1 THEN 0 WHEN 2 THEN 100 ELSE 43 + (hash(i, 4) % 8 + hash(i, 5) % 8)::INT END AS nalt
        FROM (SELECT i, 'chr1' AS chr, 1000 * i + 500 AS pos, 90 + (hash(i) % 21)::INT AS depth,
            (hash(i, 2) % 11 + hash(i, 3) % 11)::INT - 10 AS e FROM range(1000) a(i))) ORDER BY i)
        """;

    private const string Vcf = """
        SELECT chr AS "#CHROM", pos AS "POS", '.' AS "ID", 'A' AS "REF", 'G' AS "ALT", '.' AS "QUAL",
            'PASS' AS "FILTER", '.' AS "INFO", 'GT:AD' AS "FORMAT", '0/1:' || ref || ',' || alt AS "T",
            '0/1:' || nref || ',' || nalt AS
        """;

    /// <summary>Bins of five SNPs, spelt otherwise.</summary>
    private const string Bins = $"""
        SELECT 'T' AS sample, '1' AS chromosome, pos - 499 AS start, pos + 4500 AS "end", logr AS log2 FROM {Snps}
        WHERE i % 5 = 0
        """;

    [Theory]
    [InlineData("T.parquet", "SELECT chr, pos, logr AS value, baf, nbaf AS normal_baf")]
    [InlineData("T.parquet",
        "SELECT chr, pos, ref AS ref_count, alt AS alt_count, nref AS normal_ref_count, nalt AS normal_alt_count")]
    [InlineData("T.csv",
        "SELECT chr, pos, ref AS ref_count, alt AS alt_count, nref AS normal_ref_count, nalt AS normal_alt_count")]
    [InlineData("T.csv", "SELECT chr, pos, nref AS File1R, nalt AS File1A, 0 AS File1E, ref AS File2R, alt AS File2A")]
    [InlineData(
        "penn.txt", """SELECT 'rs' || i AS Name, chr, pos, logr AS "T.Log R Ratio", baf AS "T.B Allele Freq" """)]
    [InlineData(
        "report.csv", """SELECT 'T' AS "Sample ID", chr, pos, baf AS "B Allele Freq", logr AS "Log R Ratio" """)]
    [InlineData("pair.vcf", Vcf + " NORMAL")]
    [InlineData("T.seqz", """
        SELECT chr, pos, 'A' AS "base.ref", 100 AS "depth.normal", depth AS "depth.tumor", depth / 100 AS "depth.ratio",
            greatest(baf, 1 - baf) AS Af, least(baf, 1 - baf) AS Bf,
            CASE i % 3 WHEN 0 THEN 'het' ELSE 'hom' END AS "zygosity.normal", 40 AS "GC.percent", depth AS "good.reads",
            CASE WHEN baf > 0.5 THEN 'GA' ELSE 'AG' END AS "AB.normal"
        """)]
    public async Task The_inputs_own_alleles_show_the_loss_of_heterozygosity(string name, string select)
    {
        Write($"in/{name}", select);

        await RunAsync();

        AssertLoh();
        Assert.InRange(Tables.Select(Out, "posteriors", "baf", "baf IS NOT NULL").Count, 300, 334);
    }

    [Theory]
    [InlineData(
        "T.allelicCounts.tsv", "SELECT chr AS CONTIG, pos AS POSITION, ref AS REF_COUNT, alt AS ALT_COUNT", "")]
    [InlineData("calls.vcf", Vcf + " N", "")]
    [InlineData("Tumor_BAF.txt", "SELECT chr, pos, baf AS T", "SELECT chr, pos, nbaf AS T")]
    [InlineData("T.baf.parquet", "SELECT chr, pos, baf", "SELECT chr, pos, nbaf AS N")]
    public async Task SNPs_may_come_from_other_files_and_lie_off_the_grid(string name, string select, string germline)
    {
        Shard("bins", Bins);
        string[] files =
            [Write($"in/{name}", select), .. germline == "" ? [] : new[] { Write("Germline_BAF.txt", germline) }];
        var hasNormal = germline != "" || name.EndsWith(".vcf", StringComparison.Ordinal);
        File.WriteAllText(Temp["sheet"], $"sample,normal\nT,{(hasNormal && !germline.EndsWith('T') ? "N" : "")}");

        await RunAsync($"alleles={string.Join('\n', files)} sample-sheet={Temp["sheet"]}");

        AssertLoh();
        Assert.Equal(["200"], Tables.Select(Out, "samples", "n_points"));
        Assert.Equal(hasNormal ? 0 : 1, Tables.Select(Out, "samples", "sample", "warnings LIKE '%normal%'").Count);
        Assert.Equal(!hasNormal, Messages.Any(said => said.StartsWith("warning: sample T:", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Without_alleles_the_result_is_that_of_the_values_alone()
    {
        Write("in/T.parquet", "SELECT chr, pos, logr AS value, baf");
        Write("plain/T.parquet", "SELECT chr, pos, logr AS value");

        await RunAsync("alleles=none");

        await RunAsync(Request() with { Inputs = [Temp["plain"]], Out = Temp["plain-out"] });
        Tables.AssertEqual(Temp["plain-out"], Out);
        Assert.Equal(["null"], Tables.Select(Out, "segments", "n_snps"));
    }

    [Fact]
    public async Task Alleles_of_no_sample_and_log_ratios_given_as_alleles_are_refused()
    {
        Shard("bins", Bins);

        var unmatched = await RefusalAsync(Request($"alleles={Write("other.txt", "SELECT chr, pos, baf AS U")}"));
        await RunAsync($"alleles={Write("logr.txt", "SELECT chr, pos, logr AS T")}");

        Assert.Contains("no rows for 'T'. The alleles of 'U' belong to no sample", unmatched);
        Assert.Contains("are not fractions", Tables.Select(Out, "profiles", "error").Single());
    }

    private void AssertLoh()
    {
        var segments = Tables.Select(
            Out, "segments", "sample, round(start / 20000)::INT, round(minor_fraction, 1), minor_fraction_upper = 0.5");
        Assert.Equal(["T|0|0.5|True", "T|30|0.2|False"], segments);
    }

    private string Write(string name, string select)
    {
        var path = Temp[name];
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        var format = Path.GetExtension(name) switch
        {
            ".parquet" => "FORMAT parquet",
            ".csv" => "FORMAT csv",
            _ => "FORMAT csv, DELIMITER '\t', QUOTE ''",
        };
        Tables.Query($"COPY ({select} FROM {Snps}) TO '{path}' ({format})");
        if (name.EndsWith(".vcf", StringComparison.Ordinal))
        {
            File.WriteAllText(path, "##fileformat=VCFv4.2\n" + File.ReadAllText(path));
        }

        return path;
    }
}
