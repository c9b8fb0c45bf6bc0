using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

internal enum BedGraphValue
{
    ChangeProbability,
    PosteriorMean,
}

/// <summary>
/// One value for each of a sample's positions. Rows may not overlap, so points at one position share a row.
/// </summary>
internal static class BedGraphExport
{
    public static void Write(ExportJob job, BedGraphValue track)
    {
        RequireOneSample(job);
        job.Folder.Require(ResultTables.Posteriors.Name);
        var chromosomes = job.ChromosomeNames(SafeText.BedField);
        var column = track == BedGraphValue.ChangeProbability ? "change_probability" : "posterior_mean";
        var clipper = new Clipper(job, job.FindCohort());
        WriteTrackLine(job, column);

        OpenInterval? open = null;
        void Close(long nextStart)
        {
            if (open is { } row
                && clipper.End(row.Profile.Row.Key, row.Start, Math.Min(row.End, nextStart - 1)) is { } last)
            {
                var value = track == BedGraphValue.ChangeProbability
                    ? Math.Min(1, row.Sum)
                    : row.Profile.Relative(row.Sum / row.Points);
                job.Output.Text(chromosomes[row.Profile.Row.Key.Chromosome])
                    .Number(row.Start - 1).Number(last).Plain(value).End();
            }
        }

        var profiles = job.Folder.ReadSamples(job.Calls, job.Samples).SelectMany(sample => sample.Profiles).ToList();
        var stored = job.Folder.Read(ResultTables.Posteriors.Name, profiles.Select(p => p.Row), "start", "end", column);
        foreach (var (profile, rows) in profiles.Zip(stored))
        {
            var starts = rows.Integers("start");
            var ends = rows.Integers("end");
            var values = rows.Reals(column);
            for (var i = 0; i < rows.Count; i++)
            {
                var start = Math.Max(1, starts[i]);
                var sameChromosome = open?.Profile.Row.Key.Chromosome == rows.Key.Chromosome;
                if (sameChromosome && open is { } row && row.Start >= start)
                {
                    var end = Math.Max(row.End, ends[i]);
                    open = row with { End = end, Sum = row.Sum + values[i], Points = row.Points + 1 };
                    continue;
                }

                Close(sameChromosome ? start : long.MaxValue);
                open = new OpenInterval(profile, start, Math.Max(start, ends[i]), values[i], 1);
            }
        }

        Close(long.MaxValue);
        clipper.Report();
    }

    /// <summary>A row for each segment that has heterozygous SNPs.</summary>
    public static void WriteMinorFractions(ExportJob job)
    {
        RequireOneSample(job);
        var chromosomes = job.ChromosomeNames(SafeText.BedField);
        var clipper = new Clipper(job, job.FindCohort());
        var spans = job.Folder.ReadSamples(job.Calls, job.Samples).SelectMany(sample => sample.Profiles)
            .GroupBy(profile => profile.Row.Key.Chromosome)
            .SelectMany(parts => SegmentSpan.Disjoint(parts))
            .Where(span => span.Segment.Alleles is not null)
            .ToList();
        WriteTrackLine(job, "minor_fraction");
        foreach (var span in clipper.Clip(spans))
        {
            job.Output.Text(chromosomes[span.Profile.Row.Key.Chromosome])
                .Number(span.Start - 1).Number(span.End).Plain(span.Segment.Alleles!.Estimate).End();
        }

        clipper.Report();
        if (spans.Count == 0)
        {
            job.Warn("No segment has a heterozygous SNP, so the track is empty. See run --alleles.");
        }
    }

    private static void RequireOneSample(ExportJob job)
    {
        if (job.Samples.Count > 1)
        {
            throw new UserErrorException(
                $"A bedGraph holds one sample, and there are {job.Samples.Count}. "
                + $"Choose it, as in --sample {MessageText.Quote(job.Samples[0])}.");
        }
    }

    private static void WriteTrackLine(ExportJob job, string column) => job.Output.Line(
        $"track type=bedGraph name=\"{string.Concat(job.SampleNames(SafeText.BedField).Values)} {column}\"");

    private readonly record struct OpenInterval(ProfileSegments Profile, long Start, long End, double Sum, int Points);
}
