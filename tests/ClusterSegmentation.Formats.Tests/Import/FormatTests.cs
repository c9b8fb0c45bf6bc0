using System.Text;
using ClusterSegmentation.Formats.Import;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tests.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Tests.Import;

public sealed class FormatTests : ImportTestBase
{
    /// <summary>A file's name and text, and what it must read as.</summary>
    public static TheoryData<string, string, ValueKind, string> Layouts { get; } = new()
    {
        { "t.cnr", "chromosome\tstart\tend\tgene\tlog2\tdepth\tweight\nchr1\t100\t200\tA,B\t-0.5\t30\t0.25\nchr1\t150\t400\t-\t0.5\t9\t1\n", ValueKind.Log2, "t chr1:101-200 -0.5 w0.25; t chr1:151-400 0.5" },
        { "t.txt", "chromosome\tstart\tend\tgene\tdepth\tlog2\n1\t100\t200\t5\"UTR\t0\t-20\n1\t300\t400\t3\"UTR\t8\t3\n", ValueKind.Log2, "t 1:101-200 -20; t 1:301-400 3" },
        { "x.tsv", "@HD\tVN:1.6\n@SQ\tSN:2\tLN:900\n@RG\tID:G\tSM:my tumour\nCONTIG\tSTART\tEND\tCOUNT\n2\t1\t100\t7\n", ValueKind.Count, "my tumour 2:1-100 7" },
        { "x.tsv", "@HD\tVN:1.6\n@RG\tID:G\tSM:007\nCONTIG\tSTART\tEND\tLOG2_COPY_RATIO\nX\t5\t9\t1.0E-4\n", ValueKind.Log2, "007 X:5-9 0.0001" },
        { "m.regions.bed", "c.2\t0\t10\t3\nc.2\t10\t20\t4\n", ValueKind.Linear, "m c.2:1-10 3; m c.2:11-20 4" },
        { "m.txt", "1\t5\t10\texon 1\t3.00\n1\t30\t40\texon 2\t0.00\n", ValueKind.Linear, "m 1:6-10 3; m 1:31-40 0" },
        { "b.bg", "browser hide all\n# note\ntrack type=bedGraph name=\"A b\"\nchr9 10  20\t-1.0\nchr9 20 30 0.25\n", ValueKind.Unknown, "b chr9:11-20 -1; b chr9:21-30 0.25" },
        { "b.bg", "track name=\"A b\"\n1\t0\t5\t-1\ntrack name=C\n1\t0\t5\t2\n", ValueKind.Unknown, "A b 1:1-5 -1; C 1:1-5 2" },
        { "b.txt", "#chrom\tchromStart\tchromEnd\tdataValue\n1\t3\t5\t-1\n", ValueKind.Unknown, "b 1:4-5 -1" },
        { "w.wig", "fixedStep chrom=1 start=1 step=10 span=10\n4\n0\n\nfixedStep chrom=X start=5 step=10\n7\n", ValueKind.Count, "w 1:1-10 4; w 1:11-20 0; w X:5 7" },
        { "w.txt", "track type=wiggle_0\nvariableStep chrom=2 span=5\n10 -0.5\n30\tNaN\n#bedGraph section\n3\t0\t9\t1.5\n", ValueKind.Unknown, "w 2:10-14 -0.5; w 2:30-34 NaN; w 3:1-9 1.5" },
        { "a.txt", "\tchrs\tpos\tS1\t007\nSNP1\t1\t30\t0.5\tNA\nSNP2\t1\t1e+05\t-1\t2\n", ValueKind.Unknown, "S1 1:30 0.5; S1 1:100000 -1; 007 1:30 NaN; 007 1:100000 2" },
        { "a.txt", "\"Chr\" \"Position\" \"my S\"\n\"1\" \"X\" 30 -0.5\n\"2\" \"X\" 40 1\n", ValueKind.Unknown, "my S X:30 -0.5; my S X:40 1" },
        { "q.tsv", "feature\tchromosome\tstart\tend\tA\tB\n7:1-50\t7\t1\t50\t0\t12\n", ValueKind.Count, "A 7:1-50 0; B 7:1-50 12" },
        { "q.igv", "#type=COPY_NUMBER\n#track coords=1\nchromosome\tstart\tend\tfeature\tA\n7\t51\t100\t7:51-100\t-0.125\n", ValueKind.Log2, "A 7:51-100 -0.125" },
        { "q.igv", "Chromosome\tStart\tEnd\tFeature\tA\n7\t50\t100\tp\t-0.125\n", ValueKind.Unknown, "A 7:51-100 -0.125" },
        { "p.txt", "Name\tChr\tPosition\tA.1.GType\tA.1.Log R Ratio\tA.1.B Allele Freq\tB.Theta\tB.Log R Ratio\r\nrs1\t3\t9\tAB\t0.5\t0.4\t1\t0.25\r\n", ValueKind.Log2, "A.1 3:9 0.5; B 3:9 0.25" },
        { "i.txt", "[Header]\nNum SNPs\t1\n[Data]\nSNP Name\tSample ID\tSample Name\tChr\tPosition\tX\tLog R Ratio\nrs1\tP9\t\t3\t9\t1.2\t0.5\n", ValueKind.Log2, "P9 3:9 0.5" },
        { "f.bam_ratio.txt", "Chromosome\tStart\tRatio\tMedianRatio\tCopyNumber\n1\t1\t-1\t-1\t2\n1\t51\t1.5\t1.4\t3\n", ValueKind.Linear, "f 1:1 NaN; f 1:51 1.5" },
        { "h.bam_ratio.txt", "\"chromosome\"\t\"start\"\t\"ratio\"\t\"ratio_median\"\n1\t1\t-1\t0\n1\t51\t-0.2\t0\n", ValueKind.Log2, "h 1:1 -1; h 1:51 -0.2" },
        { "l.csv", "Sample_ID,CHROM,Pos,LogR\n#1,7.0,5,Inf\nNA,7,6,\nNA,NA,NA,1\nNA,7,NA,1\n", ValueKind.Log2, "#1 7:5 NaN; NA 7:6 NaN; NA 7:0 NaN" },
        { "l.csv", "chr,start,end,value\n1,100,200,1\n1,200,300,2\n", ValueKind.Unknown, "l 1:101-200 1; l 1:201-300 2" },
        { "l.csv", "chr,start,end,reads\n1,101,200,\"1,200\"\n1,201,300,2\n", ValueKind.Count, "l 1:101-200 1200; l 1:201-300 2" },
        { "l.csv", "ID,chrom,maploc,value\nT,1,1,1\nT,1,2,1\nT,1,3,1\n", ValueKind.Unknown, "T 1:1 1; T 1:2 1; T 1:3 1" },
        { "l.tsv", "chr\tstart\tend\tlog2_corrected\n1\t1\t9\t-0.5\n", ValueKind.Log2, "l 1:1-9 -0.5" },
        { "w.csv", "X,chr,pos,gc,Case,Control\n1,1,5,0.4,0.5,-1\n2,1,6,0.4,1.5,-2\n", ValueKind.Unknown, "Case 1:5 0.5; Case 1:6 1.5; Control 1:5 -1; Control 1:6 -2" },
        { "w.tsv", "S1\tpos\tchr\t\n-0.5\t30\t1\tSNP1\n", ValueKind.Unknown, "S1 1:30 -0.5" },
        { "w.tsv", "chr\tstart\tend\tA\n1\t1\t15.000\t3\n1\t15.001\t30.000\t4\n", ValueKind.Count, "A 1:1-15000 3; A 1:15001-30000 4" },
    };

    [Theory]
    [MemberData(nameof(Layouts))]
    public async Task Each_layout_gives_its_samples_coordinates_and_values(string name, string text, ValueKind kind, string points)
    {
        var plain = await ImportAsync(name, text);
        var zipped = await ImportAsync($"{name}.gz", Gzip(Encoding.UTF8.GetBytes(text)));

        Assert.Equal((kind, points), (plain.Kind, Show(plain)));
        Assert.Equal((kind, points), (zipped.Kind, Show(zipped)));
    }

    [Theory]
    [InlineData("who,where,at,y,z\nA,1,5,0.5,9\n", "sample=who,chromosome=where,position=at,value=y", null, "A 1:5 0.5")]
    [InlineData("A,1,5,0.5\nA,1,6,1.5\n", "sample=1,chromosome=2,position=3,value=4", null, "A 1:5 0.5; A 1:6 1.5")]
    [InlineData("1\t5\t9\t0.5\t7\t+\n", "value=5", null, "t 1:6-9 7")]
    [InlineData("chr,pos,value,weight\n1,5,0.5,0\n", "weight=none", "zero-based", "t 1:6 0.5")]
    [InlineData("gene,pos,value\nMYC,5,0.5\n", "sample=gene,chromosome=gene", null, "MYC MYC:5 0.5")]
    [InlineData("chr,pos,A,quality\n1,5,0.5,9\n", "ignore=quality", null, "A 1:5 0.5")]
    [InlineData("1\t5\t9\t0.5\n", null, "one-based", "t 1:5-9 0.5")]
    [InlineData("fixedStep chrom=1 start=5\n3\n", null, "zero-based", "t 1:5 3")]
    public async Task Options_settle_what_detection_cannot(string text, string? columns, string? coordinates, string points) =>
        Assert.Equal(points, Show(await ImportAsync("t.txt", text, InputOptions.Parse(columns, coordinates))));

    [Theory]
    [InlineData("sample,chr,pos,value\nA,1,5,-1\n#A,1,6,-2\n")]
    [InlineData("probe,chr,pos,A\np,1,5,-1\n#q,1,6,-2\n")]
    public async Task A_row_that_is_commented_out_is_skipped_with_a_warning(string text)
    {
        var read = await ImportAsync("t.csv", text);

        Assert.Equal("A 1:5 -1", Show(read));
        Assert.Contains("skipped 1 row commented out", read.Notes);
    }

    [Theory]
    [InlineData("log2", "-Inf", double.NegativeInfinity)]
    [InlineData("log2", "-infinity", double.NegativeInfinity)]
    [InlineData("value", "\u2212∞", double.NegativeInfinity)]
    [InlineData("log2", "Inf", double.NaN)]
    [InlineData("log2", "Infinity", double.NaN)]
    [InlineData("count", "-Inf", double.NaN)]
    [InlineData("depth", "-Inf", double.NaN)]
    public async Task Minus_infinity_is_a_value_among_logarithms(string column, string cell, double value) =>
        Assert.Equal(value, (await ImportAsync("t.csv", $"chr,pos,{column}\n1,1,2.0\n1,2,{cell}\n")).Points[1].Value);

    [Fact]
    public async Task A_late_row_changes_how_the_whole_file_is_read()
    {
        var rows = string.Concat(Enumerable.Range(2, 30_000).Select(i => $"1\t{i}\t0.5\n"));

        var read = await ImportAsync("t.txt", $"chromosome\tstart\tratio\n1\t1\t-1\n{rows}2\t1\t-0.25\n");

        Assert.Equal((ValueKind.Log2, -1, 30_002), (read.Kind, read.Points[0].Value, read.Points.Count));
    }

    [Fact]
    public async Task A_track_with_no_negative_value_is_linear_and_says_so()
    {
        var read = await ImportAsync("t.bedgraph", string.Concat(Enumerable.Range(0, 100).Select(i => $"1\t{i}\t{i + 1}\t30.5\n")));

        Assert.Equal(ValueKind.Linear, read.Kind);
        Assert.Contains("bedGraph; 1 sample ('t'), 1 chromosome, 100 points; linear values, since none is negative", read.Notes);
    }

    [Fact]
    public async Task A_wide_table_larger_than_memory_comes_out_sample_by_sample()
    {
        const int Rows = 140_000;
        var read = await ImportAsync("t.csv", "chr,pos,A,B\n" + string.Concat(Enumerable.Range(1, Rows).Select(i => $"{1 + (i / 100_000)},{i},{i},{2 * i}\n")));

        var expected = new[] { 1, 2 }.SelectMany(times => Enumerable.Range(1, Rows).Select(i => new Point(times == 1 ? "A" : "B", $"{1 + (i / 100_000)}", i, i, times * i)));
        Assert.True(expected.SequenceEqual(read.Points));
        Assert.Single(Directory.GetFiles(Folder["shards"]));
    }

    [SkippableTheory]
    [InlineData("ascat_tumour.logR.txt", "S1|S2", 1200, 30, 30, ValueKind.Unknown)]
    [InlineData("bedgraph_ucsc_example.bedgraph", "bedgraph_ucsc_example", 9, 49302001, 49302300, ValueKind.Unknown)]
    [InlineData("cnvkit_female01.targetcoverage.cnn", "cnvkit_female01.targetcoverage", 1999, 65515, 65623, ValueKind.Log2)]
    [InlineData("cnvkit_p2-20_1.cnr", "cnvkit_p2-20_1", 19089, 464424, 664483, ValueKind.Log2)]
    [InlineData("controlfreec_example_1.bam_ratio.txt", "controlfreec_example_1", 1999, 1, 1, ValueKind.Linear)]
    [InlineData("gatk_HCC1143_BL_chr20.counts.tsv", "HCC1143 BL", 94, 60001, 70000, ValueKind.Count)]
    [InlineData("gatk_plotting-copy-ratios.tsv", "test-sample name with spaces", 6811, 30116, 30753, ValueKind.Log2)]
    [InlineData("ichorCNA_MBC_315.ctDNA.reads.wig", "ichorCNA_MBC_315.ctDNA.reads", 3113, 1, 1000000, ValueKind.Count)]
    [InlineData("mosdepth_shallow.regions.bed.gz", "mosdepth_shallow", 40, 1, 10, ValueKind.Linear)]
    [InlineData("penncnv_offspring.txt", "99HI0700A", 1999, 38411, 38411, ValueKind.Log2)]
    [InlineData("qdnaseq_layout.igv", "LGG150", 2000, 1, 15000, ValueKind.Count)]
    [InlineData("qdnaseq_layout.tsv", "LGG150", 2000, 1, 15000, ValueKind.Count)]
    [InlineData("shallowHRD_from_QDNAseq.bam_ratio.txt", "shallowHRD_from_QDNAseq", 1999, 850001, 850001, ValueKind.Log2)]
    public async Task The_tools_own_files_need_no_options(string name, string samples, int points, long start, long end, ValueKind kind)
    {
        Import(Needs.Shared("data", "formats", name), Folder["s.parquet"], new InputOptions());

        var read = await ShardContents.ReadAsync(Folder["s.parquet"]);

        Assert.Equal((samples, points, start, end, kind), (string.Join('|', read.Points.Select(p => p.Sample).Distinct()), read.Points.Count, read.Points[0].Start, read.Points[0].End, read.Kind));
    }
}
