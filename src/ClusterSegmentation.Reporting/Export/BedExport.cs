using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>The change-points' credible intervals, sorted as <c>bedtools merge</c> and tabix need them.</summary>
internal static class BedExport
{
    public static void Write(ExportJob job)
    {
        var table = ResultTables.ChangePoints.Name;
        var samples = job.SampleNames(SafeText.BedField);
        var chromosomes = job.ChromosomeNames(SafeText.BedField);
        var cohort = job.FindCohort();
        var clipper = new Clipper(job, cohort);
        var statesExistence = !job.Folder.IsGivenK && job.Folder.Run.ResultsVersion != Versions.FirstResults;
        var profiles = job.Folder.Finished(job.Samples).ToLookup(p => cohort.Of(p.Key));
        foreach (var chromosome in cohort.Names)
        {
            var intervals =
                from rows in job.Folder.Read(table, profiles[chromosome], ChangePointRow.Columns)
                from change in ChangePointRow.From(rows)
                let end = clipper.End(rows.Key, change.CiStart, Math.Max(1, change.CiEnd))
                where end is not null
                select (
                    Start: Math.Max(0, change.CiStart - 1),
                    End: end.Value,
                    rows.Key.Sample,
                    Score: Math.Clamp((int)Math.Round(1000 * change.Probability), 0, 1000),
                    change.Existence);
            foreach (var (start, end, sample, score, existence) in intervals.OrderBy(i => (i.Start, i.End)))
            {
                job.Output.Text(chromosomes[chromosome]).Number(start).Number(end)
                    .Text(samples[sample]).Number(score);
                if (statesExistence)
                {
                    // BED's sixth column is the strand.
                    job.Output.Text(".").Text(existence is { } known ? TabbedWriter.PlainText(known) : ".");
                }

                job.Output.End();
            }
        }

        clipper.Report();
    }
}
