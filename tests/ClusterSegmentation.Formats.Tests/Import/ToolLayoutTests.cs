using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Tests.Import;

/// <summary>The rules that tell measurements from samples, scales from each other, and rows from bins.</summary>
public sealed class ToolLayoutTests : ImportTestBase
{
    [Theory]
    [InlineData("tumorDepth normalDepth", "30 20", "t", 30)]
    [InlineData("reads corrected_reads", "30 20", "t", 20)]
    [InlineData("raw_log2 log2_corrected zscore", "0.5 0.25 3", "t", 0.25)]
    [InlineData("depth log2Ratio_GC p_value", "30 0.25 0.5", "t", 0.25)]
    [InlineData("A.depth A.log2 B.depth B.log2", "30 0.25 20 0.5", "A.log2 B.log2", 0.25)]
    [InlineData("A A_zscore", "0.25 3", "A", 0.25)]
    [InlineData("GC_01 CN_12 Tumor Normal Z", "0.25 1 1 1 1", "GC_01 CN_12 Tumor Normal Z", 0.25)]
    [InlineData("A gc_content mappability", "0.25 0.4 1", "A", 0.25)]
    [InlineData("A", "-999", "A", double.NaN)]
    public async Task A_measurement_is_never_a_sample(string names, string cells, string samples, double value)
    {
        var read = await ImportAsync("t.txt", $"chr pos {names}\n1 5 {cells}\n");

        Assert.Equal((samples, value), (string.Join(' ', read.Points.Select(p => p.Sample)), read.Points[0].Value));
    }

    [Theory]
    [InlineData("A other", "{0}0.5 {1}", true)]
    [InlineData("A other", "{1}00 {1}", true)]
    [InlineData("A other", "{0}0.2{1} 3{1}.5", true)]
    [InlineData("A other", "{1}00 1000", true)]
    [InlineData("A_depth B_count", "{1} {1}", true)]
    [InlineData("A B mean_log2", "0.1 0.2 0.3", true)]
    [InlineData("copy.number bins median", "2 {1} 0.5", false)]
    public async Task Unlike_columns_are_refused_with_an_option_that_works(string names, string cells, bool isNamed)
    {
        var text = Table(
            $"chr pos {names}", i => $"1 {100 * i} {string.Format(null, cells, i % 2 == 0 ? "-" : "", 1 + (i % 7))}");

        var advice = (await RefusalAsync("t.txt", text)).Split("--columns ")[1].Split(' ')[0];

        if (!isNamed)
        {
            Assert.Equal("value=NAME.", advice);
            return;
        }

        var read = await ImportAsync("t.txt", text, InputOptions.Parse(advice, null));
        Assert.Equal(("t", 40), (Assert.Single(read.Points.DistinctBy(p => p.Sample)).Sample, read.Points.Count));
    }

    [Theory]
    [InlineData("A", "0.9 1.1 1.0", ValueKind.Linear, true)]
    [InlineData("A", "0.9 1.1 1.0 -1", ValueKind.Linear, true)]
    [InlineData("A", "30.5 28.1", ValueKind.Linear, true)]
    [InlineData("A", "0.5 0.6", ValueKind.Unknown, false)]
    [InlineData("A", "8.5 8.6", ValueKind.Unknown, false)]
    [InlineData("A", "0 0 0 -1 1", ValueKind.Unknown, false)]
    [InlineData("A", "1 3 2 2 0 4", ValueKind.Count, true)]
    [InlineData("A", "0 0 0 0 0 0 0 0 1", ValueKind.Count, true)]
    [InlineData("A", "2 2 2 2 2 2 2 2 2 2 2 2 3 3 3 3 3 3 3 3", ValueKind.Linear, true)]
    [InlineData("LogRatio", "0.5", ValueKind.Log2, true)]
    [InlineData("ratio", "-0.5 0.5", ValueKind.Log2, true)]
    [InlineData("log2", "0.5", ValueKind.Log2, false)]
    public async Task A_scale_that_is_assumed_is_said(string name, string cycle, ValueKind kind, bool isAssumed)
    {
        var cells = cycle.Split(' ');

        var read = await ImportAsync("t.txt", Table($"chr pos {name}", i => $"1 {100 * i} {cells[i % cells.Length]}"));

        var assumed = ScaleAssumptions.Of([new("t.txt", 0, "", "text") { Notes = read.Notes.Split('\n') }], false);
        Assert.Equal((kind, isAssumed), (read.Kind, assumed.Any()));
        Assert.Equal(kind == ValueKind.Unknown && cells.Contains("-1"), read.Points.Exists(p => p.Value == -1));
    }

    [Theory]
    [InlineData("log2=LogRatio", ValueKind.Log2, 1)]
    [InlineData("value=LogRatio", ValueKind.Log2, 3.321928)]
    [InlineData("log10=LogRatioError", ValueKind.Log2, 6.643856)]
    [InlineData("linear=LogRatio", ValueKind.Linear, 1)]
    public async Task A_role_states_the_scale(string columns, ValueKind kind, double value)
    {
        var read = await ImportAsync(
            "t.txt", "chr pos LogRatio LogRatioError\n1 5 1 2\n", InputOptions.Parse(columns, null));

        Assert.Equal((kind, value), (read.Kind, Math.Round(read.Points[0].Value, 6)));
    }

    [Theory]
    [InlineData("count=4,count=5", "t_1 1:1-10 7; t_2 1:1-10 9")]
    [InlineData("chromosome=1,start=2,end=3", "t_1 1:1-10 7; t_2 1:1-10 9")]
    [InlineData("ignore=4", "t 1:1-10 9")]
    public async Task Columns_make_a_wide_table_of_one_with_no_header(string columns, string points) =>
        Assert.Equal(points, Show(await ImportAsync("t.txt", "1\t0\t10\t7\t9\n", InputOptions.Parse(columns, null))));

    [Theory]
    [InlineData("t.bed", "", 1, 100)]
    [InlineData("t.bedgraph", "track name=a", 1, 100)]
    [InlineData("t.cnr", "chromosome start end log2", 1, 100)]
    [InlineData("t.txt", "chr start end log2_TNratio_corrected", 0, 100)]
    public async Task The_rows_outrank_the_extension_and_the_tool(string name, string header, int first, int width)
    {
        var read = await ImportAsync(name, Table(header, i => $"1 {(i * width) + first} {(i + 1) * width} -0.5"));

        Assert.Equal((101, 200), (read.Points[1].Start, read.Points[1].End));
    }

    [Fact]
    public async Task With_no_grid_only_rows_of_depth_0_are_cut()
    {
        long[] edges = [.. Enumerable.Range(0, 41).Select(i => (10L * i) + (i * i % 3) + (i > 10 ? 900 : 0))];
        edges[^1] += 500;

        var read = await ImportAsync("t.bg", Table("", i => $"1 {edges[i]} {edges[i + 1]} {(i == 10 ? 0 : 30 + i)}"));

        Assert.InRange(read.Points.Count(p => p.Value == 0), 80, 105);
        Assert.Equal(39, read.Points.Count(p => p.Value > 0));
        Assert.Equal(edges[^1], read.Points.Sum(p => p.End - p.Start + 1));
    }

    [Fact]
    public async Task Rows_that_stand_for_too_many_bins_are_refused() => Assert.Contains(
        "wider bins",
        await RefusalAsync("t.bg", Table("", i => $"1 {2 * i} {(i < 39 ? (2 * i) + 2 : 2_000_000_000)} {i}")));

    [Fact]
    public async Task Depths_with_gaps_and_no_zero_draw_a_warning() => Assert.Contains(
        "samtools depth -a",
        (await ImportAsync("t.txt", Table("", i => $"1 {1 + i + (i / 20 * 50)} {30 + (i % 3)}"))).Notes);

    [Theory]
    [InlineData("")]
    [InlineData(" exon 0 +")]
    public async Task Plain_intervals_are_not_values(string labels) =>
        Assert.Contains("--columns", await RefusalAsync("t.bed", Table("", i => $"1 {i} {i + 1}{labels}")));

    [Fact]
    public async Task Numbered_windows_are_no_sample()
    {
        var read = await ImportAsync("t.txt", Table("", i => $"1 {10 * i} {(10 * i) + 10} {i + 1} {90 + (i % 7)}"));

        Assert.Equal((40, "t", 90), (read.Points.Count, read.Points[0].Sample, read.Points[0].Value));
    }

    [Theory]
    [InlineData("contig,start,stop,name,A,improper_pairs,Remarks\n1,0,10,w,7,1,checked\n", "A 1:1-10 7")]
    [InlineData("Chromosome,Position,Tumor Read Depth,Tumor Gcratio\n1,1,30,0.5\n", "t 1:1 0.5")]
    [InlineData("1\t99999\t7\n1\t1e+05\t9\n1\t100001\t8\n", "t 1:99999 7; t 1:100000 9; t 1:100001 8")]
    [InlineData("1\t0\t10\t7.0\t9.0\n", "t_1 1:1-10 7; t_2 1:1-10 9")]
    public async Task A_tools_table_reads_after_a_spreadsheet_has_saved_it(string text, string points) =>
        Assert.Equal(points, Show(await ImportAsync("t.txt", text)));

    [Theory]
    [InlineData("S.regions.bed.gz S.per-base.bed.gz S.thresholds.bed.gz T.per-base.bed.gz", "0 3")]
    [InlineData("S.target.counts.gz S.target.counts.gc-corrected.gz S.tn.tsv.gz S.seg S.cnv.vcf.gz", "2")]
    [InlineData("S.tumor.target.counts.gz S.tn.tsv.gz T.cna.seg S_bins.bed T_regions.bed", "1 2 3 4")]
    [InlineData("S.cna.seg S.correctedDepth.txt S.params.txt S.seg.txt S.wig T.wig", "1 5")]
    [InlineData("S.cnr S.cns S.targetcoverage.cnn S.antitargetcoverage.cnn T.targetcoverage.cnn", "0 4")]
    [InlineData("S.cobalt.ratio.tsv.gz R.cobalt.ratio.pcf S_bins.bed S_segments.bed other/S_segments.bed", "0 2 4")]
    public void A_tools_companions_are_left_out(string names, string kept)
    {
        var files = names.Split(' ');

        var companions = Companions.Among(files);

        Assert.Equal(kept, string.Join(' ', files.Except(companions.Keys).Select(f => Array.IndexOf(files, f))));
    }

    private static string Table(string header, Func<int, string> row) =>
        string.Concat(Enumerable.Range(0, 40).Select(row).Prepend(header).Select(line => line + "\n"));
}
