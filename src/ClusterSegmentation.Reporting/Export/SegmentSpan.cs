using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Reporting.Export;

/// <summary>A segment's bases, counted from 1 and inclusive, with its place in its profile.</summary>
internal readonly record struct SegmentSpan(ProfileSegments Profile, int Rank, long Start, long End)
{
    public SegmentRow Segment => Profile.Segments[Rank];

    /// <summary>
    /// Lays one sample's segments on one chromosome side by side. Where bins overlap, the earlier segment gives way.
    /// One left with fewer than <paramref name="leastBases"/>, as at a repeated position, takes them from the next.
    /// </summary>
    public static IEnumerable<SegmentSpan> Disjoint(IEnumerable<ProfileSegments> parts, int leastBases = 1)
    {
        var spans = parts.SelectMany(p => p.Segments.Select((s, rank) => new SegmentSpan(p, rank, s.Start, s.End)))
            .OrderBy(span => span.Start)
            .ToList();
        long end = 0;
        for (var i = 0; i < spans.Count; i++)
        {
            var start = Math.Max(spans[i].Start, end + 1);
            var clearOfNext = i + 1 < spans.Count ? Math.Min(spans[i].End, spans[i + 1].Start - 1) : spans[i].End;
            end = Math.Max(start + leastBases - 1, clearOfNext);
            yield return spans[i] with { Start = start, End = end };
        }
    }
}
