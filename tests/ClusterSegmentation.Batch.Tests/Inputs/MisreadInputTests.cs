using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Reporting.Export;

namespace ClusterSegmentation.Batch.Tests.Inputs;

/// <summary>Invented files in real tools' layouts, each of which release 0.1.0 misread or refused.</summary>
public sealed class MisreadInputTests : ExportedRun
{
    private static readonly string Files =
        Repository.PathOf("tests", "ClusterSegmentation.Batch.Tests", "Inputs", "Files");

    /// <summary>Each segment is its first base and its log2 ratio within 0.1.</summary>
    [Theory]
    [InlineData("qdnaseq_readcounts.tsv", "S1", "1 0|10000001 -1|20000001 0|40000001 0.58|50000001 0", 60_000_000)]
    [InlineData("qdnaseq.bed", "qdnaseq", "1 0|10000001 -1|20000001 0|40000001 0.58|50000001 0", 60_000_000)]
    [InlineData("wide_ratio.tsv", "cell1", "1 0|280001 -1", 400_000)]
    [InlineData("integer_copies.tsv", "cell1 cell2", "1 0|280001 0.58|1 0|280001 -1", 400_000)]
    [InlineData("agilent.txt", "agilent", "1 0|280001 0.58", 390_060)]
    [InlineData("agilent_split.tsv", "agilent_split", "1 0|280001 0.58", 390_060)]
    [InlineData("dragen", "A B", "1 0|280001 1|1 0|280001 1", 400_000)]
    [InlineData("varscan.copynumber", "varscan.copynumber", "1 0|280001 1", 390_100)]
    [InlineData("wisecondorx_bins.bed", "wisecondorx_bins", "1 0|280001 1", 400_000)]
    [InlineData("samtools_depth.txt", "samtools_depth", "5000 0|5028 1", 5039)]
    [InlineData("snp6.txt", "snp6", "1 0|280001 1", 390_001)]
    [InlineData("multicov.txt", "multicov_1 multicov_2", "1 0|280001 1|1 0", 400_000)]
    [InlineData("mosdepth", "S", "1 0", 200_000)]
    public async Task It_gives_its_samples_segments_and_ratios(string input, string samples, string segments, long end)
    {
        var run = await RunOnAsync(input);

        var found = Segments();
        var expected = segments.Split('|').Select(s => s.Split(' ').Select(double.Parse).ToArray()).ToList();
        Assert.Equal((samples, 0, 0), (string.Join(' ', run.Samples), run.Profiles.Failed, run.FailedFiles.Count));
        Assert.Equal(expected.Select(s => (long)s[0]), found.Select(s => s.Start));
        Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First[1], pair.Second.Ratio, tolerance: 0.1));
        Assert.Equal(end, found[^1].End);
    }

    [Fact]
    public async Task Merged_rows_give_the_deep_loss_of_their_bins()
    {
        await RunOnAsync("merged_runs.bedgraph", "unmerged_runs.bedgraph");

        var bySample = Segments().ToLookup(s => s.Sample, s => s with { Sample = "" });
        Assert.Equal(bySample["unmerged_runs"], bySample["merged_runs"]);
        Assert.Contains(bySample["merged_runs"], s => s is { Start: 200_001, End: 400_000, Ratio: < -5 });
    }

    [Fact]
    public async Task A_gain_in_log10_is_called_and_the_assumption_is_said()
    {
        await RunOnAsync("agilent_split.tsv");

        Assert.Single(Export(VcfExport.Write), line => line.Contains("\t<DUP>\t"));
        Export(job => job.StateAssumptions());
        Assert.Contains(Messages, message => message.Contains("log10"));
        Assert.Contains("'agilent_split.tsv' was assumed: log10", Assert.Single(Warnings));
    }

    [Fact]
    public async Task Cobalt_gives_a_sample_for_each_file_with_its_mask_missing()
    {
        await RunOnAsync("cobalt");

        Assert.Equal(["A|linear|4", "B|linear|4"], Tables.Select(Out, "profiles", "sample, input_scale, n_dropped"));
        Assert.Equal(["0.936", "1.047"], Tables.Select(Out, "posteriors", "value", "index = 1"));
        Assert.DoesNotContain(Export(VcfExport.Write), line => line.Contains("\t<DEL>\t"));
    }

    [Theory]
    [InlineData("mosdepth", "S.per-base.bed.gz: left out")]
    [InlineData("no_break_space.csv", "'Case<U+00A0>A' and 'Case A' print alike")]
    public async Task The_run_says_what_it_noticed(string input, string message)
    {
        await RunOnAsync(input);

        Assert.Contains(Messages, said => said.Contains(message));
    }

    [Fact]
    public async Task Two_patients_files_of_one_name_are_not_pooled()
    {
        await RunOnAsync("same_name");

        var error = Assert.Single(Tables.Select(Out, "profiles", "error"));
        Assert.Matches("p1.tumor.cnr and .*p2.tumor.cnr both hold this profile", error);
    }

    [Fact]
    public async Task A_chromosome_is_one_with_or_without_its_prefix()
    {
        await RunOnAsync("prefix");

        var vcf = Export(VcfExport.Write);
        var window = Assert.Single(Export(job => RecurrenceExport.Write(job, null, top: 5)).Skip(1)).Split('\t');
        Assert.Equal(("chr1", "2"), (window[0], window[4]));
        Assert.Equal(["##contig=<ID=chr1>"], vcf.Where(line => line.StartsWith("##contig", StringComparison.Ordinal)));
        Assert.Equal(["chr1", "chr1"], vcf.Where(line => line[0] != '#').Select(line => line.Split('\t')[0]));
        Assert.Equal(["chr1", "chr1"], Export(BedExport.Write).Select(line => line.Split('\t')[0]));
        Assert.Equal(["a|chr1", "b|1"], Tables.Select(Out, "profiles", "sample, chromosome"));
    }

    [Fact]
    public async Task The_sex_chromosomes_of_OncoScan_are_exported_as_X_and_Y()
    {
        await RunOnAsync("oncoscan.tsv");

        Assert.Equal(["1", "X", "Y"], Segments(SegExport.WriteForPortal).Select(s => s.Chromosome));
        Assert.Contains("24 is written as X", Assert.Single(Warnings));
    }

    private Task<RunManifest> RunOnAsync(params string[] inputs) => RunAsync(Request() with
    {
        Inputs = [.. inputs.Select(name => Path.Combine(Files, name))],
    });
}
