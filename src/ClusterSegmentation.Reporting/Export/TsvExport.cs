using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>Tables as tab-separated text, by sample and along the genome. A null is an empty cell.</summary>
internal static class TsvExport
{
    /// <summary>A stored table, with every digit.</summary>
    public static void Write(ExportJob job, TableSchema table)
    {
        if (table.IsAboutSamples)
        {
            WriteSamples(job);
            return;
        }

        job.Folder.Require(table.Name);
        var samples = job.SampleNames(SafeText.Name);
        var chromosomes = job.ChromosomeNames(SafeText.Name);
        string[] names = [.. job.Folder.ColumnsOf(table)];
        job.Output.Line(["sample", "chromosome", "part", .. names.Select(SafeText.Name)]);
        var profiles = table == ResultTables.Profiles
            ? job.Samples.SelectMany(job.Folder.ProfilesOf)
            : job.Folder.Finished(job.Samples);
        foreach (var rows in job.Folder.Read(table.Name, profiles, names))
        {
            var key = $"{samples[rows.Key.Sample]}\t{chromosomes[rows.Key.Chromosome]}\t{rows.Key.Part}";
            WriteRows(job.Output, key, rows);
        }
    }

    public static void WriteRows(TabbedWriter output, string key, StoredRows rows)
    {
        var columns = rows.Columns.ToArray();
        for (var row = 0; row < rows.Count; row++)
        {
            output.Text(key);
            foreach (var (name, kind) in columns)
            {
                WriteCell(output, rows, name, kind, row);
            }

            output.End();
        }
    }

    /// <summary>Every segment with its state against the sample's baseline.</summary>
    public static void WriteCalls(ExportJob job)
    {
        var samples = job.SampleNames(SafeText.Name);
        var chromosomes = job.ChromosomeNames(SafeText.Name);
        var clipper = new Clipper(job, job.FindCohort());
        var gaps = new DataGaps(job);
        job.Output.Line(
            "sample", "chromosome", "part", "start", "end", "n_points",
            "baseline", "log2_ratio", "log2_ratio_lower", "log2_ratio_upper", "call", "probability", "longest_gap",
            "n_snps", "minor_fraction", "minor_fraction_lower", "minor_fraction_upper", "alleles");
        foreach (var profile in job.Folder.ReadSamples(job.Calls, job.Samples).SelectMany(sample => sample.Profiles))
        {
            var (sample, chromosome, part) = profile.Row.Key;
            foreach (var segment in profile.Segments)
            {
                if (clipper.End(profile.Row.Key, segment.Start, segment.End) is not { } end)
                {
                    continue;
                }

                var call = profile.Call(segment);
                job.Output.Text(samples[sample]).Text(chromosomes[chromosome]).Number(part)
                    .Number(segment.Start).Number(end).Number(segment.Points)
                    .Number(profile.Baseline).Plain(call.LogRatio)
                    .Plain(profile.Relative(segment.MeanLower)).Plain(profile.Relative(segment.MeanUpper))
                    .Text(call.Kind.ToString().ToLowerInvariant()).Plain(call.Probability)
                    .Text($"{gaps.In(profile, segment)}");
                WriteAlleles(job.Output, profile, segment).End();
            }
        }

        clipper.Report();
    }

    private static TabbedWriter WriteAlleles(TabbedWriter output, ProfileSegments profile, SegmentRow segment) =>
        segment.Alleles is { } minor
            ? output.Number(minor.Snps).Plain(minor.Estimate).Plain(minor.Lower).Plain(minor.Upper)
                .Text(profile.Alleles(segment)?.Name())
            : output.Text("").Text("").Text("").Text("").Text("");

    private static void WriteSamples(ExportJob job)
    {
        var output = job.Output;
        var samples = job.SampleNames(SafeText.Name);
        void Real(double? value) => _ = value is { } number ? output.Number(number) : output.Text("");
        void Sentences(IReadOnlyList<string> sentences) =>
            output.Text(SafeText.Sentence(string.Join(ResultTables.WarningSeparator, sentences)));

        output.Line(["sample", .. ResultTables.Samples.Columns.Select(column => column.Name)]);
        foreach (var sample in SampleSummary.Read(job.Folder, job.Samples))
        {
            output.Text(samples[sample.Name]).Number(sample.Points);
            Real(sample.NoiseSd);
            Real(sample.WaveSd);
            Real(sample.Baseline);
            output.Number(sample.Segments);
            Sentences(sample.Correction.Steps);
            Sentences(sample.Warnings);
            var correction = sample.Correction;
            Real(correction.NoiseBefore);
            output.Number(correction.Masked).Text(correction.SexName ?? "");
            output.Text(correction.Normal is { } normal ? SafeText.Name(normal) : "");
            output.Text(SafeText.Sentence(GcCurve.ToJson(correction.GcCurves) ?? ""));
            output.End();
        }
    }

    private static TabbedWriter WriteCell(
        TabbedWriter output, StoredRows rows, string name, ColumnKind kind, int row) =>
        kind switch
        {
            ColumnKind.Text => output.Text(SafeText.Sentence(rows.Texts(name)[row] ?? "")),
            ColumnKind.Real => rows.Reals(name)[row] is var real and not double.NaN
                ? output.Number(real)
                : output.Text(""),
            _ => rows.Integers(name)[row] switch
            {
                Column.NullInteger => output.Text(""),
                var flag when kind == ColumnKind.Boolean => output.Text(flag == 1 ? "true" : "false"),
                var whole => output.Number(whole),
            },
        };
}
