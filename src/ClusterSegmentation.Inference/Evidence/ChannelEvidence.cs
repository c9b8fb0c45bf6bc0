namespace ClusterSegmentation.Inference.Evidence;

/// <summary>One channel's part in log f(i, j), for boundaries of the profile's grid read in one direction.</summary>
internal abstract unsafe class ChannelEvidence(PrefixSums sums, LandmarkMetric metric)
{
    public PrefixSums Sums { get; } = sums;

    public LandmarkMetric Metric { get; } = metric;

    /// <summary>For each boundary of the grid, the one in <see cref="Sums"/>; null if they are the same.</summary>
    public virtual int* OwnBoundaries => null;

    /// <summary>Adds to a table by length, from 1 up to a limit, whatever the other methods leave out.</summary>
    public abstract void AddLengthTerms(double* table, int limit);

    /// <summary>Fills the channel's part of <see cref="Ends.Gathered"/>.</summary>
    public abstract void Gather(int* boundaries, int count, double* room);

    /// <summary>The sum so far plus the log evidence of one segment.</summary>
    public abstract double Add(int start, int end, double sum);

    /// <summary>Adds the log evidence to each entry of a tile.</summary>
    public abstract void Add(in Starts starts, in Ends ends, TileSum sum);

    /// <summary>Writes the posterior mean of each segment's level.</summary>
    public abstract void Means(in Starts starts, in Ends ends, double* target);

    /// <summary>The maximised log-likelihood of a segment, or an upper bound on it. It is never NaN.</summary>
    public abstract double BestFit(int start, int end);
}
