using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>Finds the gains and losses that bridge a long stretch with no points.</summary>
internal sealed class DataGaps
{
    /// <summary>A gap is long only if this many of its profile's usual steps would fit into it.</summary>
    private const int FewestSteps = 20;

    /// <summary>It must also have this many bases, or be a quarter of the call.</summary>
    private const long LongBases = 1_000_000;

    private readonly Dictionary<(ProfileKey Profile, long Start), long> gaps = [];

    /// <summary>Reads the points of the profiles that have calls, and warns of what it finds.</summary>
    public DataGaps(ExportJob job)
    {
        var called = (
            from sample in job.Folder.ReadSamples(job.Calls, job.Samples)
            from profile in sample.Profiles
            where profile.Segments.Any(segment => profile.Kind(segment) != CallKind.Neutral)
            orderby profile.Row.File
            select (profile.Row, Calls: CallsOf(profile))).ToList();
        if (called.Count > 0 && !job.Folder.HasRows(ResultTables.Posteriors.Name))
        {
            job.Warn("The run stored no posteriors, so calls that bridge a stretch with no data cannot be marked.");
            return;
        }

        var points = job.Folder.Read(ResultTables.Posteriors.Name, called.Select(p => p.Row), "start", "end");
        foreach (var (profile, rows) in called.Zip(points))
        {
            Add(rows, profile.Calls);
        }

        if (gaps.Count > 0)
        {
            var ((profile, start), bases) = gaps.MaxBy(gap => gap.Value);
            job.Warn($"A long stretch with no data lies within {MessageText.Count(gaps.Count, "call")}. The longest "
                + $"has {MessageText.Count(bases, "base")}, in {MessageText.Quote(profile.Sample)} at "
                + $"{MessageText.Plain(profile.Chromosome)}:{start}. GAP in a VCF and longest_gap in the calls table "
                + "mark each, and run --split-gap ends segments there.");
        }
    }

    /// <summary>The bases of the call's longest gap, if that is long.</summary>
    public long? In(ProfileSegments profile, SegmentRow segment) =>
        gaps.TryGetValue((profile.Row.Key, segment.Start), out var bases) ? bases : null;

    /// <summary>Each call's range of points, with its first and last base.</summary>
    private static List<(Range Points, long Start, long End)> CallsOf(ProfileSegments profile)
    {
        var calls = new List<(Range, long, long)>();
        var first = 0;
        foreach (var segment in profile.Segments)
        {
            if (profile.Kind(segment) != CallKind.Neutral)
            {
                calls.Add((first..(first + segment.Points), segment.Start, segment.End));
            }

            first += segment.Points;
        }

        return calls;
    }

    private static long LongestGap(ReadOnlySpan<long> starts, ReadOnlySpan<long> ends)
    {
        var longest = 0L;
        var covered = ends[0];
        for (var i = 1; i < starts.Length; i++)
        {
            longest = Math.Max(longest, starts[i] - covered - 1);
            covered = Math.Max(covered, ends[i]);
        }

        return longest;
    }

    /// <summary>The median distance between neighbours, from up to some 2,000 of them.</summary>
    private static long UsualStep(ReadOnlySpan<long> starts)
    {
        var steps = new List<long>();
        for (var i = 1; i < starts.Length; i += 1 + (starts.Length / 2000))
        {
            steps.Add(starts[i] - starts[i - 1]);
        }

        steps.Sort();
        return steps.Count == 0 ? 1 : Math.Max(1, steps[(steps.Count - 1) / 2]);
    }

    private void Add(StoredRows rows, List<(Range Points, long Start, long End)> calls)
    {
        var starts = rows.Integers("start");
        var step = UsualStep(starts);
        foreach (var (points, start, end) in calls)
        {
            var gap = LongestGap(starts[points], rows.Integers("end")[points]);
            if (gap >= FewestSteps * step && gap >= Math.Min(LongBases, (end - start) / 4))
            {
                gaps[(rows.Key, start)] = gap;
            }
        }
    }
}
