using System.IO.Hashing;
using System.Runtime.InteropServices;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>What one sample has in a region.</summary>
/// <param name="Finding">Its change-points there, or why it has none.</param>
/// <param name="Profile">The part of the chromosome that holds its change-point, if it has exactly one.</param>
/// <param name="ProbeHash">Equal for samples whose points in the region start at the same positions.</param>
internal sealed record SurveyedSample(SampleFinding Finding, ProfileRow? Profile, UInt128 ProbeHash);

/// <summary>Sorts samples into those with exactly one change-point in a region and the rest.</summary>
internal static class RegionSurvey
{
    /// <summary>Yields each sample with the distinct positions of its points in the region.</summary>
    public static IEnumerable<(SurveyedSample Sample, long[] Probes)> Read(
        ResultFolder folder, Region region, IEnumerable<string> samples)
    {
        var parts = samples.Select(name => (Name: name, Profiles: folder.FindProfiles(name, region.Chromosome)))
            .ToList();
        var finished = parts.SelectMany(s => s.Profiles).Where(p => p.Ok).ToList();
        using var points = folder.Read(ResultTables.Posteriors.Name, finished, "start", "change_probability")
            .GetEnumerator();
        using var changePoints = folder.Read(ResultTables.ChangePoints.Name, finished, ChangePointRow.Columns)
            .GetEnumerator();
        foreach (var (name, profiles) in parts)
        {
            var starts = new List<long>();
            var changes = new List<(ProfileRow Profile, ChangePointRow Row)>();
            var expected = 0.0;
            foreach (var profile in profiles.Where(p => p.Ok && points.MoveNext() && changePoints.MoveNext()))
            {
                var inRegion = ChangePointRow.From(changePoints.Current).Where(c => region.Holds(c.Position));
                changes.AddRange(inRegion.Select(c => (profile, c)));
                var positions = points.Current.Integers("start");
                var probabilities = points.Current.Reals("change_probability");
                for (var i = 0; i < positions.Length; i++)
                {
                    if (region.Holds(positions[i]))
                    {
                        starts.Add(positions[i]);
                        expected += probabilities[i];
                    }
                }
            }

            long[] probes = [.. starts.Distinct().Order()];
            var (status, detail) = (changes.Count, probes.Length, profiles.Find(p => p.Failed)) switch
            {
                (_, 0, { } failed) => (SampleStatus.Failed, $"Its profile failed: {failed.Error}"),
                (_, 0, _) => (SampleStatus.NoData, profiles.Count == 0 && !folder.Complete
                    ? "The run has no results for it on this chromosome yet."
                    : "It has no points in the region."),
                (0, _, _) => (SampleStatus.NoChange, expected < 0.05
                    ? "It has no change-point in the region."
                    : $"It has no change-point in the region, though {expected:0.##} changes are expected there, "
                            + "from a nearby or merged one."),
                (1, _, _) => (SampleStatus.OneChange, "It has one change-point in the region."),
                _ => (SampleStatus.SeveralChanges,
                    $"It has {changes.Count} change-points in the region. Narrow the region to one of them."),
            };
            var found = changes.Select(change => change.Row)
                .Select(c => new RegionChange(c.Number, c.Position, c.CiStart, c.CiEnd, c.Step, c.Existence))
                .ToList();
            var finding = new SampleFinding(name, status, detail, found);
            var probeHash = XxHash128.HashToUInt128(MemoryMarshal.AsBytes(probes.AsSpan()));
            yield return (new SurveyedSample(finding, changes is [var only] ? only.Profile : null, probeHash), probes);
        }
    }
}
