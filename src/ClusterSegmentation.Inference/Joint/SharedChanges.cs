using ClusterSegmentation.Inference.Summaries;

namespace ClusterSegmentation.Inference.Joint;

/// <summary>
/// A sample's posterior takes each change of its patient at the best place. This puts back the doubt about that place.
/// </summary>
internal static class SharedChanges
{
    /// <param name="posterior">The sample's.</param>
    /// <param name="member">The sample.</param>
    /// <param name="shared">The patient's changes.</param>
    /// <param name="options">The level of the intervals, and whether points' posteriors are wanted.</param>
    public static Posterior Spread(
        Posterior posterior, Member member, IReadOnlyList<SharedPlace> shared, InferenceOptions options)
    {
        var favoured = member.Draft.Favoured.Select(one => one.Boundary).ToHashSet();
        var byBoundary = shared.Where(place => favoured.Contains(member.Own(place.Change)))
            .ToLookup(place => member.Own(place.Change));
        double[] probability = posterior.ChangeProbability.ToArray(), mean = posterior.PosteriorMean.ToArray();
        ChangePoint[] changes = [.. posterior.ChangePoints];
        Segment[] segments = [.. posterior.Segments];
        for (var c = 0; c < changes.Length; c++)
        {
            var change = changes[c];
            if (byBoundary[change.Index - 1].FirstOrDefault() is not { } place)
            {
                continue;
            }

            var location = Between(place.In(member), segments[c].FirstIndex, change.Index, segments[c + 1].LastIndex);
            var stays = location.Single(one => one.Index == change.Index).Probability;
            if (options.PointPosteriors)
            {
                Move(change, location, segments[c + 1].Level.Mean - segments[c].Level.Mean, probability, mean);
            }

            segments[c] = segments[c] with { Probability = segments[c].Probability * stays };
            segments[c + 1] = segments[c + 1] with { Probability = segments[c + 1].Probability * stays };
            changes[c] = change with
            {
                Probability = change.Probability * stays,
                Interval = Intervals.Shortest(location, change.Index, options.Credibility),
                Location = options.PointPosteriors
                    ? Array.FindAll(location, one => one.Probability >= Posterior.ListedProbability)
                    : [],
            };
        }

        if (options.PointPosteriors)
        {
            changes = Array.ConvertAll(changes, change => change with { Probability = probability[change.Index - 1] });
        }

        return posterior with
        {
            ChangePoints = changes,
            Segments = segments,
            ChangeProbability = probability,
            PosteriorMean = mean,
        };
    }

    // The places between the neighbouring changes, scaled to a sum of 1. The reported index is always among them.
    private static LocationProbability[] Between(List<LocationProbability> places, int after, int index, int last)
    {
        var kept = places.Where(one => one.Index > after && one.Index <= last)
            .UnionBy([new(index, double.Epsilon)], one => one.Index).OrderBy(one => one.Index).ToArray();
        var total = kept.Sum(one => one.Probability);
        return Array.ConvertAll(kept, one => one with { Probability = one.Probability / total });
    }

    // Shares the probability at the reported index among the places, and the step in the mean with it.
    private static void Move(
        ChangePoint change, LocationProbability[] location, double step, double[] probability, double[] mean)
    {
        probability[change.Index - 1] = Math.Max(0, probability[change.Index - 1] - change.Probability);
        double come = 0;
        for (int index = location[0].Index, next = 0; next < location.Length; index++)
        {
            var here = location[next].Index == index ? location[next++].Probability : 0;
            come += here;
            probability[index - 1] = Math.Min(1, probability[index - 1] + change.Probability * here);
            mean[index - 1] += step * change.Probability * (come - (index >= change.Index ? 1 : 0));
        }
    }
}
