using ClusterSegmentation.Inference.Evidence;

namespace ClusterSegmentation.Inference;

/// <summary>The likelihood of a segment's points and the conjugate prior on its parameters.</summary>
public abstract record SegmentModel
{
    private protected SegmentModel()
    {
    }

    /// <summary>
    /// The likelihood is raised to this power, so that each point counts as that share of an independent one.
    /// 1 is the plain model.
    /// </summary>
    public double Power { get; init; } = 1;

    /// <summary>The posterior of the level of a run of points, given that they form one segment.</summary>
    /// <param name="values">The points.</param>
    /// <param name="weights">A positive weight for each, or none.</param>
    /// <param name="credibility">The level of the interval.</param>
    /// <exception cref="ProfileException">The points or the hyperparameters do not suit the model.</exception>
    public SegmentLevel Level(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights = default, double credibility = 0.95)
    {
        new InferenceOptions { Credibility = credibility }.Validate();
        if (values.IsEmpty)
        {
            throw ProfileException.NoPoints();
        }

        Check(values, weights, sparse: false);
        return LevelOf(values, weights, []).Summary(credibility);
    }

    /// <summary>In a sparse channel a segment may have no point, so the prior itself must have a mean.</summary>
    internal void Check(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, bool sparse)
    {
        Require(
            weights.IsEmpty || weights.Length == values.Length,
            $"There are {values.Length} values and {weights.Length} weights. Give one weight for each value, or none.");
        for (var i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                throw new ProfileException(
                    $"Point {i + 1} is {values[i]}. Leave out the points that have no finite value.");
            }

            if (!weights.IsEmpty && !(weights[i] > 0 && double.IsFinite(weights[i])))
            {
                throw new ProfileException($"Point {i + 1} has weight {weights[i]}. Weights must be positive.");
            }
        }

        RequirePositive(Power, "power");
        CheckModel(values, !weights.IsEmpty, sparse);
    }

    internal abstract PreparedChannel Prepare(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> shares,
        EvidenceBuilder builder);

    /// <summary>The level's posterior, given that the points form one segment. With none it is the prior.</summary>
    internal abstract LevelDistribution LevelOf(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, ReadOnlySpan<double> shares);

    private protected abstract void CheckModel(ReadOnlySpan<double> values, bool weighted, bool sparse);

    private protected static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new ProfileException(message);
        }
    }

    private protected static void RequirePositive(double value, string name)
    {
        if (!(value > 0 && double.IsFinite(value)))
        {
            throw new ProfileException($"The hyperparameter {name} is {value}. It must be a positive number.");
        }
    }

    private protected static void RequireCounts(ReadOnlySpan<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (values[i] < 0 || !double.IsInteger(values[i]))
            {
                throw new ProfileException(
                    $"Point {i + 1} is {values[i]}, which is not a count. {Remedies.GiveCounts}");
            }
        }
    }
}
