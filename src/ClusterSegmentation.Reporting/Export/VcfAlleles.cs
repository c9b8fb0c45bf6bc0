using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>
/// What alleles add to a VCF. The standard has no allele for LOH, so it is a flag, and where the depth is neutral
/// the record's allele is the general one for copy number.
/// </summary>
internal static class VcfAlleles
{
    public const string CopyNeutralType = "CNV";

    /// <summary>It is empty if no segment has SNPs.</summary>
    public static string[] Header(ExportJob job)
    {
        var level = $"{TabbedWriter.PlainText(100 * job.Folder.Credibility)}% credible interval";
        var hasSnps = job.Folder.Scan(ResultTables.Segments.Name, "n_snps")
            .Any(rows => rows.Integers("n_snps").ContainsAnyInRange(1, long.MaxValue));
        return !hasSnps ? [] :
        [
            $"##ALT=<ID={CopyNeutralType},Description=\"LOH with no gain or loss; PROB is that of LOH\">",
            VcfExport.Info("SNPS", "1", "Integer", "Heterozygous SNPs in the segment"),
            VcfExport.Info("MINORFRAC", "1", "Float", "Share of the sample's DNA that has the rarer allele"),
            VcfExport.Info("MINORFRACCI", "2", "Float", $"Ends of the {level} of MINORFRAC"),
            VcfExport.Info("LOH", "0", "Flag", "Loss of heterozygosity"),
        ];
    }

    /// <summary>
    /// The probability of its LOH, or null if it has none. Whole copy numbers know the purity, so they go first.
    /// </summary>
    public static double? Loh(SegmentSpan span, VcfCopyNumbers copies)
    {
        var called = copies.At(span);
        if (span.Profile.Alleles(span.Segment) is not { } state || !(called?.Loh ?? state == AllelicState.Loh))
        {
            return null;
        }

        // Either implies LOH: those very copy numbers, or a low minor fraction under any others.
        var ofCopies = called is { Loh: true, Number: { } number } ? number.Probability : 0;
        return Math.Max(ofCopies, span.Profile.LohProbability(span.Segment));
    }

    /// <summary>The entries of INFO.</summary>
    public static string[] Values(SegmentSpan span, bool isLoh) => span.Segment.Alleles is not { } minor ? [] :
    [
        $"SNPS={minor.Snps}",
        $"MINORFRAC={TabbedWriter.PlainText(minor.Estimate)}",
        $"MINORFRACCI={TabbedWriter.PlainText(minor.Lower)},{TabbedWriter.PlainText(minor.Upper)}",
        .. isLoh ? ["LOH"] : Array.Empty<string>(),
    ];
}
