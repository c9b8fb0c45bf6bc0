namespace ClusterSegmentation.Inference.Numerics;

internal static class Ties
{
    /// <summary>
    /// Logarithms this close are equal but for rounding, so the rule for ties decides and not the order of the sums.
    /// </summary>
    public static double Within(double log) => 1e-11 + 16 * LogSpace.Epsilon * Math.Abs(log);
}
