using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Formats.Calls;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>What <c>call</c> adds to a VCF. It adds nothing to a folder that has not been called.</summary>
internal sealed class VcfCopyNumbers
{
    private readonly Dictionary<string, CalledSample>? samples;

    public VcfCopyNumbers(ExportJob job) => samples = StoredCalls.Find(job.Folder) is { } stored
        ? job.Samples.ToDictionary(name => name, name => new CalledSample(stored.Of(name)))
        : null;

    /// <summary>The keys that follow GT.</summary>
    public string Keys => samples is null ? "" : ":CN:CNQ:MCN:CNF";

    /// <summary>The standard's CN became a Float in 4.4.</summary>
    public string[] Header(VcfVersion version)
    {
        static string Format(string id, string type, string description) =>
            $"##FORMAT=<ID={id},Number=1,Type={type},Description=\"{description}\">";

        return samples is null ? [] :
        [
            Format("CN", version == VcfVersion.V42 ? "Integer" : "Float", "Copy number in the tumour cells"),
            Format("CNQ", "Float", "Phred-scaled probability that CN or MCN is wrong, or that the event is subclonal"),
            Format("MCN", "Integer", "Copies of the rarer allele in the tumour cells"),
            Format("CNF", "Float", "Mean copy number over the tumour cells, not rounded"),
        ];
    }

    public SegmentCall Call(SegmentSpan span) =>
        SampleOf(span)?.Call(span.Profile, span.Rank) ?? span.Profile.Call(span.Segment);

    public CopyNumberRow? At(SegmentSpan span) => SampleOf(span)?.At(span.Profile, span.Rank);

    /// <summary>The values that follow the genotype.</summary>
    public string Values(SegmentSpan span) => At(span) switch
    {
        null => "",
        { Number: { } number } => $":{number.Total}:{TabbedWriter.PlainText(VcfExport.Quality(number.Probability))}"
            + $":{(number.Minor is { } minor ? $"{minor}" : ".")}"
            + $":{TabbedWriter.PlainText(Math.Round(number.Copies, 2))}",
        _ => ":.:.:.:.",
    };

    private CalledSample? SampleOf(SegmentSpan span) => samples?[span.Profile.Row.Key.Sample];
}
