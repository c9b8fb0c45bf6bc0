using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>The six-column <c>.seg</c> of IGV and GISTIC2, and cBioPortal's stricter form of it.</summary>
internal static class SegExport
{
    private const int GisticSegments = 2500;

    public static void Write(ExportJob job)
    {
        var names = job.ChromosomeNames(SafeText.Name);
        var samples = job.SampleNames(SafeText.Name);
        var counts = Write(job, samples, name => names.GetValueOrDefault(name, name), isPortal: false);
        if (counts.Where(c => c.Segments > GisticSegments).ToList() is { Count: > 0 } many)
        {
            job.Warn($"GISTIC2 drops a sample with more than {GisticSegments:N0} segments: "
                + $"{MessageText.List(many.Select(c => $"{c.Sample} ({c.Segments})"))}. "
                + "Raise its -maxseg, or run with a larger --min-step.");
        }
    }

    public static void WriteForPortal(ExportJob job)
    {
        var unknown = new List<string>();
        string? Spell(string name)
        {
            var key = ChromosomeNames.Key(name);
            var isKnown = key is "X" or "Y" || (ChromosomeNames.Number(key) is >= 1 and <= 24 && key[0] != '0');
            unknown.AddRange(isKnown || unknown.Contains(name) ? [] : [name]);
            return isKnown ? key : null;
        }

        Write(job, job.SampleNames(SafeText.PortalId), Spell, isPortal: true);
        if (unknown.Count > 0)
        {
            job.Warn($"cBioPortal takes chromosomes 1 to 24, X and Y only. Left out: {MessageText.List(unknown)}.");
        }
    }

    /// <summary>Leaves out the chromosomes that have no spelling, and returns each sample's count of rows.</summary>
    private static List<(string Sample, int Segments)> Write(
        ExportJob job, IReadOnlyDictionary<string, string> samples, Func<string, string?> spell, bool isPortal)
    {
        // cBioPortal skips a row whose start equals its end.
        var leastBases = isPortal ? 2 : 1;
        var cohort = job.FindCohort();
        var clipper = new Clipper(job, cohort);
        var numbered = new NumberedSexChromosomes(isHuman: isPortal);
        var counts = new List<(string, int)>();
        job.Output.Line("ID", "chrom", "loc.start", "loc.end", "num.mark", "seg.mean");
        foreach (var sample in job.Folder.ReadSamples(job.Calls, job.Samples))
        {
            var letters = numbered.Misleading(sample);
            string? NameOf(ProfileKey key) => spell(letters.GetValueOrDefault(key.Chromosome) ?? cohort.Of(key));

            foreach (var parts in sample.Profiles.GroupBy(p => NameOf(p.Row.Key)).Where(same => same.Key is not null))
            {
                foreach (var span in clipper.Clip(SegmentSpan.Disjoint(parts, leastBases), leastBases))
                {
                    job.Output.Text(samples[sample.Name]).Text(parts.Key).Number(span.Start).Number(span.End)
                        .Number(span.Segment.Points).Plain(span.Profile.Relative(span.Segment.Mean)).End();
                }
            }

            counts.Add((samples[sample.Name], sample.Profiles.Sum(p => p.Segments.Length)));
        }

        numbered.Report(job.Warn);
        clipper.Report();
        return counts;
    }
}
