using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>Lines up the profiles of a patient's samples.</summary>
internal static class PatientGrid
{
    /// <summary>
    /// Groups the profiles that cover one stretch of a chromosome, with at most one of each sample. Samples that are
    /// split at other places give parts that overlap less than half, and those go apart.
    /// </summary>
    /// <returns>For each stretch, each sample's profile or null.</returns>
    public static List<ProfileRecord?[]> Stretches(IReadOnlyList<IEnumerable<ProfileRecord>> samples)
    {
        var stretches = new List<ProfileRecord?[]>();
        var all = samples
            .SelectMany((profiles, sample) => profiles.Select(profile => (Sample: sample, Profile: profile)))
            .Where(each => each.Profile is { Error: null, PointCount: > 0 });
        foreach (var chromosome in all.GroupBy(each => ChromosomeNames.Key(each.Profile.Key.Chromosome))
            .OrderBy(chromosome => chromosome.Key, StringComparer.Ordinal))
        {
            var open = new List<(long First, long Last, ProfileRecord?[] Profiles)>();
            foreach (var (sample, profile) in chromosome.OrderBy(each => each.Profile.StartOf(1)))
            {
                long first = profile.StartOf(1), last = profile.EndOf(profile.PointCount);
                open.RemoveAll(stretch => stretch.Last < first);
                var found = open.FindIndex(stretch => stretch.Profiles[sample] is null
                    && 2 * (Math.Min(last, stretch.Last) - first) >= Math.Min(
                        last - first, stretch.Last - stretch.First));
                if (found < 0)
                {
                    found = open.Count;
                    open.Add((first, last, new ProfileRecord?[samples.Count]));
                    stretches.Add(open[found].Profiles);
                }

                open[found].Profiles[sample] = profile;
            }
        }

        return stretches;
    }

    /// <summary>
    /// The grid is the union of the samples' starts. A start that a sample repeats has a place each time.
    /// </summary>
    public static GridProfile[] Of(IReadOnlyList<ProfileRecord?> profiles)
    {
        ReadOnlyMemory<long>[] starts = [.. profiles.Select(profile => profile?.Starts ?? default)];
        var places = Array.ConvertAll(starts, column => new int[column.Length]);
        var next = new int[starts.Length];
        long Next(int sample) =>
            next[sample] < starts[sample].Length ? starts[sample].Span[next[sample]] : long.MaxValue;
        for (var place = 0; ; place++)
        {
            var start = long.MaxValue;
            for (var sample = 0; sample < starts.Length; sample++)
            {
                start = Math.Min(start, Next(sample));
            }

            if (start == long.MaxValue)
            {
                return [.. profiles.Select(
                    (p, i) => p is null ? default : new GridProfile(LoadedSample.ValuesOf(p), places[i]))];
            }

            for (var sample = 0; sample < starts.Length; sample++)
            {
                if (Next(sample) == start)
                {
                    places[sample][next[sample]++] = place;
                }
            }
        }
    }
}
