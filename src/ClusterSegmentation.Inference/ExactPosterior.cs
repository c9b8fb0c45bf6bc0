using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Selection;
using ClusterSegmentation.Inference.Summaries;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference;

/// <summary>The posterior over all segmentations of a profile, for a given model, on the values as they are.</summary>
public static class ExactPosterior
{
    /// <summary>Changes whenever the same input would give other numbers.</summary>
    public static int EngineVersion => 1;

    /// <summary>Computes the posterior. The same input always gives the same result.</summary>
    /// <param name="values">The points, in order.</param>
    /// <param name="weights">A positive weight for each, or none.</param>
    /// <param name="model">The segment model.</param>
    /// <param name="options">Priors, criterion and engine; null for the defaults.</param>
    /// <param name="cancellation">Stops the computation within milliseconds.</param>
    /// <exception cref="ProfileException">The points do not suit the model, or there are too many.</exception>
    /// <exception cref="ArgumentException">The options have no meaning.</exception>
    public static Posterior Compute(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        SegmentModel model,
        InferenceOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        var channel = new Channel(model, values.ToArray(), weights.ToArray());
        return Compute([channel], values.Length, options ?? new InferenceOptions(), cancellation).Posterior;
    }

    /// <summary>The same for channels that share their change-points. Its levels are the first channel's.</summary>
    /// <param name="channels">At least one has a point.</param>
    /// <param name="places">The length of the grid that they lie on, which the result's indices count.</param>
    /// <param name="options">Priors, criterion and engine; null for the defaults.</param>
    /// <param name="cancellation">Stops the computation within milliseconds.</param>
    /// <exception cref="ProfileException">A channel does not suit its model, or there are too many points.</exception>
    /// <exception cref="ArgumentException">The options have no meaning, or a point is not on the grid.</exception>
    public static Posterior ComputeChannels(
        IReadOnlyList<Channel> channels,
        int places,
        InferenceOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(channels);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(places);
        Channel[] listed = [.. channels.Select((channel, c) => channel with { WantsMean = c == 0 })];
        return Compute(listed, places, options ?? new InferenceOptions(), cancellation).Posterior;
    }

    /// <summary>The same with every channel's levels.</summary>
    /// <exception cref="ProfileException">A channel does not suit its model, or there are too many points.</exception>
    /// <exception cref="ArgumentException">The options have no meaning, or a point is not on the grid.</exception>
    internal static JointPosterior Compute(
        IReadOnlyList<Channel> channels, int places, InferenceOptions options, CancellationToken cancellation = default)
    {
        using var context = new EngineContext(Kernel.Best, options.IdleCores, cancellation);
        return Compute(channels, places, options, context, InferenceCost.IsDense(places, options));
    }

    internal static JointPosterior Compute(
        IReadOnlyList<Channel> channels, int places, InferenceOptions options, EngineContext context, bool dense)
    {
        Check(channels, places, options);
        Channel[] observed = [.. channels.Where(channel => !channel.Values.IsEmpty)];
        var builder = new EvidenceBuilder(context.Arena, context.Kernel);
        var profile = new ProfileEvidence(places, observed, options, builder);
        using var search = new ModelSearch(profile, options, context, dense);
        var (forward, scores, k) = search.Run();

        using var given = new GivenK(profile, forward, k, context);
        given.RunBackward();
        var boundaries = forward.Table.KeepsBest
            ? BestPath.Trace(profile, forward, k)
            : BestPathSearch.Run(given, context.Cancellation);

        // Both are read before the passes for the means, which have no part in any probability.
        var engine = forward.Engine;
        var measuredError = Math.Max(given.Inconsistency, forward.Approximation?.LargestError ?? 0);
        var error = profile.RoundingError + scores.LostShare(k) + measuredError;
        if (!(error < 1e-4))
        {
            search.Warnings.Add(
                $"Rounding may move probabilities by {error:G1}, because the values span so many noise widths. "
                + "Check the profile for extreme values.");
        }

        var byChannel = Listings.Channels(given, channels, boundaries, options.PointPosteriors);
        var posterior = new Posterior
        {
            Models = scores.Scores,
            SelectedK = k,
            KIcl = scores.Choice(Criterion.Icl)!.Value,
            KBic = scores.Choice(Criterion.Bic)!.Value,
            KBicM = scores.Choice(Criterion.BicM),
            ProbabilityNoChange = scores.Scores[0].Probability ?? 0,
            Segments = Listings.Segments(given, boundaries, byChannel[0].Levels, options.Credibility),
            ChangePoints = Listings.ChangePoints(given, boundaries, options),
            ChangeProbability = options.PointPosteriors ? given.ChangeProbability : default,
            PosteriorMean = byChannel[0].PosteriorMean,
            SegmentPosteriors = options.SegmentPosteriors ? Listings.ProbableSegments(given, context.Cancellation) : [],
            Engine = engine,
            Kernel = context.Kernel.Name,
            NumericalError = error,
            Warnings = search.Warnings,
        };
        return new JointPosterior(posterior, byChannel);
    }

    private static void Check(IReadOnlyList<Channel> channels, int places, InferenceOptions options)
    {
        options.Validate();
        InferenceCost.Check(places, options);
        InferenceCost.CheckChannels(channels.Sum(channel => (long)Math.Max(places, channel.Values.Length)));
        if (channels.All(channel => channel.Values.IsEmpty))
        {
            throw ProfileException.NoPoints();
        }

        foreach (var (index, channel) in channels.Index())
        {
            try
            {
                channel.Check(places);
            }
            catch (ProfileException refusal) when (channels.Count > 1)
            {
                throw new ProfileException($"Channel {index + 1}: {refusal.Message}");
            }
        }
    }
}
