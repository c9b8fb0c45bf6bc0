using System.Runtime.CompilerServices;

namespace ClusterSegmentation.Inference.Numerics;

/// <summary>Scalar arithmetic on logarithms.</summary>
internal static class LogSpace
{
    /// <summary>Stands for log 0. It is finite so that differences of two never give NaN.</summary>
    public const double Impossible = -1e300;

    /// <summary>The spacing of doubles near 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    public static bool IsPossible(double log) => log > Impossible / 10;

    /// <summary>log(exp a + exp b).</summary>
    public static double Add(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    public static double Sum(IEnumerable<double> logs) => logs.Aggregate(Impossible, Add);

    /// <summary>lnΓ(x) − (x log x − x).</summary>
    [MethodImpl(Jit.Hot)]
    public static double StirlingRemainder(double x) => VectorMath<Lanes64>.StirlingRemainder(new(x)).ToDouble();

    public static double LogGamma(double x) => StirlingRemainder(x) + x * Math.Log(x) - x;

    /// <summary>x log(x / y), which is 0 at x = 0.</summary>
    public static double TimesLogRatio(double x, double y) => x > 0 ? x * Math.Log(x / y) : 0;
}
