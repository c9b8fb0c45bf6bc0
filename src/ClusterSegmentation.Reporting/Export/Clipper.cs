using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>Keeps an export's rows within <c>--genome</c>: bins of fixed width overrun a chromosome's end.</summary>
internal sealed class Clipper
{
    private readonly ExportJob job;
    private readonly CohortChromosomes cohort;
    private readonly Dictionary<string, long?> lengths = [];
    private readonly List<string> outside = [];
    private readonly List<string> unknown = [];
    private long clipped;
    private long farthest;
    private long leftOut;

    public Clipper(ExportJob job, CohortChromosomes cohort)
    {
        this.job = job;
        this.cohort = cohort;
        var profiles = job.Genome is null ? [] : job.Folder.Finished(job.Samples);
        unknown.AddRange(profiles.Where(p => LengthOf(p.Key) is null).Select(p => p.Key.Chromosome).Distinct());
        if (profiles.Count > 0 && profiles.All(p => LengthOf(p.Key) is null))
        {
            throw new UserErrorException(
                $"{job.Genome!.Path} has none of the chromosomes {MessageText.List(unknown)}. "
                + "Give the assembly that the data were made with.");
        }
    }

    public long? LengthOf(string chromosome)
    {
        if (!lengths.TryGetValue(chromosome, out var length))
        {
            length = job.Genome?.Of(chromosome);
            lengths.Add(chromosome, length);
        }

        return length;
    }

    public long? LengthOf(ProfileKey profile) => job.Genome is null
        ? null
        : LengthOf(profile.Chromosome) ?? (cohort.LetterOf(profile) is { } letter ? LengthOf(letter) : null);

    /// <summary>The last base of a row, or null if the chromosome ends before the row's first.</summary>
    public long? End(string chromosome, long? length, long first, long last)
    {
        if (length is not { } limit || last <= limit)
        {
            return last;
        }

        if (first > limit)
        {
            leftOut++;
            outside.AddRange(outside.Contains(chromosome) ? [] : [chromosome]);
            return null;
        }

        clipped++;
        farthest = Math.Max(farthest, last - limit);
        return limit;
    }

    public long? End(ProfileKey profile, long first, long last) =>
        End(profile.Chromosome, LengthOf(profile), first, last);

    /// <summary>The spans that keep at least that many bases.</summary>
    public IEnumerable<SegmentSpan> Clip(IEnumerable<SegmentSpan> spans, int leastBases = 1) =>
        from span in spans
        let end = End(span.Profile.Row.Key, span.Start + leastBases - 1, span.End)
        where end is not null
        select span with { End = end.Value };

    /// <summary>Tells the user what was done, once the rows are written.</summary>
    public void Report()
    {
        var genome = job.Genome?.Path;
        if (unknown.Count > 0)
        {
            job.Warn($"{genome} lacks {MessageText.List(unknown)}, so rows there are not clipped.");
        }

        if (clipped > 0)
        {
            job.Warn($"Clipped {MessageText.Count(clipped, "row")} to {genome}, by up to "
                + $"{MessageText.Count(farthest, "base")}. More than a bin's width suggests another assembly.");
        }

        if (leftOut > 0)
        {
            job.Warn($"Left out {MessageText.Count(leftOut, "row")} beyond the end of {MessageText.List(outside)} in "
                + $"{genome}. Check that it is the assembly that the data were made with.");
        }
    }
}
