using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>
/// A bin's variance as a + b × its roughness, with a and b for each class. Roughness is one over the expected reads,
/// or the bin's variance among a panel's normals.
/// </summary>
internal sealed class BinNoise
{
    private const int MostStrata = 8;
    private const int LeastPerStratum = 100;

    /// <summary>Enough to measure the variance of each stratum within 6%.</summary>
    private const int MostPerClass = 6_400;

    /// <summary>Noise-free values must not make the fit singular.</summary>
    private const double LeastVariance = 1e-6;

    private readonly (double Floor, double Slope)[] lines;

    public BinNoise(List<(int Class, double Roughness, double Residual)> measured, int classes)
    {
        const int LeastPerClass = 10;
        lines = new (double, double)[classes];
        for (var number = 0; number < classes; number++)
        {
            var binClass = number;
            var ofClass = measured.FindAll(bin => bin.Class == binClass);
            lines[number] = ofClass.Count >= LeastPerClass ? Fit(ofClass, MostStrata) : Fit(measured, mostStrata: 1);
        }
    }

    public double Variance(int binClass, double roughness) =>
        Math.Max(LeastVariance, lines[binClass].Floor + (lines[binClass].Slope * roughness));

    /// <summary>The line through the robust variances of strata of roughness, by least relative error.</summary>
    private static (double Floor, double Slope) Fit(
        List<(int Class, double Roughness, double Residual)> bins, int mostStrata)
    {
        var count = Math.Min(bins.Count, MostPerClass);
        var roughness = new double[count];
        var sizes = new double[count];
        for (var i = 0; i < count; i++)
        {
            var bin = bins[(int)((long)i * bins.Count / count)];
            roughness[i] = bin.Roughness;
            sizes[i] = Math.Abs(bin.Residual);
        }

        Array.Sort(roughness, sizes);
        var isLevel = count == 0 || roughness[^1] == roughness[0];
        var strata = isLevel ? 1 : Math.Clamp(count / LeastPerStratum, 1, mostStrata);
        var variances = new double[strata];
        var middles = new double[strata];
        for (var stratum = 0; stratum < strata && count > 0; stratum++)
        {
            int first = stratum * count / strata, end = (stratum + 1) * count / strata;
            variances[stratum] = Math.Max(LeastVariance, Math.Pow(Robust.Sd(sizes.AsSpan(first..end)), 2));
            middles[stratum] = roughness[(first + end) / 2];
        }

        if (middles[^1] == middles[0])
        {
            return (variances.Average(), 0);
        }

        var weights = Array.ConvertAll(variances, variance => 1 / (variance * variance));
        double Mean(Func<int, double> of) => Enumerable.Range(0, strata).Sum(i => weights[i] * of(i)) / weights.Sum();
        double x = Mean(i => middles[i]), y = Mean(i => variances[i]);
        var slope = Mean(i => (middles[i] - x) * (variances[i] - y)) / Mean(i => Math.Pow(middles[i] - x, 2));

        // Neither part of a variance can be negative.
        slope = Math.Clamp(slope, 0, y / x);
        return (y - (slope * x), slope);
    }
}
