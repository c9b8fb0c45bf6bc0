using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Reporting.Export;

internal enum VcfVersion
{
    V44,

    /// <summary>Released versions of GATK and Picard refuse a file that declares 4.4.</summary>
    V42,
}

/// <summary>
/// A VCF with one record for each gain, loss or LOH of each sample, sorted so that it can be indexed.
/// </summary>
internal static class VcfExport
{
    private const double BestQuality = 99;

    public static string Info(string id, string number, string type, string description) =>
        $"##INFO=<ID={id},Number={number},Type={type},Description=\"{description}\">";

    public static void Write(ExportJob job) => Write(job, VcfVersion.V44);

    public static void Write(ExportJob job, VcfVersion version)
    {
        var samples = job.SampleNames(SafeText.VcfSample);
        var contigs = job.ChromosomeNames(SafeText.VcfContig);
        var columns = job.Samples.Index().ToDictionary(s => s.Item, s => s.Index);
        var chromosomes = job.Folder.ReadChromosomes(job.Calls, job.Samples);
        var cohort = job.FindCohort();
        var clipper = new Clipper(job, cohort);
        var gaps = new DataGaps(job);
        var copies = new VcfCopyNumbers(job);
        var lengths = job.Folder.Finished(job.Samples).DistinctBy(p => cohort.Of(p.Key))
            .ToDictionary(p => cohort.Of(p.Key), p => clipper.LengthOf(p.Key));
        var declared = cohort.Names.Select(
            name => contigs[name] + (lengths.GetValueOrDefault(name) is { } length ? $",length={length}" : ""));
        WriteHeader(job, version, declared, copies.Header(version), [.. job.Samples.Select(s => samples[s])]);
        var absent = string.Concat(Enumerable.Repeat("\t.", columns.Count));
        var tooLong = false;
        foreach (var profiles in chromosomes)
        {
            var events = profiles.GroupBy(p => p.Row.Key.Sample)
                .SelectMany(parts => SegmentSpan.Disjoint(parts))
                .Where(span => copies.Call(span).Kind != CallKind.Neutral || VcfAlleles.Loh(span, copies) is not null);
            foreach (var span in clipper.Clip(events).OrderBy(span => (span.Start, span.End)))
            {
                var key = span.Profile.Row.Key;
                var sample = key.Sample;
                var column = 2 * columns[sample];
                var gap = gaps.In(span.Profile, span.Segment);
                job.Output.Text(contigs[cohort.Of(key)]);
                var length = clipper.LengthOf(key) ?? long.MaxValue;
                WriteSite(job.Output, version, span, copies, samples[sample], gap, length);
                var (format, own) = ($"GT{copies.Keys}", $"\t./1{copies.Values(span)}");
                job.Output.Text(string.Concat(format, absent.AsSpan(0, column), own, absent.AsSpan(column + 2))).End();
                tooLong |= span.End > int.MaxValue;
            }
        }

        clipper.Report();
        if (tooLong)
        {
            job.Warn($"Some events end beyond base {int.MaxValue:N0}, which most VCF readers cannot hold. "
                + "--format tsv --table calls has the same calls.");
        }
    }

    public static double Quality(double probability) =>
        Math.Round(Math.Min(BestQuality, -10 * Math.Log10(Math.Max(1 - probability, double.Epsilon))), 1);

    private static void WriteSite(
        TabbedWriter output,
        VcfVersion version,
        SegmentSpan span,
        VcfCopyNumbers copies,
        string sample,
        long? gap,
        long length)
    {
        var (call, loh) = (copies.Call(span), VcfAlleles.Loh(span, copies));
        var type = call.Kind switch { CallKind.Gain => "DUP", CallKind.Loss => "DEL", _ => VcfAlleles.CopyNeutralType };
        call = call.Kind == CallKind.Neutral ? call with { Probability = loh!.Value } : call;

        // No base precedes the first, and tabix refuses position 0, so an event that starts there loses that base.
        var position = Math.Max(1, span.Start - 1);
        var end = Math.Max(span.End, position + 1);
        var changes = span.Profile.ChangePoints;

        string[] Existence(string key, int rank) => changes.ElementAtOrDefault(rank).Existence is { } existence
            ? [$"{key}={TabbedWriter.PlainText(existence)}"]
            : [];

        // Before 4.4 the length was that of the change to the sequence.
        var sign = version == VcfVersion.V42 && call.Kind == CallKind.Loss ? -1 : 1;
        string[] info =
        [
            $"IMPRECISE;SVTYPE={type};SVLEN={sign * (end - position)};END={end}",
            .. version == VcfVersion.V44 ? ["SVCLAIM=D"] : Array.Empty<string>(),
            $"CIPOS={(span.Rank > 0 ? Offsets(changes[span.Rank - 1], position, length) : "0,0")}",
            $"CIEND={(span.Rank < changes.Length ? Offsets(changes[span.Rank], end, length) : "0,0")}",
            $"SAMPLE={SafeText.VcfValue(sample)}",
            $"LOG2RATIO={TabbedWriter.PlainText(call.LogRatio)}",
            $"PROB={TabbedWriter.PlainText(call.Probability)}",
            $"POINTS={span.Segment.Points}",
            .. Existence("POSEXIST", span.Rank - 1),
            .. Existence("ENDEXIST", span.Rank),
            .. gap is null ? Array.Empty<string>() : [$"GAP={gap}"],
            .. VcfAlleles.Values(span, isLoh: loh is not null),
        ];
        output.Number(position).Text(".").Text("N").Text($"<{type}>").Plain(Quality(call.Probability)).Text("PASS")
            .Text(string.Join(';', info));
    }

    // The stored interval holds the first base after the break. POS and END are each the last base before one.
    private static string Offsets(ChangePointRow change, long from, long length) =>
        $"{Math.Min(0, Math.Max(1, change.CiStart - 1) - from)},"
        + $"{Math.Max(0, Math.Min(length, change.CiEnd - 1) - from)}";

    private static void WriteHeader(
        ExportJob job, VcfVersion version, IEnumerable<string> contigs, string[] formats, string[] samples)
    {
        var level = $"{TabbedWriter.PlainText(100 * job.Folder.Credibility)}% credible interval";
        var loss = TabbedWriter.PlainText(-job.Calls.LossThreshold);
        var gain = TabbedWriter.PlainText(job.Calls.GainThreshold);
        var baseline = job.Calls.Baseline is { } fixedLevel
            ? $"the level {TabbedWriter.PlainText(fixedLevel)}"
            : "the sample's genome-wide median level";
        var orCopy = formats.Length > 0 && job.Calls == new CallSettings() ? ", or a copy from the median CN" : "";
        var isOlder = version == VcfVersion.V42;
        string[] claim = isOlder
            ? []
            : [Info("SVCLAIM", "A", "String", "D: the claim is about abundance, not adjacency")];
        string[] lines =
        [
            $"##fileformat=VCFv{(isOlder ? "4.2" : "4.4")}",
            $"##source=clusterseg {SafeText.VcfSample(job.Folder.Run.ProgramVersion)}",
            "##FILTER=<ID=PASS,Description=\"All filters passed\">",
            .. contigs.Select(name => $"##contig=<ID={name}>"),
            $"##ALT=<ID=DEL,Description=\"Loss: a log2 ratio below {loss}{orCopy}\">",
            $"##ALT=<ID=DUP,Description=\"Gain: a log2 ratio above {gain}{orCopy}\">",
            .. VcfAlleles.Header(job),
            Info("IMPRECISE", "0", "Flag", "The ends are known only as closely as the data allow"),
            Info("SVTYPE", "1", "String", "DEL or DUP, for readers that predate VCF 4.4"),
            Info("SVLEN", isOlder ? "." : "A", "Integer",
                $"Length of the event{(isOlder ? ", negative if lost" : "")}"),
            Info("END", "1", "Integer", "Last base of the event"),
            .. claim,
            Info("CIPOS", isOlder ? "2" : ".", "Integer", $"{level} around POS; 0,0 where the profile starts"),
            Info("CIEND", isOlder ? "2" : ".", "Integer", $"{level} around END; 0,0 where the profile ends"),
            Info("SAMPLE", "1", "String", "The sample that has the event"),
            Info("LOG2RATIO", "1", "Float", $"Log2 ratio of the segment to {baseline}"),
            Info("PROB", "1", "Float", job.Folder.IsGivenK
                ? "Probability, given the segment, that its level is beyond the threshold"
                : "Probability that the segment is real and its level is beyond the threshold"),
            Info("POINTS", "1", "Integer", "Points in the segment"),
            Info("POSEXIST", "1", "Float", "Probability that the change at POS is real"),
            Info("ENDEXIST", "1", "Float", "Probability that the change at END is real"),
            Info("GAP", "1", "Integer", "Bases of the longest stretch with no data in the event, where that is long"),
            "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">",
            .. formats,
        ];
        Array.ForEach(lines, line => job.Output.Line(line));
        var genotypes = samples.Length > 0 ? samples.Prepend("FORMAT") : [];
        job.Output.Line(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", .. genotypes]);
    }
}
