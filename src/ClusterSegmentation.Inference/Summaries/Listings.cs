using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.Summaries;

/// <summary>Turns the posterior given K into the sparse lists and intervals that are reported.</summary>
internal static unsafe class Listings
{
    /// <summary>Each channel's levels. Those with no point are not in the engine, and keep their priors.</summary>
    public static List<ChannelPosterior> Channels(
        GivenK posterior, IReadOnlyList<Channel> channels, int[] boundaries, bool withMeans)
    {
        List<ChannelPosterior> listed = [];
        var observed = 0;
        foreach (var channel in channels)
        {
            var levels = new LevelDistribution[posterior.K];
            var points = new int[posterior.K];
            for (int s = 0, from = 0; s < posterior.K; s++)
            {
                var to = channel.PointsBefore(boundaries[s + 1], atLeast: from);
                levels[s] = channel.LevelOf(from, to);
                points[s] = to - from;
                from = to;
            }

            var mean = !withMeans || !channel.WantsMean ? default
                : channel.Values.IsEmpty ? Enumerable.Repeat(levels[0].Mean, posterior.Profile.Places).ToArray()
                : posterior.PosteriorMean(observed);
            listed.Add(new ChannelPosterior(levels, points, mean));
            observed += channel.Values.IsEmpty ? 0 : 1;
        }

        return listed;
    }

    public static Segment[] Segments(
        GivenK posterior, int[] boundaries, IReadOnlyList<LevelDistribution> levels, double credibility)
    {
        var segments = new Segment[posterior.K];
        for (var s = 0; s < segments.Length; s++)
        {
            int start = boundaries[s], end = boundaries[s + 1];
            segments[s] = Segment.Of(start, end, levels[s], credibility, posterior.SegmentProbability(start, end));
        }

        return segments;
    }

    public static ChangePoint[] ChangePoints(GivenK posterior, int[] boundaries, InferenceOptions options)
    {
        var changes = new ChangePoint[posterior.K - 1];
        using var local = new LocalChanges(posterior.Profile, boundaries, options);
        for (var number = 1; number < posterior.K; number++)
        {
            var index = boundaries[number] + 1;
            var places = options.LocalIntervals ? local.Location(number) : [.. Places(posterior, number)];
            var interval = options.LocalIntervals
                ? Intervals.Shortest(places, index, options.Credibility)
                : Intervals.EqualTailed(places, index, options.Credibility);
            List<LocationProbability> listed = options.PointPosteriors
                ? [.. places.Where(place => place.Probability >= Posterior.ListedProbability)]
                : [];
            var probability = posterior.ChangeProbability.Span[boundaries[number]];
            changes[number - 1] = new ChangePoint(number, index, probability, interval, listed)
            {
                Existence = local.Existence(number),
            };
        }

        return changes;
    }

    /// <summary>
    /// S(i, j) is B(i) times an average, over the change-points that may lie at i, of the chance that j comes next.
    /// So a listed segment has a chance of at least the threshold over B(i) for one of them.
    /// </summary>
    public static List<SegmentProbability> ProbableSegments(GivenK posterior, CancellationToken cancellation)
    {
        const double Least = 0.99 * Posterior.ListedProbability;
        var profile = posterior.Profile;
        bool Probable(LocationBlock block, int i) =>
            block.Probability[i] > 1e-6 * Least && Boundary(block.Start + i) >= Least;
        double Boundary(int b) => b == 0 || b == profile.Places ? 1 : posterior.ChangeProbability.Span[b];
        HashSet<(int Start, int End)> found = [];
        var floors = stackalloc double[Tiling.Block];
        for (var number = 0; number < posterior.K; number++)
        {
            var ends = new EndTree(profile.Forward, profile.Backward);
            foreach (var block in posterior.Locations[number + 1])
            {
                foreach (var j in Enumerable.Range(0, Tiling.Block).Where(j => Probable(block, j)))
                {
                    ends.Add(block.Start + j, block.LogRest(j));
                }
            }

            var starts = posterior.Locations[number]
                .Where(block => Enumerable.Range(0, Tiling.Block).Any(i => Probable(block, i)));
            foreach (var block in starts)
            {
                cancellation.ThrowIfCancellationRequested();
                for (var i = 0; i < Tiling.Block; i++)
                {
                    floors[i] = Probable(block, i)
                        ? block.LogRest(i) + Math.Log(Least / Boundary(block.Start + i))
                        : double.PositiveInfinity;
                }

                ends.Search(block.Start, floors, (end, scores) =>
                {
                    for (var i = 0; i < Tiling.Block; i++)
                    {
                        if (scores[i] >= floors[i])
                        {
                            found.Add((block.Start + i, end));
                        }
                    }
                });
            }
        }

        return
        [
            .. found.Order()
                .Select(s => new SegmentProbability(s.Start + 1, s.End, posterior.SegmentProbability(s.Start, s.End)))
                .Where(s => s.Probability >= Posterior.ListedProbability),
        ];
    }

    private static IEnumerable<LocationProbability> Places(GivenK posterior, int number)
    {
        foreach (var block in posterior.Locations[number])
        {
            for (var j = 0; j < Tiling.Block; j++)
            {
                if (At(block, j) is > 0 and var probability)
                {
                    yield return new LocationProbability(block.Start + j + 1, Math.Min(1, probability));
                }
            }
        }
    }

    private static double At(LocationBlock block, int offset) => block.Probability[offset];
}
