using ClusterSegmentation.Formats;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Analysis.Calling;

/// <summary>What a sample's stored profiles and segments say of it as a whole.</summary>
internal static class SampleSummary
{
    public static SampleRecord Of(string sample, IReadOnlyList<(ProfileRow Row, SegmentRow[] Segments)> profiles)
    {
        // Counts and logarithms share no baseline, so it is that of the scale with more points.
        var levels = profiles
            .GroupBy(profile => profile.Row.Footing)
            .OrderBy(scale => scale.Key)
            .Select(scale => scale.SelectMany(profile => Baseline.LevelsOf(profile.Row, profile.Segments)).ToList())
            .MaxBy(segments => segments.Sum(segment => (long)segment.Points));
        var failed = profiles.Count(profile => profile.Row.Failed);
        var points = profiles.Sum(profile => (long)profile.Row.Points);
        return new SampleRecord(sample, points, profiles.Sum(profile => profile.Segments.Length))
        {
            Baseline = levels is { Count: > 0 } ? Baseline.Median(levels) : null,
            Warnings = failed > 0 ? [$"{failed:N0} of its {MessageText.Count(profiles.Count, "profile")} failed."] : [],
        };
    }

    /// <summary>
    /// The rows of <c>samples</c> for these samples, as far as they are finished. The first release wrote no such rows,
    /// so where no later start has added them they are made from the other tables, without the noise.
    /// </summary>
    public static IEnumerable<SampleRecord> Read(ResultFolder folder, IReadOnlyList<string> samples)
    {
        var hasTable = folder.HasRows(ResultTables.Samples.Name);
        var stored = (hasTable ? folder.ReadSampleTable() : []).ToLookup(sample => sample.Name);
        var shown = samples.Where(sample => stored.Contains(sample) || folder.Complete || !hasTable).ToList();
        var segments = folder.ReadSamples(samples: shown.FindAll(sample => !stored.Contains(sample)))
            .SelectMany(sample => sample.Profiles)
            .ToDictionary(profile => profile.Row.Key, profile => profile.Segments);
        return shown.Select(sample => stored[sample].FirstOrDefault()
            ?? Of(sample, [.. folder.ProfilesOf(sample).Select(p => (p, segments.GetValueOrDefault(p.Key, [])))]));
    }
}
