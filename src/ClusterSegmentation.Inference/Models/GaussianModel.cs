using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Models;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference;

/// <summary>y ~ N(μ, 1/(wτ)); μ given τ ~ N(Mu0, 1/(N0 τ)); τ ~ Gamma(shape Nu0/2, rate S0/2).</summary>
/// <param name="Mu0">The prior mean of the level.</param>
/// <param name="N0">The weight of that mean, in points.</param>
/// <param name="Nu0">The weight of the prior on the variance, in points.</param>
/// <param name="S0">The sum of squares of those points.</param>
public sealed record GaussianModel(double Mu0, double N0, double Nu0, double S0) : SegmentModel
{
    // From this many points on, the prior holds most segments' variances near its own.
    private const double StrongPrior = 500;

    // How many points the profile's noise counts as in each segment. For copy number it also counts as the points that
    // it was measured on, or a focal event would be explained as a patch of greater variance.
    private const double VariancePoints = 10;

    internal static ModelFamily Family { get; } = new()
    {
        Choice = ModelChoice.Gaussian,
        Name = "gaussian",
        Hyperparameters = [new("mu0", Positive: false), new("n0"), new("nu0"), new("s0")],
        Estimate = Estimate,
    };

    internal override PreparedChannel Prepare(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> shares,
        EvidenceBuilder builder)
    {
        weights = PointSums.Times(weights, shares);
        var n = values.Length;
        var centre = PointSums.Centre(values);
        var squares = Power * PointSums.Moments(values, weights, centre).Squares;
        var variance = Nu0 >= StrongPrior ? S0 / Nu0 : (S0 + squares) / (Nu0 + Power * n);
        var unit = Math.Sqrt(variance);
        var formula = new Formula(Power, (Mu0 - centre) / unit, N0, Nu0, S0 / variance, !weights.IsEmpty);
        var pointTerms = Power / 2 * (PointSums.Of(weights, Math.Log) - n * (1 + Math.Log(2 * Math.PI * variance)));
        var sums = PrefixSums.Of(builder.Arena, values, weights, centre, unit, exposure: false);
        sums.AddUnshared(shares, S0 / Nu0 / variance);
        var magnitude = n + Nu0 + (Nu0 + 1) / 2 * squares / S0;
        return builder.Build(formula, sums, pointTerms, magnitude) with { Centre = centre, Unit = unit };
    }

    // μ is Student with nu0 + m degrees of freedom and squared scale (s0 + Q) / ((nu0 + m)(n0 + W)).
    internal override LevelDistribution LevelOf(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, ReadOnlySpan<double> shares)
    {
        weights = PointSums.Times(weights, shares);
        var (weight, sum, _) = PointSums.Moments(values, weights, Mu0);
        double precision = N0 + Power * weight, shift = Power * sum / precision, freedom = Nu0 + Power * values.Length;
        var squares = S0 + Power * PointSums.Moments(values, weights, Mu0 + shift).Squares + N0 * shift * shift;
        squares += shares.IsEmpty ? 0 : Power * (values.Length - PointSums.Total(shares)) * S0 / Nu0;
        return LevelDistribution.Student(Mu0 + shift, Math.Sqrt(squares / (freedom * precision)), freedom);
    }

    private protected override void CheckModel(ReadOnlySpan<double> values, bool weighted, bool sparse)
    {
        Require(double.IsFinite(Mu0), "The hyperparameter mu0 must be a finite number.");
        RequirePositive(N0, "n0");
        RequirePositive(Nu0, "nu0");
        RequirePositive(S0, "s0");
    }

    private static GaussianModel Estimate(PriorEstimator prior)
    {
        var mu0 = prior.Use("mu0", prior.Profile.Level);
        var n0 = prior.Use("n0", prior.LevelWeight(mu0));
        var nu0 = prior.Use("nu0", VariancePoints + prior.NoisePoints);
        return new GaussianModel(mu0, n0, nu0, prior.Use("s0", nu0 * prior.Variance));
    }

    /// <summary>
    /// With V = n0 + W and h = (nu0 + m)/2, log P = −h log((s0 + Q) / 2h) − ½ log(V / n0) + a term in m.
    /// The prior mean enters the sums as one more point, of weight n0.
    /// </summary>
    private readonly struct Formula(double power, double mu0, double n0, double nu0, double s0, bool weighted)
        : IEvidenceFormula
    {
        private readonly double priorSum = n0 * mu0;
        private readonly double priorSquares = s0 + n0 * mu0 * mu0;
        private readonly double constant = nu0 / 2 * Math.Log(s0 / nu0) - LogSpace.StirlingRemainder(nu0 / 2);
        private readonly VarianceSeries? series = nu0 < StrongPrior
            ? null
            : new(power, nu0 / power, n0 / power, n0 * mu0 / power, (s0 + n0 * mu0 * mu0) / power, weighted);

        public LandmarkMetric Metric =>
            series is null ? new(Variance: 1) : new(0.7f, 0.5f, series.Count, series.Squares);

        public bool HasSeries => series is not null;

        [MethodImpl(Jit.Inline)]
        public int AddRowsBySeries<T>(in EvidenceTile tile, int from)
            where T : struct, ILanes<T> => series!.AddRows<T>(tile, from);

        [MethodImpl(Jit.Inline)]
        public T LogEvidence<T>(T count, T weight, T sum, T squares, out T factor, out Ratio<T> ratio)
            where T : struct, ILanes<T>
        {
            var p = T.Of(power);
            T v = T.MultiplyAdd(weight, p, T.Of(n0)), s = T.MultiplyAdd(sum, p, T.Of(priorSum));
            T freedom = T.MultiplyAdd(count, p, T.Of(nu0));
            var spread = T.Max(T.MultiplyAdd(squares, p, T.Of(priorSquares)) * v - s * s, v * T.Of(s0));
            factor = freedom * T.Of(-0.5);
            ratio = Ratio<T>.Of(spread, v * freedom);
            return weighted ? VectorMath<T>.LogRatio(v, T.Of(n0)) * T.Of(-0.5) : T.Of(0);
        }

        public double CountTerm(int count) =>
            constant + LogSpace.StirlingRemainder((nu0 + power * count) / 2)
            - (weighted ? 0 : 0.5 * Math.Log(1 + power * count / n0));

        [MethodImpl(Jit.Inline)]
        public T Mean<T>(T weight, T sum)
            where T : struct, ILanes<T> =>
            T.MultiplyAdd(sum, T.Of(power), T.Of(priorSum)) / T.MultiplyAdd(weight, T.Of(power), T.Of(n0));

        public double BestFit(double count, double weight, double sum, double squares)
        {
            // Ties have no best fit, and a residual within rounding may be one.
            var residual = squares - sum * sum / weight;
            return residual > 1e-9 * (squares + count)
                ? -power * count / 2 * Math.Log(residual / count)
                : double.PositiveInfinity;
        }
    }
}
