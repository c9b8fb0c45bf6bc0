namespace ClusterSegmentation.Inference.Models;

/// <summary>
/// The Cornish-Fisher expansion of log(X / Y), for independent gamma variables of mean 1 and large shapes. The
/// cumulants of the logarithm of a gamma variable are the polygamma functions.
/// </summary>
internal readonly struct LogGammaRatio
{
    // No probability is left beyond this many standard deviations, and up to there the expansion rises.
    private const double Farthest = 12;

    private readonly double mean;
    private readonly double sd;
    private readonly double skew;
    private readonly double kurtosis;

    /// <param name="u">1 over the shape of X.</param>
    /// <param name="v">1 over the shape of Y, or 0 for a constant.</param>
    public LogGammaRatio(double u, double v)
    {
        var variance = u + u * u / 2 + v + v * v / 2;
        mean = v / 2 + v * v / 12 - u / 2 - u * u / 12;
        sd = Math.Sqrt(variance);
        skew = (v * v * (1 + v) - u * u * (1 + u)) / (variance * sd);
        kurtosis = 2 * (u * u * u + v * v * v) / (variance * variance);
    }

    /// <summary>The value at the quantile where a standard normal is z.</summary>
    public double Value(double z)
    {
        var second = kurtosis * z * (z * z - 3) / 24 - skew * skew * z * (2 * z * z - 5) / 36;
        return mean + sd * (z + skew * (z * z - 1) / 6 + second);
    }

    /// <summary>The inverse of <see cref="Value"/>.</summary>
    public double NormalScore(double value)
    {
        var w = (value - mean) / sd;
        if (Math.Abs(w) > Farthest)
        {
            return Math.CopySign(double.PositiveInfinity, w);
        }

        var second = skew * skew * w * (4 * w * w - 7) / 36 - kurtosis * w * (w * w - 3) / 24;
        return w - skew * (w * w - 1) / 6 + second;
    }
}
