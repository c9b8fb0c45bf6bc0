using MathNet.Numerics;

namespace ClusterSegmentation.Inference.Models;

/// <summary>
/// Distribution functions of the levels' posteriors. Whole chromosomes give shapes of 1e9 and more, at which the
/// library's series are slow or fail, so large shapes use Cornish-Fisher expansions.
/// </summary>
internal static class Cdfs
{
    /// <summary>Above this, the expansions err by less than 1e-6.</summary>
    public const double LargeShape = 2000;

    /// <summary>Above this, a gamma variable is as good as constant beside one whose shape is not large.</summary>
    public const double HugeShape = 1e9;

    public static double Normal(double z) => SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2;

    public static double Student(double freedom, double t)
    {
        if (freedom > LargeShape)
        {
            // Hill's normalising transformation.
            var a = freedom - 0.5;
            var z = Math.CopySign(Math.Sqrt(a * SpecialFunctions.Log1p(Math.Min(t * t / freedom, 1))), t);
            return Normal(z + z * (z * z + 3) / (48 * a * a));
        }

        var tail = GammaRatio(freedom / 2, 0.5, freedom / (t * t)) / 2;
        return t < 0 ? tail : 1 - tail;
    }

    /// <summary>Of a gamma variable with rate 1.</summary>
    public static double Gamma(double shape, double x) => x switch
    {
        <= 0 => 0,
        double.PositiveInfinity => 1,
        _ when shape > LargeShape => Normal(new LogGammaRatio(1 / shape, 0).NormalScore(Math.Log(x / shape))),

        // The library takes an x below 1e-15 for 0, where a tiny shape still has much of its mass.
        < 1e-10 => Math.Exp(shape * Math.Log(x) - SpecialFunctions.GammaLn(shape + 1)),
        _ => SpecialFunctions.GammaLowerRegularized(shape, x),
    };

    /// <summary>Of the ratio of two independent gamma variables.</summary>
    public static double GammaRatio(double upper, double lower, double x) => x switch
    {
        <= 0 => 0,
        double.PositiveInfinity => 1,
        _ when Math.Min(upper, lower) > LargeShape =>
            Normal(new LogGammaRatio(1 / upper, 1 / lower).NormalScore(Math.Log(x * lower / upper))),
        _ when lower > HugeShape => Gamma(upper, x * lower),
        _ when upper > HugeShape => 1 - Gamma(lower, upper / x),
        < 1 => SpecialFunctions.BetaRegularized(upper, lower, x / (1 + x)),
        _ => 1 - SpecialFunctions.BetaRegularized(lower, upper, 1 / (1 + x)),
    };
}
