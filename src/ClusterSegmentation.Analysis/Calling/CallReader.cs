using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Analysis.Calling;

/// <summary>Reads a result folder's segments together with the baselines that they are called against.</summary>
internal static class CallReader
{
    /// <summary>The samples that have a finished profile, one at a time.</summary>
    public static IEnumerable<SampleResult> ReadSamples(
        this ResultFolder folder, CallSettings? settings = null, IEnumerable<string>? samples = null)
    {
        var profiles = folder.Finished(samples);
        var sample = new List<ProfileSegments>();
        foreach (var (i, profile) in ReadSegments(folder, profiles, settings ?? new CallSettings()).Index())
        {
            sample.Add(profile);
            var name = profile.Row.Key.Sample;
            if (i + 1 == profiles.Count || profiles[i + 1].Key.Sample != name)
            {
                yield return new SampleResult(name, WithBaselines(sample));
                sample.Clear();
            }
        }
    }

    /// <summary>Every sample's profiles, one chromosome at a time. The baselines cost a first pass.</summary>
    public static IEnumerable<IEnumerable<ProfileSegments>> ReadChromosomes(
        this ResultFolder folder, CallSettings settings, IEnumerable<string>? samples = null)
    {
        var baselines = folder.ReadSamples(settings, samples)
            .SelectMany(sample => sample.Profiles)
            .ToDictionary(profile => profile.Row.Key, profile => (profile.Baseline, profile.TwoCopyRatio));
        var cohort = folder.CohortOf(samples ?? folder.Samples);
        var byChromosome = folder.Finished(samples).ToLookup(profile => cohort.Of(profile.Key));
        return cohort.Names.Select(chromosome => ReadSegments(folder, [.. byChromosome[chromosome]], settings)
            .Select(profile => profile with
            {
                Baseline = baselines[profile.Row.Key].Baseline,
                TwoCopyRatio = baselines[profile.Row.Key].TwoCopyRatio,
            }));
    }

    // A sample may hold counts on one chromosome and ratios on another, and those share no baseline.
    private static List<ProfileSegments> WithBaselines(List<ProfileSegments> sample)
    {
        var baselines = sample.GroupBy(profile => profile.Row.Footing).ToDictionary(scale => scale.Key, BaselineOf);
        var based = sample.ConvertAll(profile => profile with
        {
            Baseline = profile.Row.Raise(baselines[profile.Row.Footing], profile.Row.BaselineShift),
        });
        var twoCopies = AllelicCall.TwoCopyRatio(based);
        return based.ConvertAll(profile => profile with { TwoCopyRatio = twoCopies });
    }

    private static double BaselineOf(IEnumerable<ProfileSegments> profiles)
    {
        var first = profiles.First();
        return first.Settings.BaselineFor(first.Row)
            ?? Baseline.Median(profiles.SelectMany(profile => Baseline.LevelsOf(profile.Row, profile.Segments)));
    }

    /// <summary>Each baseline is NaN, since it takes the whole sample.</summary>
    private static IEnumerable<ProfileSegments> ReadSegments(
        ResultFolder folder, IReadOnlyList<ProfileRow> profiles, CallSettings settings)
    {
        var segments = folder.Read(ResultTables.Segments.Name, profiles, SegmentRow.Columns);
        var changePoints = folder.Read(ResultTables.ChangePoints.Name, profiles, ChangePointRow.Columns);
        return profiles.Zip(segments.Select(SegmentRow.From), changePoints.Select(ChangePointRow.From))
            .Select(p => new ProfileSegments(p.First, p.Second, p.Third, double.NaN, settings, folder.Credibility)
            {
                IsGivenK = folder.IsGivenK,
            });
    }
}
