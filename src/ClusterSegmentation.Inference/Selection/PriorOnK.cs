using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Selection;

/// <summary>C_K, the factor of a segmentation's prior probability that depends on its number of segments.</summary>
internal sealed class PriorOnK(int points, InferenceOptions options)
{
    /// <summary>log(C_{K+1} / C_K), which does not depend on the ceiling.</summary>
    public double LogStep(int k) => options.Prior == SegmentationPrior.Homogeneous
        ? 0
        : Math.Log((double)k / Math.Max(1, points - k) * (options.PoissonKMean is { } mean ? mean / (k + 1) : 1));

    /// <summary>log C_K at index K, for K from 1 to the ceiling.</summary>
    public double[] LogConstants(int ceiling)
    {
        var logs = new double[ceiling + 1];
        if (options.Prior == SegmentationPrior.Homogeneous)
        {
            Array.Fill(logs, -LogHomogeneousTotal(ceiling));
            return logs;
        }

        // C_K = P(K) / binom(n − 1, K − 1), built up from K = 1.
        double logP = 0, logTotal = 0;
        for (var k = 1; k < ceiling; k++)
        {
            logs[k + 1] = logs[k] + LogStep(k);
            logP += options.PoissonKMean is { } mean ? Math.Log(mean / (k + 1)) : 0;
            logTotal = LogSpace.Add(logTotal, logP);
        }

        return Array.ConvertAll(logs, log => log - logTotal);
    }

    // log Σ T(n, K), where T(n, K) = ((n − 1) T(n − 1, K) + K T(n − 1, K − 1)) / n and T(n, 1) = 1/n.
    // The recursion runs on the ratios T(n, K − 1) / T(n, K), which cannot overflow.
    private double LogHomogeneousTotal(int ceiling)
    {
        var ratios = new double[ceiling + 1];
        for (var n = 2; n <= points; n++)
        {
            for (var k = Math.Min(n - 1, ceiling); k >= 2; k--)
            {
                ratios[k] *= (n - 1 + (k - 1) * ratios[k - 1]) / (n - 1 + k * ratios[k]);
            }

            if (n <= ceiling)
            {
                ratios[n] = (n - 1) / 2.0;
            }
        }

        double log = -Math.Log(points), total = log;
        for (var k = 2; k <= ceiling; k++)
        {
            log -= Math.Log(ratios[k]);
            total = LogSpace.Add(total, log);
        }

        return total;
    }
}
