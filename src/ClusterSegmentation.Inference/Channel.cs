namespace ClusterSegmentation.Inference;

/// <summary>
/// One series of points on a profile's grid, with a model of its own. A profile's channels share their change-points,
/// and are independent given those.
/// </summary>
/// <param name="Model">The segment model.</param>
/// <param name="Values">The points, in order. A sparse channel may have none.</param>
/// <param name="Weights">A positive weight for each, or none.</param>
public sealed record Channel(SegmentModel Model, ReadOnlyMemory<double> Values, ReadOnlyMemory<double> Weights)
{
    /// <summary>
    /// For a sparse channel, each point's place on the grid, counted from 0 and never falling. A place may have no
    /// point or several. Null if there is one point at each place.
    /// </summary>
    public int[]? Places { get; init; }

    /// <summary>
    /// For each point, the share of an independent one that it counts as: the power of its likelihood. It lies above 0
    /// and at most at 1. Empty if all are 1.
    /// </summary>
    internal ReadOnlyMemory<double> Shares { get; init; }

    /// <summary>When false, its posterior mean is empty, and the two passes for it are skipped.</summary>
    internal bool WantsMean { get; init; } = true;

    /// <summary>Whether it has exactly one point at each place.</summary>
    internal bool IsFull(int gridLength) => Places is null || Places.SequenceEqual(Enumerable.Range(0, gridLength));

    /// <summary>The number of points before a boundary of the grid, searched upward from a number known.</summary>
    internal int PointsBefore(int boundary, int atLeast)
    {
        if (Places is null)
        {
            return boundary;
        }

        var count = atLeast;
        while (count < Places.Length && Places[count] < boundary)
        {
            count++;
        }

        return count;
    }

    /// <summary>The posterior of the level of the points from one up to another; the prior if there are none.</summary>
    internal LevelDistribution LevelOf(int from, int to) => Model.LevelOf(
        Values.Span[from..to],
        Weights.IsEmpty ? [] : Weights.Span[from..to],
        Shares.IsEmpty ? [] : Shares.Span[from..to]);

    /// <exception cref="ArgumentException">The points do not lie on the grid.</exception>
    /// <exception cref="ProfileException">The points or the hyperparameters do not suit the model.</exception>
    internal void Check(int gridLength)
    {
        var expected = Places?.Length ?? gridLength;
        if (Values.Length != expected)
        {
            throw new ArgumentException($"A channel has {Values.Length} values for {expected} places.");
        }

        for (var i = 0; i < Places?.Length; i++)
        {
            if (Places[i] < (i == 0 ? 0 : Places[i - 1]) || Places[i] >= gridLength)
            {
                throw new ArgumentException(
                    $"Point {i + 1} has the place {Places[i]}. Give places in order, from 0 to {gridLength - 1}.");
            }
        }

        Model.Check(Values.Span, Weights.Span, sparse: !IsFull(gridLength));
    }
}
