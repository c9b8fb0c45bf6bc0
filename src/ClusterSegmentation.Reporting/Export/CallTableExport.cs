using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>A table of <c>call</c> as tab-separated text, with every digit.</summary>
internal static class CallTableExport
{
    public static void Write(ExportJob job, TableSchema table)
    {
        StoredCalls.Require(job.Folder);
        using var file = CallTables.Open(job.Folder.Path, table);
        var bySample = file.Scan().ToLookup(rows => rows.Key.Sample);
        var samples = job.SampleNames(SafeText.Name);
        var chromosomes = table.IsAboutSamples ? null : job.ChromosomeNames(SafeText.Name);
        string[] place = chromosomes is null ? [] : ["chromosome", "part"];
        job.Output.Line(["sample", .. place, .. file.ValueColumns]);
        foreach (var rows in job.Samples.SelectMany(sample => bySample[sample]))
        {
            var (sample, chromosome, part) = rows.Key;
            var key = samples[sample] + (chromosomes is null ? "" : $"\t{chromosomes[chromosome]}\t{part}");
            TsvExport.WriteRows(job.Output, key, rows);
        }
    }
}
