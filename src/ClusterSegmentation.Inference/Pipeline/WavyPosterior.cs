using ClusterSegmentation.Inference.Learning;

namespace ClusterSegmentation.Inference;

/// <summary>The exact posterior of a profile among its sample's waves, which enter as shares of its points.</summary>
internal sealed class WavyPosterior(ProfileDraft draft, Channel[] channels)
{
    public Posterior Solve(InferenceOptions options, CancellationToken cancellation)
    {
        Posterior AtDraft()
        {
            var shared = channels.Zip(draft.Tracks, (one, track) => one with { Shares = track.Shares.OfNoiseAndWaves });
            var focal = options with
            {
                FocalEvents = draft.Depth.Draft.FocalEvents(draft.LogFocalFactor),
                Draft = [.. draft.Boundaries],
            };
            return ExactPosterior.Compute([.. shared], draft.Length, focal, cancellation).Posterior;
        }

        var posterior = AtDraft();

        // The odds of no change must not rest on shares that were set for changes which are not reported.
        if (posterior.SelectedK == 1 && draft.Boundaries.Count > 2)
        {
            draft.Flatten();
            posterior = AtDraft();
        }

        return WithPlainLevels(posterior, options.Credibility);
    }

    /// <summary>
    /// A step is best measured from the points beside it, and the shares weigh them so. A level is best measured from
    /// all its points alike, and the waves that they share then widen its posterior.
    /// </summary>
    public LevelDistribution LevelOf(int start, int end)
    {
        var (channel, sample) = (channels[0], draft.Depth.Model);
        var power = channel.Model.Power / sample.Waves.RatioOfMean(end - start, sample.Points);
        var plain = channel with { Shares = draft.Depth.Shares.OfNoise };
        var level = (plain with { Model = channel.Model with { Power = power } }).LevelOf(start, end);

        // The prior is only as wide as a step. Among tall waves it would pull a long loss visibly off its points.
        return level.Family is LevelFamily.Normal or LevelFamily.Student
            ? level with { Location = plain.LevelOf(start, end).Location }
            : level;
    }

    // One segment's shift gives way to the next as the change between them becomes likely to have come.
    private static double[] Shifted(Posterior posterior, double[] shifts)
    {
        var mean = new double[posterior.PosteriorMean.Length];
        foreach (var change in posterior.ChangePoints)
        {
            var step = shifts[change.Number] - shifts[change.Number - 1];
            var listed = change.Location.Sum(place => place.Probability);
            foreach (var place in change.Location)
            {
                mean[place.Index - 1] += step * place.Probability / listed;
            }
        }

        var shift = shifts[0];
        var unshifted = posterior.PosteriorMean.Span;
        for (var i = 0; i < mean.Length; i++)
        {
            shift += mean[i];
            mean[i] = unshifted[i] + shift;
        }

        return mean;
    }

    private Posterior WithPlainLevels(Posterior posterior, double credibility)
    {
        Segment Plain(Segment segment)
        {
            int start = segment.FirstIndex - 1, end = segment.LastIndex;
            return Segment.Of(start, end, LevelOf(start, end), credibility, segment.Probability);
        }

        Segment[] segments = [.. posterior.Segments.Select(Plain)];
        double[] shifts = [.. segments.Zip(posterior.Segments, (now, before) => now.Level.Mean - before.Level.Mean)];
        return posterior with { Segments = segments, PosteriorMean = Shifted(posterior, shifts) };
    }
}
