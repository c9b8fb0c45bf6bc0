namespace ClusterSegmentation.Inference;

/// <summary>The posterior of a profile of several channels.</summary>
/// <param name="Posterior">What they share. Its indices count places, and its levels are the first channel's.</param>
/// <param name="Channels">What each has of its own, in the order given.</param>
internal sealed record JointPosterior(Posterior Posterior, IReadOnlyList<ChannelPosterior> Channels);

/// <summary>One channel's levels, given the selected K.</summary>
/// <param name="Levels">For each segment of the best segmentation. Where it has no point, this is the prior.</param>
/// <param name="Points">The number of its points in each of those segments.</param>
/// <param name="PosteriorMean">For each place of the grid; empty unless point posteriors are asked for.</param>
internal sealed record ChannelPosterior(
    IReadOnlyList<LevelDistribution> Levels, IReadOnlyList<int> Points, ReadOnlyMemory<double> PosteriorMean);
