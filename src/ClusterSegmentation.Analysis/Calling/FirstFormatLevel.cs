using System.Text.Json;
using ClusterSegmentation.Formats.Results;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace ClusterSegmentation.Analysis.Calling;

/// <summary>
/// Recovers the posterior of a segment's level from its mean, its interval and the model's conjugate family, which are
/// all that the first release stored.
/// </summary>
internal static class FirstFormatLevel
{
    /// <summary>
    /// Beyond this shape the series converge slowly, and a normal, or for counts a log-normal, is within 0.002.
    /// </summary>
    private const double LargeShape = 5000;

    public static Func<double, double> Cdf(ProfileRow profile, SegmentRow segment, double credibility)
    {
        var (mean, tail) = (segment.Mean, (1 - credibility) / 2);
        if (!(segment.MeanUpper > segment.MeanLower))
        {
            return level => level < mean ? 0 : 1;
        }

        var z = -Normal.InvCDF(0, 1, tail);
        var halfWidth = (segment.MeanUpper - segment.MeanLower) / 2;
        var points = segment.Points / profile.VarianceRatio;
        switch (profile.Model)
        {
            // Student's t on nu0 + m degrees of freedom.
            case "gaussian" when Hyperparameter(profile, "nu0") + points is < LargeShape and var freedom:
                var scale = halfWidth / -StudentT.InvCDF(0, 1, freedom, tail);
                return level => StudentT.CDF(mean, scale, freedom, level);

            // Gamma. Exposures are not stored, so its shape is the one that gives the interval.
            case "poisson" when halfWidth > z * mean / Math.Sqrt(LargeShape)
                && GammaShape(segment.MeanLower / mean, tail) is { } shape:
                return level => SpecialFunctions.GammaLowerRegularized(shape, shape * level / mean);

            // The level is φ(1 − p)/p with p ~ Beta(a, b), and its mean is φb/(a − 1).
            case "negative-binomial":
                var dispersion = Hyperparameter(profile, "dispersion");
                var a = Hyperparameter(profile, "alpha") + (points * dispersion);
                var b = mean * (a - 1) / dispersion;
                if (Math.Min(a, b) is > 0 and < LargeShape)
                {
                    return level => SpecialFunctions.BetaRegularized(b, a, level / (level + dispersion));
                }

                break;
        }

        if (profile.IsCount && segment.MeanLower > 0)
        {
            var spread = Math.Log(segment.MeanUpper / segment.MeanLower) / 2 / z;
            return level => Normal.CDF(Math.Log(mean) - (spread * spread / 2), spread, Math.Log(level));
        }

        return level => Normal.CDF(mean, halfWidth / z, level);
    }

    private static double? GammaShape(double lowerOverMean, double tail)
    {
        double Excess(double logShape) =>
            SpecialFunctions.GammaLowerRegularized(Math.Exp(logShape), Math.Exp(logShape) * lowerOverMean) - tail;
        var found = Brent.TryFindRoot(Excess, Math.Log(1e-3), Math.Log(2 * LargeShape), 1e-9, 200, out var root);
        return found ? Math.Exp(root) : null;
    }

    private static double Hyperparameter(ProfileRow profile, string name)
    {
        using var json = JsonDocument.Parse(profile.Hyperparameters ?? "{}");
        return json.RootElement.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.Number
            ? value.GetDouble()
            : double.NaN;
    }
}
