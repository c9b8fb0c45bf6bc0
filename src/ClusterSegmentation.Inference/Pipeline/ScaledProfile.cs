using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Inference;

/// <summary>A checked profile on the scale of its levels: all that can be done before the noise is known.</summary>
/// <param name="Family">Its model.</param>
/// <param name="Values">After the logarithm and the floor.</param>
/// <param name="Weights">A positive weight for each, or none.</param>
/// <param name="Scale">The name of the scale of levels and noise.</param>
internal sealed record ScaledProfile(ModelFamily Family, double[] Values, ReadOnlyMemory<double> Weights, string Scale)
{
    public bool RawCounts { get; private init; }

    public int Floored { get; private init; }

    /// <summary>The places of the floored points that can only mean a depth of 0.</summary>
    public IReadOnlyList<int> Empty { get; private init; } = [];

    /// <exception cref="ProfileException">The values do not fit what they are said to be.</exception>
    public static ScaledProfile Of(ProfileValues given, SegmenterSettings settings)
    {
        var robust = settings.Preset == Preset.CopyNumber;
        var kind = settings.Scale switch
        {
            ScaleChoice.Log2 => ValueKind.Log2,
            ScaleChoice.Linear => ValueKind.Linear,
            _ => given.Kind,
        };
        var family = ModelFamily.For(settings.Model, kind, weighted: !given.Weights.IsEmpty);
        if (family.Problem(settings.Hyperparameters) is { } problem)
        {
            throw new ProfileException(problem);
        }

        // The sample and the points' shares settle the variance, unless the user has a prior on it.
        var priorOnVariance = settings.Hyperparameters.Keys.Any(name => name is "nu0" or "s0");
        if (robust && settings.Model == ModelChoice.Auto && !family.TakesCounts && !priorOnVariance)
        {
            family = GaussianMeanModel.Family;
        }

        var counts = family.TakesCounts;
        var takesLog = robust && !counts && kind is ValueKind.Linear or ValueKind.Count;
        var floor = settings.Floor ?? (robust ? null : 0);
        ProfileChecks.Require(given.Values.Span, given.Weights.Span, family, takesLog, floored: !counts && floor != 0);
        given.SitesUnder(settings)?.Check(given.Values.Length);
        InferenceCost.Check(given.Values.Length, settings.Inference);
        var values = given.Values.ToArray();
        if (counts)
        {
            return new ScaledProfile(family, values, given.Weights, "count") { RawCounts = true };
        }

        for (var i = 0; takesLog && i < values.Length; i++)
        {
            values[i] = values[i] == 0 && floor == 0
                ? throw new ProfileException($"Point {i + 1} is 0, which has no logarithm. {Remedies.AllowFloor}")
                : Math.Log2(values[i]);
        }

        var log2 = takesLog || kind == ValueKind.Log2;
        List<int> empty = [];
        var floored = DeletionFloor.Apply(values, floor, log2, empty);
        return new ScaledProfile(family, values, given.Weights, log2 ? "log2" : "as-given")
        {
            RawCounts = kind == ValueKind.Count,
            Floored = floored,
            Empty = empty,
        };
    }

    public double WeightAt(int place) => Weights.IsEmpty ? 1 : Weights.Span[place];

    /// <summary>The values on a scale where the noise does not depend on the level. Only counts need another.</summary>
    public double[] Even(CountScale? scale) =>
        scale is { } counts ? [.. Values.Select((count, i) => counts.Forward(count / WeightAt(i)))] : Values;
}
