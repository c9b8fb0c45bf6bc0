using MathNet.Numerics.RootFinding;

namespace ClusterSegmentation.Inference.Models;

/// <summary>The inverses of <see cref="Cdfs"/>: expansions for large shapes, and a root search for the rest.</summary>
internal static class Quantiles
{
    public static double Normal(double p) => MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, p);

    public static double Student(double freedom, double p)
    {
        if (p == 0.5)
        {
            return 0;
        }

        if (freedom < 60)
        {
            return Math.CopySign(Math.Sqrt(freedom * GammaRatio(0.5, freedom / 2, Math.Abs(2 * p - 1))), p - 0.5);
        }

        var z = Normal(p);
        var s = z * z;
        var first = (s + 1) / 4;
        var second = ((5 * s + 16) * s + 3) / 96;
        var third = (((3 * s + 19) * s + 17) * s - 15) / 384;
        var fourth = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
        return z * (1 + (first + (second + (third + fourth / freedom) / freedom) / freedom) / freedom);
    }

    /// <summary>Of a gamma variable with rate 1.</summary>
    public static double Gamma(double shape, double p) => shape > Cdfs.LargeShape
        ? shape * Math.Exp(new LogGammaRatio(1 / shape, 0).Value(Normal(p)))
        : Invert(x => Cdfs.Gamma(shape, x), shape, 1 / shape, p);

    /// <summary>Of the ratio of two independent gamma variables.</summary>
    public static double GammaRatio(double upper, double lower, double p)
    {
        if (Math.Min(upper, lower) > Cdfs.LargeShape)
        {
            return upper / lower * Math.Exp(new LogGammaRatio(1 / upper, 1 / lower).Value(Normal(p)));
        }

        return Invert(x => Cdfs.GammaRatio(upper, lower, x), upper / lower, 1 / upper + 1 / lower, p);
    }

    private static double Invert(Func<double, double> distribution, double guess, double logVariance, double p)
    {
        const double Limit = 600;
        double Excess(double log) => distribution(Math.Exp(log)) - p;
        var near = Math.Log(guess);
        var direction = Excess(near) < 0 ? 1 : -1;
        for (var step = Math.Min(2 * Math.Sqrt(logVariance), 4); Math.Abs(near) < Limit; step *= 2)
        {
            var far = Math.Clamp(near + direction * step, -Limit, Limit);
            if (direction * Excess(far) >= 0)
            {
                _ = Brent.TryFindRoot(Excess, Math.Min(near, far), Math.Max(near, far), 1e-10, 60, out near);
                break;
            }

            near = far;
        }

        return Math.Exp(near);
    }
}
