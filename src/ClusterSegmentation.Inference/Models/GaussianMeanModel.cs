using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Models;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference;

/// <summary>y ~ N(μ, Variance/w); μ ~ N(Mu0, Variance/N0).</summary>
/// <param name="Mu0">The prior mean of the level.</param>
/// <param name="N0">The weight of that mean, in points.</param>
/// <param name="Variance">The known variance of a point of weight 1.</param>
public sealed record GaussianMeanModel(double Mu0, double N0, double Variance) : SegmentModel
{
    internal static ModelFamily Family { get; } = new()
    {
        Choice = ModelChoice.GaussianMean,
        Name = "gaussian-mean",
        Hyperparameters = [new("mu0", Positive: false), new("n0"), new("variance")],
        Estimate = Estimate,
    };

    internal override PreparedChannel Prepare(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> shares,
        EvidenceBuilder builder)
    {
        weights = PointSums.Times(weights, shares);
        double centre = PointSums.Centre(values), unit = Math.Sqrt(Variance);
        var squares = PointSums.Moments(values, weights, centre).Squares / Variance;
        var formula = new Formula(Power, (Mu0 - centre) / unit, N0);
        var pointTerms =
            Power / 2 * (PointSums.Of(weights, Math.Log) - values.Length * Math.Log(2 * Math.PI * Variance) - squares);
        var sums = PrefixSums.Of(builder.Arena, values, weights, centre, unit, exposure: false);
        var magnitude = values.Length + Power * squares;
        return builder.Build(formula, sums, pointTerms, magnitude) with { Centre = centre, Unit = unit };
    }

    internal override LevelDistribution LevelOf(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, ReadOnlySpan<double> shares)
    {
        weights = PointSums.Times(weights, shares);
        var (weight, sum, _) = PointSums.Moments(values, weights, Mu0);
        double precision = N0 + Power * weight, mean = Mu0 + Power * sum / precision;
        return LevelDistribution.Normal(mean, Math.Sqrt(Variance / precision));
    }

    private protected override void CheckModel(ReadOnlySpan<double> values, bool weighted, bool sparse)
    {
        Require(double.IsFinite(Mu0), "The hyperparameter mu0 must be a finite number.");
        RequirePositive(N0, "n0");
        RequirePositive(Variance, "variance");
    }

    private static GaussianMeanModel Estimate(PriorEstimator prior)
    {
        var mu0 = prior.Use("mu0", prior.Profile.Level);
        var n0 = prior.Use("n0", prior.LevelWeight(mu0));
        return new GaussianMeanModel(mu0, n0, prior.Use("variance", prior.Variance));
    }

    /// <summary>At unit variance, with V = n0 + W: log P = (S + n0 mu0)² / 2V − n0 mu0² / 2 − ½ log(V / n0).</summary>
    private readonly struct Formula(double power, double mu0, double n0) : IEvidenceFormula
    {
        private readonly double priorSum = n0 * mu0;

        [MethodImpl(Jit.Inline)]
        public T LogEvidence<T>(T count, T weight, T sum, T squares, out T factor, out Ratio<T> ratio)
            where T : struct, ILanes<T>
        {
            T v = T.MultiplyAdd(weight, T.Of(power), T.Of(n0)), s = T.MultiplyAdd(sum, T.Of(power), T.Of(priorSum));
            factor = T.Of(-0.5);
            ratio = Ratio<T>.Of(v, T.Of(n0));
            return s * s / (v + v);
        }

        public double CountTerm(int count) => -0.5 * priorSum * mu0;

        [MethodImpl(Jit.Inline)]
        public T Mean<T>(T weight, T sum)
            where T : struct, ILanes<T> =>
            T.MultiplyAdd(sum, T.Of(power), T.Of(priorSum)) / T.MultiplyAdd(weight, T.Of(power), T.Of(n0));

        public double BestFit(double count, double weight, double sum, double squares) =>
            sum == 0 ? 0 : power * sum * sum / (2 * Math.Max(0, weight));
    }
}
