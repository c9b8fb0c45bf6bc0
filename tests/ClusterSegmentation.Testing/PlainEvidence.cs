using ClusterSegmentation.Inference;
using static MathNet.Numerics.SpecialFunctions;

namespace ClusterSegmentation.Testing;

/// <summary>The textbook formulas for a segment, sharing no code with the engine.</summary>
public sealed class PlainEvidence
{
    private readonly Problem problem;
    private readonly double[] weight, sum, squares, pointTerms, lengthTerms;

    public PlainEvidence(Problem problem)
    {
        this.problem = problem;
        var n = problem.Values.Length;
        (weight, sum, squares, pointTerms, lengthTerms) = (new double[n + 1], new double[n + 1], new double[n + 1], new double[n + 1], new double[n + 1]);
        var p = problem.Model.Power;
        for (var i = 0; i < n; i++)
        {
            double y = problem.Values[i], w = problem.Weights.Length > 0 ? problem.Weights[i] : 1, m = p * (i + 1);
            var (s, q, term, length) = problem.Model switch
            {
                GaussianModel g => (w * (y - g.Mu0), w * (y - g.Mu0) * (y - g.Mu0), Math.Log(w / Math.PI) / 2, GammaLn((g.Nu0 + m) / 2) - GammaLn(g.Nu0 / 2) + g.Nu0 / 2 * Math.Log(g.S0)),
                GaussianMeanModel g => (w * (y - g.Mu0), w * (y - g.Mu0) * (y - g.Mu0), Math.Log(w / (2 * Math.PI * g.Variance)) / 2, 0),
                PoissonModel c => (y, 0, y * Math.Log(w) - GammaLn(y + 1), c.Alpha * Math.Log(c.Beta) - GammaLn(c.Alpha)),
                NegativeBinomialModel c => (y, 0.0, GammaLn(y + c.Dispersion) - GammaLn(c.Dispersion) - GammaLn(y + 1), -BetaLn(c.Alpha, c.Beta)),
                _ => throw new NotSupportedException(),
            };
            (weight[i + 1], sum[i + 1], squares[i + 1], pointTerms[i + 1]) = (weight[i] + p * w, sum[i] + p * s, squares[i] + p * q, pointTerms[i] + p * term);
            lengthTerms[i + 1] = length - (problem.Options.Prior == SegmentationPrior.Homogeneous ? Math.Log(i + 1) : 0);
        }
    }

    public double LogF(int i, int j)
    {
        double m = problem.Model.Power * (j - i), w = weight[j] - weight[i], s = sum[j] - sum[i], q = squares[j] - squares[i];
        return pointTerms[j] - pointTerms[i] + lengthTerms[j - i] + problem.Model switch
        {
            GaussianModel g => Math.Log(g.N0 / (g.N0 + w)) / 2 - (g.Nu0 + m) / 2 * Math.Log(g.S0 + q - s * s / (w + g.N0)),
            GaussianMeanModel g => Math.Log(g.N0 / (g.N0 + w)) / 2 - (q - s * s / (w + g.N0)) / (2 * g.Variance),
            PoissonModel c => GammaLn(c.Alpha + s) - (c.Alpha + s) * Math.Log(c.Beta + w),
            NegativeBinomialModel c => BetaLn(c.Alpha + m * c.Dispersion, c.Beta + s),
            _ => throw new NotSupportedException(),
        };
    }

    public double Mean(int i, int j)
    {
        double w = weight[j] - weight[i], s = sum[j] - sum[i];
        return problem.Model switch
        {
            GaussianModel g => g.Mu0 + s / (w + g.N0),
            GaussianMeanModel g => g.Mu0 + s / (w + g.N0),
            PoissonModel c => (c.Alpha + s) / (c.Beta + w),
            NegativeBinomialModel c => c.Dispersion * (c.Beta + s) / (c.Alpha + w * c.Dispersion - 1),
            _ => throw new NotSupportedException(),
        };
    }
}
