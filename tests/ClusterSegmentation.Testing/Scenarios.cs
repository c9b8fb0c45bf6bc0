using ClusterSegmentation.Inference;
using ClusterSegmentation.Inference.Evidence;
using static ClusterSegmentation.Testing.Signals;

namespace ClusterSegmentation.Testing;

/// <summary>Long profiles of the kinds that could trip pruning or low-rank tiles, by length and seed.</summary>
public static class Scenarios
{
    public static GaussianModel UnitNoise { get; } = new(0, 0.1, 10, 10);

    public static IReadOnlyDictionary<string, Func<int, int, Problem>> All { get; } = new Dictionary<string, Func<int, int, Problem>>
    {
        ["flat"] = (n, seed) => Of(Gaussian(seed, n, _ => 0), 8),
        ["weak steps"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 6, 22 / Math.Sqrt(n))), 12),
        ["strong steps"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 8, 6)), 14),
        ["20 segments"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 20, 1)), 26),
        ["amplicon"] = (n, seed) => Of(Bump(Gaussian(seed, n, _ => 0), n / 3, 3, 60), 9),
        ["drift"] = (n, seed) => Of(Gaussian(seed, n, place => 1.5 * place), 14),
        ["variance alone"] = (n, seed) => Of(Gaussian(seed, n, _ => 0, place => place is > 0.3 and < 0.55 ? 1.4 : 1), 9),
        ["200 segments"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 200, 2.5)), 230),
        ["excursion"] = (n, seed) => Of(Bump(Gaussian(seed, n, _ => 0), n / 2, 12, 2), 9),
        ["waves"] = (n, seed) => Of(Gaussian(seed, n, place => 0.25 * Math.Sin(40 * place)), 24) with { Model = UnitNoise with { Power = 0.6 } },
        ["correlated waves"] = (n, seed) => Of(Wavy(seed, n, 0.25, 400), 10 + n / 600) with { Model = new GaussianModel(0, 0.06, n, n) { Power = 0.9 } },
        ["firm variance with weights"] = (n, seed) => Of(Wavy(seed, n, 0.15, 900), 14) with { Model = new GaussianModel(0, 0.06, n, n), Weights = Weights(seed, n) },
        ["firm variance"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 9, 0.4)), 14) with { Model = new GaussianModel(0, 0.06, n, n) { Power = 0.8 } },
        ["weak events among waves"] = WeakEvents,
        ["ties"] = (n, seed) => Of([.. Gaussian(seed, n, _ => 0).Select((y, i) => i > n / 2 ? Math.Round(y) : 0)], 8),
        ["weights"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 4, 0.5)), 10) with { Weights = Weights(seed, n) },
        ["known variance"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 5, 3)), 10) with { Model = new GaussianMeanModel(0, 0.01, 1), Weights = Weights(seed, n) },
        ["homogeneous"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 5, 0.6)), 12).With(o => o with { Prior = SegmentationPrior.Homogeneous }),
        ["poisson prior on K"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 5, 0.6)), 14).With(o => o with { PoissonKMean = 2 }),
        ["bic"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 5, 0.3)), 14).With(o => o with { Criterion = Criterion.Bic }),
        ["bic-m"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 9, 1)), 14).With(o => o with { Criterion = Criterion.BicM }),
        ["ceiling too low"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 12, 2)), 4),
        ["K fixed too low"] = (n, seed) => Of(Gaussian(seed, n, Steps(seed, 8, 2)), 14).With(o => o with { Segments = 3 }),
        ["K fixed too high"] = (n, seed) => Of(Gaussian(seed, n, _ => 0), 8).With(o => o with { Segments = 6 }),
        ["deep counts"] = (n, seed) => Of(Counts(seed, n, Rate(seed, 20000, 0.05)), 12) with { Model = new PoissonModel(1, 1e-4) },
        ["sparse counts"] = (n, seed) => Of(Counts(seed, n, Rate(seed, 0.3, 0.6), null, Weights(seed, n)), 12) with { Model = new PoissonModel(0.5, 1), Weights = Weights(seed, n) },
        ["overdispersed counts"] = (n, seed) => Of(Counts(seed, n, Rate(seed, 80, 0.25), 12), 12) with { Model = new NegativeBinomialModel(1.5, 8, 12) },
    };

    public static Problem Of(double[] values, int? ceiling) => new(values, [], UnitNoise, new InferenceOptions { MaxSegments = ceiling });

    // As the default preset states them: points far from an event have a small share.
    private static Problem WeakEvents(int n, int seed)
    {
        int[] events = [n / 5, n / 2, 4 * n / 5];
        var values = events.Aggregate(Wavy(seed, n, 0.1, 400), (sum, first) => Bump(sum, first, 4, 3));
        double[] shares = [.. Enumerable.Range(0, n).Select(i => 1 / (1 + 0.03 * events.Min(at => Math.Abs(i - at))))];
        var options = new InferenceOptions
        {
            MaxSegments = 12,
            FocalEvents = [.. events.Select(first => new FocalEvent(first + 2, 8, 7))],
        };
        return new Problem(values, shares, new GaussianMeanModel(0, 0.1, 1), options);
    }

    private static Func<double, double> Rate(int seed, double mean, double logStep)
    {
        var steps = Steps(seed, 6, logStep);
        return place => mean * Math.Exp(steps(place));
    }

    private static double[] Bump(double[] values, int first, int length, double height) => [.. values.Select((y, i) => i >= first && i < first + length ? y + height : y)];
}
