using static System.FormattableString;

namespace ClusterSegmentation.Batch.Tests.Inputs;

/// <summary>One profile, written in every supported layout, gives the same segments from each.</summary>
public sealed class OneTruthTests : ExportedRun
{
    private const int Width = 1000;
    private const string Gatk = "@HD VN:1.6|@RG ID:G SM:$|CONTIG START END ";
    private const string Dragen = "#dragen|contig start stop name $ improper_pairs";
    private const string VarScan = "chrom chr_start chr_stop num_positions normal_depth tumor_depth ";

    private const string Agilent = "TYPE text integer|FEPARAMS Protocol_Name Scan_NumChannels|DATA CGH_1 2|*"
        + "|TYPE float float float|STATS gDarkOffsetAverage gDarkOffsetMedian gDarkOffsetStdDev|DATA 24.3 24 5.1|*"
        + "|TYPE integer integer integer text float float|FEATURES FeatureNum Row ControlType SystematicName LogRatio "
        + "LogRatioError|DATA 1 1 1 HsCGHBrightCorner 0.5 0.2";

    /// <summary>In a header, <c>$</c> is the sample and a bar ends a line. Spaces become tabs, and ~ a space.</summary>
    private static readonly (string Ending, string Header, Func<Bin, FormattableString> Row)[] Layouts =
    [
        (".cnr", "chromosome start end gene depth log2 weight", b => $"{b.Bed} - {b.Depth} {b.Log2} 1"),
        (".targetcoverage.cnn", "chromosome start end gene depth log2", b => $"{b.Bed} - {b.Depth} {b.Log2 + 5}"),
        (".counts.tsv", Gatk + "COUNT", b => $"{b.Closed} {b.Count}"),
        (".denoisedCR.tsv", Gatk + "LOG2_COPY_RATIO", b => $"{b.Closed} {b.Log2}"),
        (".regions.bed", "", b => $"{b.Bed} {b.Depth:F2}"),
        (".regions.bed", "", b => $"{b.Bed} exon{b.Index} {b.Depth:F2}"),
        (".bedgraph", "track~type=bedGraph", b => $"{b.Bed} {b.Log2}"),
        (".bedgraph", "", b => $"{b.Bed} {b.Count}"),
        (".wig", "fixedStep~chrom=1~start=1~step=1000~span=1000", b => $"{b.Count}"),
        (".wig", "variableStep~chrom=1~span=1000", b => $"{b.Start} {b.Ratio}"),
        (".txt", " chrs pos $", b => $"SNP{b.Index} 1 {b.Start} {b.Log2}"),
        (".tsv", "feature chromosome start end $", b => $"{b.Locus} {b.Closed} {b.Log2}"),
        (".tsv", "feature chromosome start end $", b => $"{b.Locus} {b.Closed} {Math.Log2(b.Count)}"),
        (".tsv", "feature chromosome start end $", b => $"{b.Locus} {b.Closed} {b.Ratio}"),
        (".igv", "#track~coords=1|chromosome start end feature $", b => $"{b.Closed} {b.Locus} {b.Count}"),
        (".bed", "track~name=$", b => $"{b.Bed} {b.Locus} {b.Log2} +"),
        (".txt", "Name Chr Position $.Log~R~Ratio $.B~Allele~Freq", b => $"rs{b.Index} 1 {b.Start} {b.Log2} 0.5"),
        (".txt", "[Data]|SNP~Name Sample~ID Chr Position Log~R~Ratio", b => $"rs{b.Index} $ 1 {b.Start} {b.Log2}"),
        ("_ratio.txt", "Chromosome Start Ratio MedianRatio CopyNumber", b => $"1 {b.Start} {b.Ratio} 1 2"),
        (".bam_ratio.txt", "chromosome start ratio ratio_median", b => $"1 {b.Start} {b.Log2} 0"),
        (".target.counts", Dragen, b => $"{b.Bed} w{b.Index} {b.Count} {b.Index % 5}"),
        (".target.counts.gc-corrected", Dragen, b => $"{b.Bed} w{b.Index} {b.Depth} 1"),
        (".tn.tsv", Dragen, b => $"{b.Bed} w{b.Index} {b.Log2} 1"),
        (".cobalt.ratio.tsv", "chromosome position referenceReadDepth tumorReadDepth referenceGCRatio tumorGCRatio "
            + "referenceGCDiploidRatio tumorGCContent", b => $"1 {b.Start} 30 {b.Index} 1 {b.Ratio} 1 0.4"),
        (".copynumber", VarScan + "log2_ratio gc_content", b => $"{b.Closed} 1000 30 30 {b.Log2} 40"),
        (".copynumber.called", VarScan + "adjusted_log_ratio gc_content region_call raw_ratio",
            b => $"{b.Closed} 1000 30 30 {b.Log2} 40 neutral 0.1"),
        (".correctedDepth.txt", "chr start end log2_TNratio_corrected", b => $"{b.Closed} {b.Log2}"),
        (".cna.seg", "chr start end $.copy.number $.event $.logR $.subclone.status $.logR_Copy_Number",
            b => $"{b.Closed} 2 NEUT {b.Log2} 0 2.1"),
        (".txt", "chr start end reads gc map cor.gc cor.map copy", b => $"{b.Closed} 9 0.4 1 1 1 {b.Log2}"),
        ("_bins.bed", "chr start end id ratio zscore", b => $"{b.Closed} {b.Locus} {b.Log2} 0.5"),
        (".txt", Agilent, b => $"DATA {b.Index + 2} 1 0 chr{b.Locus} {Math.Log10(b.Ratio)} 0.1"),
        (".txt", "#%array=CytoScanHD|ProbeSetName Chromosome Position Log2Ratio~($) WeightedLog2Ratio~($)",
            b => $"C-{b.Index} 1 {b.Start} {b.Log2} 0"),
        (".txt", "ProbeSet Chromosome Chromosomal~Position CNState Log2Ratio SmoothSignal",
            b => $"CN_{b.Index} 1 {b.Start} 2 {b.Log2} 2"),
        (".depth", "", b => $"1 {b.Index + 1} {b.Count}"),
        (".depth", "", b => $"1 {b.Index + 1} {b.Count} {2 * b.Count}"),
        (".depth", "#CHROM POS $", b => $"1 {b.Index + 1} {b.Count}"),
        (".bedcov", "", b => $"{b.Bed} exon{b.Index} {100 * b.Count}"),
        (".multicov", "", b => $"{b.Bed} bin{b.Index} 0 + {b.Count} {2 * b.Count}"),
        (".coverage", "", b => $"{b.Bed} {b.Count} 990 1000 0.9900000"),
        (".unionbedg", "chrom start end $ $b", b => $"{b.Bed} {b.Count} {b.Count}"),
        (".tsv", "sample chromosome start end ratio", b => $"$ {b.Closed} {b.Ratio}"),
        (".tsv", "region log10_ratio", b => $"{b.Locus} {Math.Log10(b.Ratio)}"),
        (".tsv", "CHR START END $ $b", b => $"{b.Closed} {b.Ratio} {2 * b.Ratio}"),
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Every_layout_gives_the_same_segments(int seed)
    {
        var random = new Random(seed);
        int[] lengths = [random.Next(50, 70), random.Next(12, 25), random.Next(15, 25), random.Next(12, 25)];
        double[] levels = [0, -1, 0, 0.6 + (0.4 * random.NextDouble())];
        var bins = lengths.Zip(levels).SelectMany(segment => Enumerable.Repeat(segment.Second, segment.First))
            .Select((level, i) => new Bin(i, level + (0.15 * (random.NextDouble() - 0.5))))
            .ToList();
        foreach (var (i, (ending, header, row)) in Layouts.Index())
        {
            var lines = header.Split('|').Concat(bins.Select(bin => Invariant(row(bin))));
            var spelt = lines.Select(line => line.Replace(' ', '\t').Replace('~', ' ').Replace("$", $"L{i}x"));
            Write($"in/L{i}x{ending}", spelt);
        }

        Shard("Lp", Invariant($"FROM read_csv('{Temp["in/L0x.cnr"]}')"));

        var run = await RunAsync();

        Assert.Empty(run.FailedFiles);
        Assert.Equal(Layouts.Length + 5, run.Samples.Count);
        var firstBins = Enumerable.Range(0, lengths.Length).Select(segment => (long)lengths[..segment].Sum());
        Assert.All(Segments().GroupBy(segment => segment.Sample), sample =>
        {
            var width = sample.Last().End == bins.Count ? 1 : Width;
            Assert.Equal(firstBins.Select(bin => (bin * width) + 1), sample.Select(segment => segment.Start));
            Assert.All(levels.Zip(sample), pair => Assert.Equal(pair.First, pair.Second.Ratio, tolerance: 0.06));
        });
    }

    private sealed record Bin(int Index, double Log2)
    {
        public int Start => (Index * Width) + 1;

        public string Bed => $"1 {Start - 1} {Start + Width - 1}";

        public string Closed => $"1 {Start} {Start + Width - 1}";

        public string Locus => $"1:{Start:D9}-{Start + Width - 1:D9}";

        public double Ratio => double.Exp2(Log2);

        public double Depth => 30 * Ratio;

        public int Count => (int)Math.Round(2000 * Ratio);
    }
}
