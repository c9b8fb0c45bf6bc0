using ClusterSegmentation.Inference.Learning;
using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Inference.Alleles;

/// <summary>
/// Turns SNPs into the points of a Gaussian channel: each one's distance from a half, weighted by its precision.
/// Folding makes noise look like imbalance, and more so at a low depth. So each distance is moved to what it would be
/// at the typical depth, and a change of depth alone is no change here.
/// </summary>
internal static class FoldedFractions
{
    // The imbalance at a SNP is read from so many on each side. It sets only the weight and that correction.
    private const int Reach = 20;

    // A distance is held within so many sd of the median of so many on each side. Miscalled SNPs come in clusters, as
    // on the reads of a paralogue, so it takes six in a row to make an event.
    private const double Clip = 3;
    private const int ClipReach = 5;

    // The median of a squared standard normal.
    private const double MedianSquare = 0.455;

    /// <summary>The mean and variance of |x| for a normal x.</summary>
    public static (double Mean, double Variance) Moments(double imbalance, double sd)
    {
        var z = imbalance / sd;
        var mean = sd * Math.Sqrt(2 / Math.PI) * Math.Exp(-z * z / 2) + imbalance * (2 * Cdfs.Normal(z) - 1);
        return (mean, sd * sd - (mean - imbalance) * (mean + imbalance));
    }

    public static ScaledProfile Of(Snp[] snps, AlleleNoise noise)
    {
        var values = Array.ConvertAll(snps, snp => Math.Abs(noise.Unbiased(snp) - 0.5));
        var sds = Array.ConvertAll(snps, snp => noise.Sd(snp.Sample.Reads));
        double[] excess = [.. values.Zip(sds, (value, sd) => value * value - MedianSquare * sd * sd)];
        var squares = RunningMedian(excess, Reach);
        var weights = new double[snps.Length];
        var typicalSd = noise.TypicalSd;
        for (var i = 0; i < snps.Length; i++)
        {
            var imbalance = Math.Sqrt(Math.Max(0, squares[i]));
            var narrowing = snps[i].Sample.IsCounted ? Math.Sqrt(AlleleNoise.Narrowing(imbalance)) : 1;
            var (mean, variance) = Moments(imbalance, narrowing * sds[i]);
            values[i] += sds[i] == typicalSd ? 0 : Moments(imbalance, narrowing * typicalSd).Mean - mean;
            weights[i] = 1 / variance;
        }

        return new ScaledProfile(GaussianMeanModel.Family, values, weights, "fraction");
    }

    /// <summary>The distances with their outliers pulled in.</summary>
    public static PreparedProfile Clipped(ScaledProfile distances, PointNoise noise)
    {
        var values = RunningMedian(distances.Values, ClipReach);
        for (var i = 0; i < values.Length; i++)
        {
            var limit = Clip / Math.Sqrt(distances.WeightAt(i));
            values[i] = Math.Clamp(distances.Values[i], values[i] - limit, values[i] + limit);
        }

        return new PreparedProfile(distances with { Values = values }, noise, new SegmenterSettings { Clip = 0 });
    }

    private static double[] RunningMedian(double[] values, int reach)
    {
        var medians = new double[values.Length];
        List<double> window = [.. values.Take(reach).Order()];
        for (var i = 0; i < values.Length; i++)
        {
            if (i + reach < values.Length)
            {
                var found = window.BinarySearch(values[i + reach]);
                window.Insert(found < 0 ? ~found : found, values[i + reach]);
            }

            if (i > reach)
            {
                window.RemoveAt(window.BinarySearch(values[i - reach - 1]));
            }

            medians[i] = window[window.Count / 2];
        }

        return medians;
    }
}
