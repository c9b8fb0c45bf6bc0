using ClusterSegmentation.Analysis.Comparison;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>
/// The windows of <see cref="RecurrentBreakpoints"/> as a table: all along the genome, or the top ones by rank.
/// </summary>
internal static class RecurrenceExport
{
    public static void Write(ExportJob job, long? windowBases, int? top)
    {
        if (job.Folder.Profiles.Count > 0 && !job.Folder.HasRows(ResultTables.Posteriors.Name))
        {
            job.Warn("The run stored no posteriors, so each change-point counts in the window of its best position.");
        }

        var windows = RecurrentBreakpoints.Compute(job.Folder, windowBases, job.Samples);
        var ranked = RecurrentBreakpoints.Top(windows, top ?? int.MaxValue);
        var ranks = ranked.Index().ToDictionary(w => w.Item, w => w.Index + 1);
        var chromosomes = job.ChromosomeNames(SafeText.Name);
        var clipper = new Clipper(job, job.FindCohort());
        job.Output.Line("chromosome", "start", "end", "expected_changes", "n_samples", "rank");
        foreach (var window in top is null ? windows : ranked)
        {
            var length = clipper.LengthOf(window.Chromosome);
            if (clipper.End(window.Chromosome, length, window.Start, window.End) is not { } end)
            {
                continue;
            }

            job.Output.Text(chromosomes[window.Chromosome]).Number(window.Start).Number(end)
                .Plain(window.ExpectedChanges).Number(window.Samples)
                .Text(ranks.TryGetValue(window, out var rank) ? $"{rank}" : "").End();
        }

        clipper.Report();
    }
}
