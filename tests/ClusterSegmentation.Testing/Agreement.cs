using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Testing;

/// <summary>How far one posterior is from another of the same problem.</summary>
/// <param name="SameChoices">K by each criterion, the change-points and their intervals are the same.</param>
/// <param name="Probability">The largest difference in any reported probability.</param>
/// <param name="Criterion">
/// The largest difference in icl or bic, over the K within 30 nats of the best; infinite if one is missing.
/// </param>
/// <param name="Mean">The largest difference in the posterior mean, relative to 1 or to the mean.</param>
public sealed record Agreement(bool SameChoices, double Probability, double Criterion, double Mean)
{
    public bool Holds => SameChoices && Probability <= 1e-6 && Criterion <= 1e-5 && Mean <= 1e-5;

    public static Agreement Of(Posterior exact, Posterior fast)
    {
        var same = (exact.SelectedK, exact.KIcl, exact.KBic, exact.MaxSegments)
            == (fast.SelectedK, fast.KIcl, fast.KBic, fast.MaxSegments)
            && (fast.KBicM ?? exact.KBicM) == exact.KBicM
            && exact.ChangePoints.Select(Where).SequenceEqual(fast.ChangePoints.Select(Where));
        double probability = Largest(Probabilities(exact), Probabilities(fast)), criterion = 0;
        foreach (var (a, b) in exact.ChangePoints.Zip(fast.ChangePoints))
        {
            probability = Math.Max(
                probability, Sparse(a.Location, b.Location, place => place.Index, place => place.Probability));
        }

        probability = Math.Max(
            probability,
            Sparse(exact.SegmentPosteriors, fast.SegmentPosteriors, Ends, s => s.Probability));
        double? bestIcl = exact.Models.Min(m => m.Icl), bestBic = exact.Models.Min(m => m.Bic);
        foreach (var (a, b) in exact.Models.Zip(fast.Models)
            .Where(pair => pair.Second.Bic is not null
                || pair.First.Icl <= bestIcl + 30 || pair.First.Bic <= bestBic + 30))
        {
            double[] expected = [a.Icl!.Value, a.Bic!.Value, a.BicM!.Value];
            double[] actual = [b.Icl ?? double.PositiveInfinity, b.Bic ?? 0, b.BicM ?? a.BicM.Value];
            criterion = Math.Max(criterion, Largest(expected, actual));
        }

        return new Agreement(same, probability, criterion, MeanGap(exact.PosteriorMean, fast.PosteriorMean));
    }

    /// <summary>The same, with the posterior means of every channel.</summary>
    internal static Agreement Of(JointPosterior exact, JointPosterior fast)
    {
        var gaps = exact.Channels.Zip(fast.Channels, (a, b) => MeanGap(a.PosteriorMean, b.PosteriorMean));
        return Of(exact.Posterior, fast.Posterior) with { Mean = gaps.Aggregate(Math.Max) };
    }

    private static double MeanGap(ReadOnlyMemory<double> exact, ReadOnlyMemory<double> fast) => exact.ToArray()
        .Zip(fast.ToArray(), (a, b) => Math.Abs(a - b) / Math.Max(1, Math.Abs(a)))
        .Aggregate(Math.Max);

    private static (int, int) Ends(SegmentProbability segment) => (segment.FirstIndex, segment.LastIndex);

    private static (int, int, int) Where(ChangePoint change) =>
        (change.Index, change.Interval.FirstIndex, change.Interval.LastIndex);

    private static IEnumerable<double> Probabilities(Posterior posterior) =>
    [
        .. posterior.ChangeProbability.ToArray(),
        .. posterior.Models.Select(m => m.Probability ?? 0),
        .. posterior.Segments.Select(s => s.Probability!.Value),
        .. posterior.ChangePoints.Select(c => c.Interval.Mass),
    ];

    // Math.Max passes a NaN on, where Enumerable.Max would hide it.
    private static double Largest(IEnumerable<double> a, IEnumerable<double> b) =>
        a.Zip(b, (x, y) => Math.Abs(x - y)).Aggregate(0.0, Math.Max);

    // An entry that only one side lists is, on the other, just below the listing threshold at best.
    private static double Sparse<T, TKey>(IEnumerable<T> a, IEnumerable<T> b, Func<T, TKey> key, Func<T, double> value)
        where TKey : notnull
    {
        Dictionary<TKey, double> left = a.ToDictionary(key, value), right = b.ToDictionary(key, value);
        TKey[] keys = [.. left.Keys.Union(right.Keys)];
        return Largest(
            keys.Select(k => left.GetValueOrDefault(k, Posterior.ListedProbability)),
            keys.Select(k => right.GetValueOrDefault(k, Posterior.ListedProbability)));
    }
}
