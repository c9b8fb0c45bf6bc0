using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Analysis.Calling;

/// <summary>The level of a sample that counts as neither gained nor lost.</summary>
internal static class Baseline
{
    /// <summary>A profile's levels as they would be with two copies neutral.</summary>
    public static IEnumerable<(double Level, int Points)> LevelsOf(ProfileRow profile, SegmentRow[] segments) =>
        segments.Select(segment => (profile.Raise(segment.Mean, -profile.BaselineShift), segment.Points));

    /// <summary>
    /// The median, over points, of their segment's level; NaN if there are no segments. An even split goes to the level
    /// nearer zero: their average would be no copy-number state, and both halves would be called.
    /// </summary>
    public static double Median(IEnumerable<(double Level, int Points)> segments)
    {
        var sorted = segments.Where(segment => segment.Points > 0).OrderBy(segment => segment.Level).ToList();
        var total = sorted.Sum(segment => (long)segment.Points);
        long reached = 0;
        for (var i = 0; i < sorted.Count; i++)
        {
            reached += sorted[i].Points;
            if (2 * reached >= total)
            {
                var evenSplit = 2 * reached == total;
                return evenSplit ? Math.MinMagnitude(sorted[i].Level, sorted[i + 1].Level) : sorted[i].Level;
            }
        }

        return double.NaN;
    }
}
