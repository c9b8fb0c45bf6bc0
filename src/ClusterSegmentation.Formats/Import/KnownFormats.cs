using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Shards;
using static ClusterSegmentation.Formats.Shards.CoordinateBase;

namespace ClusterSegmentation.Formats.Import;

/// <summary>The layouts of known tools. A table has the first that fits.</summary>
internal static partial class KnownFormats
{
    /// <summary>The columns of a BED file that bedtools repeats: a name, then perhaps a score and a strand.</summary>
    private const string BedLabels = "(?:[tlx](?:[inx][sx])?|[in][inx]s)?";

    public static IReadOnlyList<ToolLayout> All { get; } =
    [
        new("GATK table", OneBased)
        {
            Header = "",
            When = (head, _) => head.HasSamHeader,
            DeclaresCoordinates = true,
            Outputs = [".denoisedCR.tsv", ".standardizedCR.tsv", ".counts.tsv"],
            Extras = [".allelicCounts.tsv", ".hets.tsv", ".hets.normal.tsv"],
        },
        new("DRAGEN target counts", ZeroBased)
        {
            Header = "contig start stop name improperpairs",
            Values = ["(?!name$|improper.?pairs$)(?<sample>.+)"],
            Rule = ValueRule.Coverage,
            Outputs =
            [
                ".tn.tsv", ".tumor.target.counts.gc-corrected", ".target.counts.gc-corrected", ".tumor.target.counts",
                ".target.counts",
            ],
            Extras =
            [
                ".seg", ".seg.called", ".seg.called.merged", ".bw", ".vcf", ".gff3", "_metrics.csv", ".igv_session.xml",
                ".ballele.counts", ".baf.bedgraph", ".excluded_intervals.bed", ".purity.coverage.models.tsv",
            ],
        },
        new("COBALT ratios", OneBased)
        {
            Header = "tumorgcratio",
            Values = ["tumor.?GC.?Ratio"],
            Rule = ValueRule.Linear,
            NameEnding = ".cobalt.ratio",
            Outputs = [".cobalt.ratio.tsv"],
            SharedExtras = [".cobalt.ratio.pcf", ".cobalt.ratio.median.tsv", ".cobalt.gc.median.tsv", "cobalt.version"],
        },
        new("VarScan copy numbers", OneBased)
        {
            Header = "chrom chrstart chrstop",
            Values = ["adjusted.?log.?ratio", "log2.?ratio"],
            Rule = ValueRule.Log2,
            Outputs = [".copynumber.called", ".copynumber"],
            Extras = [".called.gc", ".called.homdel"],
        },
        new("ichorCNA corrected depths", OneBased)
        {
            Header = "log2tnratiocorrected",
            Values = ["log2.?TN.?ratio.?corrected"],
            Rule = ValueRule.Log2,
        },
        new("ichorCNA bins", OneBased)
        {
            Header = "chr start end *copynumber *event *logr",
            Values = [@"(?<sample>.+)\.logR"],
            Rule = ValueRule.Log2,
            Outputs = [".correctedDepth.txt", ".cna.seg", ".wig"],
            Extras = [".seg", ".seg.txt", ".params.txt", ".RData"],
        },
        new("ichorCNA segments", null) { Header = "copynumber bins median", Refusal = "Give its correctedDepth.txt" },
        new("HMMcopy bins", OneBased) { Header = "reads corgc copy", Values = ["copy"], Rule = ValueRule.Log2 },
        new("WisecondorX bins", OneBased)
        {
            Header = "chr start end id ratio zscore",
            Values = ["ratio"],
            Rule = ValueRule.Log2,
            Outputs = ["_bins.bed"],
            Extras = ["_segments.bed", "_aberrations.bed", "_regions.bed", "_statistics.txt"],
        },
        new("WisecondorX segments", null)
        {
            Header = "ratio zscore",
            Extensions = ["_segments.bed", "_aberrations.bed"],
            Refusal = "Give its _bins.bed",
        },
        new("allele counts from snp-pileup", OneBased) { Header = "file1r file1a" },
        new("Sequenza seqz", OneBased) { Header = "depthtumor zygositynormal" },
        new("Agilent Feature Extraction table", OneBased)
        {
            Header = "logratio",
            When = (_, shape) => shape.Keys.Overlaps(["logratioerror", "pvaluelogratio", "featurenum", "controltype"]),
            Values = ["Log.?Ratio"],
            Rule = ValueRule.BareLog10,
        },
        new("Affymetrix table", OneBased)
        {
            Header = "",
            When = (_, shape) => shape.Keys.Overlaps(["probeset", "probesetname", "probesetid"]),
            Values = [@"Log2.?Ratio(?: ?\((?<sample>.+)\))?"],
            Rule = ValueRule.Log2,
        },
        new("PennCNV or Illumina table", OneBased)
        {
            Header = "*logrratio",

            // R turns the spaces into dots.
            Values = ["(?<sample>.+)[._ ]Log[ ._]?R[ ._]?Ratio", "Log[ ._]?R[ ._]?Ratio"],
            Rule = ValueRule.Log2,
        },
        new("Control-FREEC ratios", OneBased)
        {
            Header = "ratio medianratio",
            HasFittedBaf = true,
            Outputs = ["_ratio.txt"],
            Extras = ["_CNVs", "_info.txt", "_BAF.txt", "_ratio.BedGraph", ".cpn"],
        },
        new("shallowHRD ratios", OneBased) { Header = "ratio ratiomedian" },
        new("CNVkit bins", ZeroBased)
        {
            Header = "end log2",
            Extensions = [".cnr", ".cnn"],
            Outputs = [".cnr", ".targetcoverage.cnn"],
            Extras = [".cns"],
        },
        new("CNVkit bins", ZeroBased)
        {
            Header = "end gene log2",
            When = (_, shape) => shape.Keys.Overlaps(["depth", "weight", "spread"]),
            Outputs = [".cnr", ".antitargetcoverage.cnn"],
        },
        new("QDNAseq bins", null) { Header = "feature end", Cells = "^(l.ii|.iil)", Rule = ValueRule.UsuallyLogged },
        new("IGV track", null) { Header = "feature end", Rule = ValueRule.Track },
        new("bedGraph of several samples", null)
        {
            Header = "",
            When = (_, shape) => shape.Names is ["chrom", "start", "end", _, _, ..] && shape.Names[3..].All(IsSample),
            Cells = "^.ii[in]+$",
            MergesRuns = true,
        },

        new("samtools depth", OneBased)
        {
            When = (_, shape) => shape.Names[1] == "position",
            Cells = "^.i(?<v>i)+$",
            Rule = ValueRule.Depth,
            MergesRuns = true,
        },
        new("mosdepth regions", ZeroBased)
        {
            Extensions = [".regions.bed"],
            Cells = "^.ii.?(?<v>.)$",
            Rule = ValueRule.Depth,
            Outputs = [".regions.bed", ".per-base.bed"],
            Extras = [".quantized.bed", ".thresholds.bed", ".per-base.d4"],
        },
        new("mosdepth bases", ZeroBased)
        {
            Extensions = [".per-base.bed"],
            Cells = "^.ii(?<v>.)$",
            Rule = ValueRule.Depth,
            MergesRuns = true,
        },
        new("bedGraph", ZeroBased)
        {
            Extensions = [".bedgraph", ".bdg", ".bg"],
            Cells = "^.ii[tlx]?(?<v>.)$",
            Rule = ValueRule.Track,
            MergesRuns = true,
        },

        // mosdepth prints every mean with two decimals, which tells a depth of 12.00 from a count.
        new("mosdepth regions", ZeroBased)
        {
            Cells = "^.ii[tlx]?(?<v>.)$",
            When = (head, shape) => !head.HasTrack && shape.Rows.All(row => MeanDepth().IsMatch(row[^1])),
            Rule = ValueRule.Depth,
        },
        new("bedGraph", ZeroBased) { Cells = "^.ii[tlx]?(?<v>.)$", Rule = ValueRule.Track, MergesRuns = true },
        new("QDNAseq BED", ZeroBased) { Cells = "^.iil(?<v>[inx])[sx]$", Rule = ValueRule.UsuallyLogged },
        new("bedtools coverage", ZeroBased)
        {
            Cells = "^.ii.*(?<v>i)ii[in]$",
            When = (_, shape) => shape.Rows.All(HasLength),
            Rule = ValueRule.Count,
        },
        new("bedtools multicov or samtools bedcov", ZeroBased)
        {
            Cells = $"^.ii{BedLabels}(?<v>i)+$",
            Rule = ValueRule.Track,
        },
    ];

    public static ToolLayout? Of(string path, TextHead head, TableShape shape) =>
        All.FirstOrDefault(tool => tool.Fits(path, head, shape));

    /// <summary>The format of a table, from its tool if it has one, and otherwise from what hints there are.</summary>
    public static SourceFormat Describe(string path, TextHead head, TableLayout layout, ToolLayout? tool)
    {
        var rule = layout.Rule;
        var hasEnds = layout.Map.End is not null;
        var isBed = hasEnds && (head.HasTrack || PathNames.HasExtension(path, ".bed", ".bedgraph", ".bdg", ".bg"));
        var isTrack = isBed || layout.HasBedColumns || head.IgvCoordinates is not null;
        var keys = layout.Map.Names.Select(ColumnNames.Normalise).ToHashSet();
        var hintsAtZero = keys.Contains("chromstart") || keys.IsSupersetOf(["gene", "log2"])
            || PathNames.HasExtension(path, ".igv");
        var generic = isBed || layout.HasBedColumns ? "BED table"
            : layout.SampleNames.Count > 0 ? "wide table"
            : "long table";
        return new SourceFormat(
            tool?.Name ?? generic,
            isTrack && rule == ValueRule.Unnamed ? ValueRule.Track : rule,
            !hasEnds ? OneBased
                : head.IgvCoordinates ?? tool?.Coordinates ?? (isBed || layout.HasBedColumns ? ZeroBased : null),
            hintsAtZero ? ZeroBased : OneBased)
        {
            DeclaresCoordinates = hasEnds && tool is { DeclaresCoordinates: true },
            MergesRuns = tool?.MergesRuns ?? (isBed && rule is ValueRule.Unnamed or ValueRule.AsGiven),
        };
    }

    private static bool IsSample(string name) =>
        Quantity.Of(name) is null && ColumnNames.MeasureOf(name) is null && !ColumnNames.IsAnnotation(name);

    /// <summary>Whether the last cell but one is the length of the row's interval.</summary>
    private static bool HasLength(string[] row) =>
        long.TryParse(row[1], out var start) && long.TryParse(row[2], out var end) && row[^2] == $"{end - start}";

    [GeneratedRegex(@"^[0-9]+[.,][0-9]{2}$")]
    private static partial Regex MeanDepth();
}
