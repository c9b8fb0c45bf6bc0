using ClusterSegmentation.Inference.Models;

namespace ClusterSegmentation.Inference.Alleles;

/// <summary>Measures a segment's minor fraction. It works with the imbalance, which is a half less that.</summary>
internal static class MinorFractionFit
{
    private const int Steps = 22;

    // A segment tells its own noise if it has so many SNPs, in two bands that each lie so many sd from a half.
    private const int EnoughSnps = 10;
    private const double ClearBands = 2;

    /// <summary>The interval holds the values of highest likelihood, as far down as that of a normal would.</summary>
    /// <param name="snps">The segment's SNPs that were picked as heterozygous; at least one.</param>
    /// <param name="candidates">Those, or where genotypes are inferred all its SNPs.</param>
    /// <param name="model">Their sample's.</param>
    /// <param name="credibility">The level of the interval.</param>
    public static MinorFraction Of(Snp[] snps, ReadOnlySpan<Snp> candidates, AlleleModel model, double credibility)
    {
        var noise = model.Noise;
        var distances = Array.ConvertAll(snps, snp => Math.Abs(noise.Unbiased(snp) - 0.5));
        var band = Math.Min(0.5, Robust.Median(distances));
        var sd = 0.5 / Math.Sqrt(snps.Average(snp => noise.EffectiveReads(snp.Sample.Reads)));
        var clear = snps.Length >= EnoughSnps && band > ClearBands * sd;
        var dispersion = clear ? Dispersion(snps, distances, band, noise) : 1;
        sd *= Math.Sqrt(dispersion);

        var likelihood = new UnfoldedLikelihood(candidates, model, dispersion);
        var cutOff = model.Genotyper.Infers && band + 3 * sd > 0.5 - model.Genotyper.LeastMinor;
        var mode = Maximise(likelihood.Log, Math.Max(0, band - 3 * sd), cutOff ? 0.5 : Math.Min(0.5, band + 3 * sd));
        var peak = likelihood.Log(mode);
        var inflation = Inflation(snps.Length, mode / sd, model)
            + (model.Genotyper.Infers ? InflationByRate(candidates.Length, mode, sd, model) : 0);
        double Drop(double imbalance) => (peak - likelihood.Log(imbalance)) / inflation;

        var mostDrop = Math.Pow(Quantiles.Normal((1 + credibility) / 2), 2) / 2;
        double least = Reach(Drop, mostDrop, mode, 0), most = Reach(Drop, mostDrop, mode, 0.5);
        var summary = Summarise(Drop, least, most, sd / Math.Sqrt(2));
        return new MinorFraction(snps.Length, 0.5 - mode, 0.5 - most, 0.5 - least, summary);
    }

    private static double Dispersion(Snp[] snps, double[] distances, double band, AlleleNoise noise)
    {
        double[] residuals =
            [.. snps.Zip(distances, (snp, distance) => Math.Abs(distance - band) / noise.Sd(snp.Sample.Reads))];
        var narrowing = snps[0].Sample.IsCounted ? AlleleNoise.Narrowing(band) : 1;
        return Math.Max(1, Math.Pow(Robust.Sd(residuals), 2) / narrowing);
    }

    // The variance of the estimate, over what independent SNPs of known noise would give. Near balance, more noise
    // looks like more imbalance: a doubt τ on the variance moves the mean distance by τ φ(z) sd.
    private static double Inflation(int snps, double z, AlleleModel model)
    {
        var moved = model.Noise.Doubt * Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI);
        return model.Folded.Waves.Ratio(snps) + snps * moved * moved / FoldedFractions.Moments(z, 1).Variance;
    }

    // A band that lies z sd from the homozygous SNPs merges with them by exp(−z²/2). Then only its product with the
    // rate of heterozygous SNPs is known, and that rate differs between regions as the noise does.
    private static double InflationByRate(int candidates, double imbalance, double sd, AlleleModel model)
    {
        var bandSd = sd * (model.Genotyper.Counted ? Math.Sqrt(1 - 4 * imbalance * imbalance + 1e-12) : 1);
        var z = (0.5 - imbalance) / bandSd;
        return model.Genotyper.Rate * candidates * Math.Pow(model.Noise.Doubt * z * Math.Exp(-z * z / 2), 2);
    }

    // Golden section. An end that is as good as the best is taken exactly.
    private static double Maximise(Func<double, double> function, double from, double to)
    {
        var ratio = (Math.Sqrt(5) - 1) / 2;
        double low = from, high = to, left = high - ratio * (high - low), right = low + ratio * (high - low);
        double atLeft = function(left), atRight = function(right);
        for (var step = 0; step < Steps; step++)
        {
            if (atLeft >= atRight)
            {
                (high, right, atRight) = (right, left, atLeft);
                left = high - ratio * (high - low);
                atLeft = function(left);
            }
            else
            {
                (low, left, atLeft) = (left, right, atRight);
                right = low + ratio * (high - low);
                atRight = function(right);
            }
        }

        return function(from) >= atLeft - 1e-6 ? from : function(to) >= atLeft ? to : left;
    }

    // Bisects for the farthest value toward a limit that keeps within a drop.
    private static double Reach(Func<double, double> drop, double mostDrop, double mode, double limit)
    {
        if (drop(limit) <= mostDrop)
        {
            return limit;
        }

        double inside = mode, outside = limit;
        for (var step = 0; step < Steps; step++)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = drop(middle) <= mostDrop ? (middle, outside) : (inside, middle);
        }

        return outside;
    }

    // The parabola in the spread through the interval's ends and its middle. If that is nearly a line, as with a mode
    // at an end, its peak is held within twice the width of the interval from that end.
    private static MinorLikelihood Summarise(Func<double, double> drop, double least, double most, double floor)
    {
        double low = double.Hypot(least, floor), high = double.Hypot(most, floor);
        double middle = (low + high) / 2, half = Math.Max(1e-9, (high - low) / 2);
        double atLow = drop(least), atHigh = drop(most);
        var atMiddle = drop(Math.Sqrt(Math.Max(0, middle * middle - floor * floor)));
        var slope = (atHigh - atLow) / (2 * half);
        var curvature = (atLow + atHigh - 2 * atMiddle) / (half * half);
        curvature = Math.Max(curvature, Math.Max(Math.Abs(slope) / (5 * half), 1));
        return new MinorLikelihood(middle - slope / curvature, 1 / Math.Sqrt(curvature), floor);
    }
}
