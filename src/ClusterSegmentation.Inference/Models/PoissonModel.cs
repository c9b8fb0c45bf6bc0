using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Models;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference;

/// <summary>y ~ Poisson(wμ); μ ~ Gamma(shape Alpha, rate Beta).</summary>
/// <param name="Alpha">The prior's shape.</param>
/// <param name="Beta">The prior's rate.</param>
public sealed record PoissonModel(double Alpha, double Beta) : SegmentModel
{
    internal static ModelFamily Family { get; } = new()
    {
        Choice = ModelChoice.Poisson,
        Name = "poisson",
        Hyperparameters = [new("alpha"), new("beta")],
        Estimate = Estimate,
        Dispersion = (_, _) => double.PositiveInfinity,
    };

    internal override PreparedChannel Prepare(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> shares,
        EvidenceBuilder builder)
    {
        values = PointSums.Times(values, shares);
        weights = PointSums.Times(weights, shares);
        var (shape, rate) = Update(values, weights);
        var mean = shape / rate;
        CompensatedSum pointTerms = default;
        double magnitude = values.Length;
        for (var i = 0; i < values.Length; i++)
        {
            // log Poisson(y; expected), in a form whose terms are no larger than y − expected.
            double y = values[i], expected = mean * (weights.IsEmpty ? 1 : weights[i]);
            var rest = y > 0 ? LogSpace.TimesLogRatio(y, expected) + LogSpace.StirlingRemainder(y) + Math.Log(y) : 0;
            pointTerms.Add(y - expected - rest);
            magnitude += Power * Math.Abs(y - expected);
        }

        var sums = PrefixSums.Of(builder.Arena, values, weights, 0, 1, exposure: true);
        return builder.Build(new Formula(Power, Alpha, Beta, mean), sums, Power * pointTerms.Value, magnitude);
    }

    internal override LevelDistribution LevelOf(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, ReadOnlySpan<double> shares)
    {
        values = PointSums.Times(values, shares);
        weights = PointSums.Times(weights, shares);
        var (shape, rate) = Update(values, weights);
        return LevelDistribution.Gamma(shape, 1 / rate);
    }

    private protected override void CheckModel(ReadOnlySpan<double> values, bool weighted, bool sparse)
    {
        RequirePositive(Alpha, "alpha");
        RequirePositive(Beta, "beta");
        RequireCounts(values);
    }

    private static PoissonModel Estimate(PriorEstimator prior)
    {
        var alpha = prior.Use("alpha", PriorEstimator.RateShape);
        return new PoissonModel(alpha, prior.Use("beta", alpha / prior.MeanRate()));
    }

    private (double Shape, double Rate) Update(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        var exposure = weights.IsEmpty ? values.Length : PointSums.Total(weights);
        return (Alpha + Power * PointSums.Total(values), Beta + Power * exposure);
    }

    /// <summary>
    /// Relative to the likelihood at the profile's mean, with A = alpha + S and E = mean · (beta + W):
    /// log P = A log(A / E) − (A − E) + R(A) + a constant, where R is Stirling's remainder.
    /// </summary>
    private readonly struct Formula(double power, double alpha, double beta, double mean) : IEvidenceFormula
    {
        private readonly double constant =
            alpha - mean * beta - LogSpace.TimesLogRatio(alpha, mean * beta) - LogSpace.StirlingRemainder(alpha);

        [MethodImpl(Jit.Inline)]
        public T LogEvidence<T>(T count, T weight, T sum, T squares, out T factor, out Ratio<T> ratio)
            where T : struct, ILanes<T>
        {
            T a = T.MultiplyAdd(sum, T.Of(power), T.Of(alpha));
            T expected = T.MultiplyAdd(weight, T.Of(power), T.Of(beta)) * T.Of(mean);
            var excess = a - expected;
            factor = a;
            ratio = Ratio<T>.Of(a, expected, excess);
            return VectorMath<T>.StirlingRemainder(a) - excess;
        }

        public double CountTerm(int count) => constant;

        [MethodImpl(Jit.Inline)]
        public T Mean<T>(T weight, T sum)
            where T : struct, ILanes<T> =>
            T.MultiplyAdd(sum, T.Of(power), T.Of(alpha)) / T.MultiplyAdd(weight, T.Of(power), T.Of(beta));

        public double BestFit(double count, double weight, double sum, double squares) =>
            power * (LogSpace.TimesLogRatio(sum, mean * weight) - sum + mean * weight);
    }
}
