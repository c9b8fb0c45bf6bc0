using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Models;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference;

/// <summary>P(y) = Γ(y+φ)/(Γ(φ) y!) · p^φ (1−p)^y; p ~ Beta(Alpha, Beta). It takes no weights.</summary>
/// <param name="Alpha">The prior's first shape.</param>
/// <param name="Beta">The prior's second shape.</param>
/// <param name="Dispersion">φ: the variance at mean μ is μ + μ²/φ.</param>
public sealed record NegativeBinomialModel(double Alpha, double Beta, double Dispersion) : SegmentModel
{
    private const string NoWeights = $"The negative-binomial model takes no weights. {Remedies.UsePoisson}";

    internal static ModelFamily Family { get; } = new()
    {
        Choice = ModelChoice.NegativeBinomial,
        Name = "negative-binomial",
        Hyperparameters = [new("alpha"), new("beta"), new("dispersion")],
        Estimate = Estimate,
        Dispersion = (counts, given) =>
            given.TryGetValue("dispersion", out var phi) ? phi : DispersionEstimator.Estimate(counts),
        WeightsRefusal = NoWeights,
        Conflict = Conflict,
    };

    internal override PreparedChannel Prepare(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> shares,
        EvidenceBuilder builder)
    {
        foreach (var share in shares)
        {
            if (Alpha <= 1 && Alpha - 1 + Power * share * Dispersion <= 0)
            {
                throw new ProfileException(NoMean(Alpha, Dispersion, 1 / (Power * share)));
            }
        }

        var (a, b) = Update(values, shares);

        // The formula relies on p + q being exactly 1.
        var q = 1 - Math.Clamp(a / (a + b), 1e-15, 1 - 1e-15);
        var p = 1 - q;
        var pointTerms = Power * PointSums.Of(
            values, y => y > 0 ? -LogBetaRatio(Dispersion, y, p, q) - Math.Log(y) : Dispersion * Math.Log(p));
        var magnitude = values.Length + Power * PointSums.Of(values, y => Dispersion * q + y * p) / 4;
        var sums = PrefixSums.Of(builder.Arena, PointSums.Times(values, shares), shares, 0, 1, exposure: true);
        var formula = new Formula(Power, Alpha, Beta, Dispersion, p, q, shared: !shares.IsEmpty);
        return builder.Build(formula, sums, pointTerms, magnitude);
    }

    // The level is φ (1 − p) / p, a ratio of two gamma variables.
    internal override LevelDistribution LevelOf(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, ReadOnlySpan<double> shares)
    {
        var (a, b) = Update(values, shares);
        return LevelDistribution.BetaPrime(b, a, Dispersion);
    }

    private protected override void CheckModel(ReadOnlySpan<double> values, bool weighted, bool sparse)
    {
        Require(!weighted, NoWeights);
        RequirePositive(Alpha, "alpha");
        RequirePositive(Beta, "beta");
        RequirePositive(Dispersion, "dispersion");
        RequireCounts(values);

        // The level's mean is φb / (a − 1), and a is least in the segment with the fewest points.
        if (sparse && Alpha <= 1)
        {
            throw new ProfileException(
                NoMean($"alpha is above 1 where a segment may have no point, and it is {Alpha}"));
        }

        if (Alpha + Power * Dispersion <= 1)
        {
            throw new ProfileException(NoMean(Alpha, Dispersion, 1 / Power));
        }
    }

    // The level φ(1 − p)/p has the prior mean φβ/(α − 1).
    private static NegativeBinomialModel Estimate(PriorEstimator prior)
    {
        var dispersion = prior.Profile.Dispersion;
        var beta = prior.GivenOr("beta", PriorEstimator.RateShape);
        var alpha = prior.Use("alpha", 1 + dispersion * beta / prior.MeanRate());
        return new NegativeBinomialModel(alpha, prior.Use("beta", beta), prior.Use("dispersion", dispersion));
    }

    // A variance ratio is at least 1, so no profile could mend this.
    private static string? Conflict(IReadOnlyDictionary<string, double> given)
    {
        var alpha = given.GetValueOrDefault("alpha", double.PositiveInfinity);
        var dispersion = given.GetValueOrDefault("dispersion", double.PositiveInfinity);
        return alpha + dispersion <= 1 ? NoMean(alpha, dispersion, varianceRatio: 1) : null;
    }

    private static string NoMean(double alpha, double dispersion, double varianceRatio) => NoMean(
        "alpha + dispersion / variance ratio is above 1, "
        + $"and it is {alpha:G4} + {dispersion:G4} / {varianceRatio:G4} = {alpha + dispersion / varianceRatio:G4}");

    private static string NoMean(string condition) =>
        $"The negative-binomial level has no mean unless {condition}. {Remedies.RaiseHyperparameter("alpha")}";

    private static double LogBetaRatio(double a, double b, double p, double q)
    {
        var rest = LogBetaRatio<Lanes64>(new(a), new(b), new(p), new(q), out var ratio);
        return rest.ToDouble() + a * ratio.Log().ToDouble() + LogSpace.StirlingRemainder(a);
    }

    /// <summary>log(B(a, b) / (p^a q^b)) − R(a) − a log ratio, where R is Stirling's remainder.</summary>
    [MethodImpl(Jit.Inline)]
    private static T LogBetaRatio<T>(T a, T b, T p, T q, out Ratio<T> ratio)
        where T : struct, ILanes<T>
    {
        T total = a + b, excess = a * q - b * p;
        ratio = Ratio<T>.Of(a, total * p, excess);
        var second = b * Ratio<T>.Of(b, total * q, T.Of(0) - excess).Log();
        return second + VectorMath<T>.StirlingRemainder(b) - VectorMath<T>.StirlingRemainder(total);
    }

    private (double A, double B) Update(ReadOnlySpan<double> values, ReadOnlySpan<double> shares)
    {
        var points = shares.IsEmpty ? values.Length : PointSums.Total(shares);
        return (Alpha + Power * Dispersion * points, Beta + Power * PointSums.Total(PointSums.Times(values, shares)));
    }

    /// <summary>
    /// log B(alpha + mφ, beta + S) − log B(alpha, beta), relative to the likelihood at the profile's own p.
    /// </summary>
    private readonly struct Formula(
        double power, double alpha, double beta, double dispersion, double p, double q, bool shared) : IEvidenceFormula
    {
        private readonly double size = power * dispersion;
        private readonly double constant = -LogBetaRatio(alpha, beta, p, q);

        [MethodImpl(Jit.Inline)]
        public T LogEvidence<T>(T count, T weight, T sum, T squares, out T factor, out Ratio<T> ratio)
            where T : struct, ILanes<T>
        {
            factor = T.MultiplyAdd(weight, T.Of(size), T.Of(alpha));
            var rest = LogBetaRatio(factor, T.MultiplyAdd(sum, T.Of(power), T.Of(beta)), T.Of(p), T.Of(q), out ratio);
            return shared ? rest + VectorMath<T>.StirlingRemainder(factor) : rest;
        }

        public double CountTerm(int count) =>
            constant + (shared ? 0 : LogSpace.StirlingRemainder(alpha + size * count));

        [MethodImpl(Jit.Inline)]
        public T Mean<T>(T weight, T sum)
            where T : struct, ILanes<T> =>
            T.Of(dispersion) * T.MultiplyAdd(sum, T.Of(power), T.Of(beta))
            / T.MultiplyAdd(weight, T.Of(size), T.Of(alpha - 1));

        public double BestFit(double count, double weight, double sum, double squares)
        {
            double a = size * weight, b = power * sum;
            return LogSpace.TimesLogRatio(a, (a + b) * p) + LogSpace.TimesLogRatio(b, (a + b) * q);
        }
    }

    /// <summary>Estimates φ from neighbouring counts, without knowing their level.</summary>
    private static class DispersionEstimator
    {
        private const double Least = 0.01;
        private const int MostPairs = 16384;

        // A pair that spans a step or holds an outlier counts as 3 sd at most.
        private const double LargestSquare = 9;

        /// <summary>
        /// Given the sum s of two counts at one level, (y − y')²/s has mean 1 + (s − 1)/(2φ + 1) whatever the level.
        /// This solves for the φ at which the pairs meet that on average.
        /// </summary>
        public static double Estimate(ReadOnlySpan<double> counts)
        {
            var pairs = new List<(double Excess, double Square)>();
            var total = 0.0;
            var stride = 1 + (counts.Length / MostPairs);
            for (var i = 1; i < counts.Length; i += stride)
            {
                var sum = counts[i] + counts[i - 1];
                var difference = counts[i] - counts[i - 1];
                if (sum >= 2)
                {
                    pairs.Add((sum - 1, difference * difference / sum));
                    total += sum;
                }
            }

            // At 100 times the mean the variance is within 1% of Poisson's, and a larger φ only loses digits.
            double low = Least, high = 100 * Math.Max(1, total / 2 / Math.Max(1, pairs.Count));
            while (high > low * 1.001)
            {
                var middle = Math.Sqrt(low * high);
                if (Surplus(pairs, middle) > 0)
                {
                    high = middle;
                }
                else
                {
                    low = middle;
                }
            }

            return high;
        }

        private static double Surplus(List<(double Excess, double Square)> pairs, double dispersion)
        {
            var correlation = 1 / ((2 * dispersion) + 1);
            var surplus = 0.0;
            foreach (var (excess, square) in pairs)
            {
                var precision = 1 / (1 + (excess * correlation));
                surplus += excess * precision * (double.MinNative(square * precision, LargestSquare) - 1);
            }

            return surplus;
        }
    }
}
