namespace ClusterSegmentation.Analysis.Comparison;

/// <summary>Sums of numbers that are held as their logarithms.</summary>
internal static class LogProbability
{
    public static double Add(double a, double b) =>
        double.IsNegativeInfinity(a) ? b : Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    public static double Sum(IEnumerable<double> logs) => logs.Aggregate(double.NegativeInfinity, Add);

    /// <summary>log(p/(1 − p)) from log p, which rounding may have taken just above 0.</summary>
    public static double Odds(double log) => log - Math.Log(Math.Max(0, 1 - Math.Exp(log)));
}
