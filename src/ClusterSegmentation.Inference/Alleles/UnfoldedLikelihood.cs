using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Alleles;

/// <summary>
/// The likelihood of a segment's imbalance d. Each SNP's fraction x lies around ½ − d or ½ + d, evenly, or is an
/// outlier. Around p, its log density is −n times a divergence, for n effective reads: the binomial's for counts, and
/// the normal's 2(x − p)² otherwise. Both have the form H(x) − x · slope(p) − intercept(p).
/// Where genotypes are inferred, a SNP may also be homozygous. Leaving those out would bias a low minor fraction.
/// </summary>
internal sealed class UnfoldedLikelihood
{
    private const double LeastError = 1e-4;

    private readonly bool counted;

    // For each SNP n, n x, n H(x) and the density of what lies on no band, over a band's peak.
    // The padding has a likelihood of 1.
    private readonly double[] reads;
    private readonly double[] alts;
    private readonly double[] saturated;
    private readonly double[] others;

    /// <param name="snps">At least one.</param>
    /// <param name="model">The sample's.</param>
    /// <param name="dispersion">The segment's variance over the sample's.</param>
    public UnfoldedLikelihood(ReadOnlySpan<Snp> snps, AlleleModel model, double dispersion)
    {
        var noise = model.Noise;
        counted = snps[0].Sample.IsCounted;
        var length = Tiling.RoundUp(snps.Length, Vector<double>.Count);
        reads = new double[length];
        alts = new double[length];
        saturated = new double[length];
        others = new double[length];
        for (var i = 0; i < snps.Length; i++)
        {
            var x = noise.Unbiased(snps[i]);
            reads[i] = noise.EffectiveReads(snps[i].Sample.Reads) / dispersion;
            alts[i] = reads[i] * x;
            saturated[i] = reads[i]
                * (counted ? LogSpace.TimesLogRatio(x, 1) + LogSpace.TimesLogRatio(1 - x, 1) : 2 * x * x);
            others[i] = noise.OutlierShare * Math.Sqrt(Math.PI / 2 / reads[i]);
            others[i] += model.Genotyper.Infers ? Homozygous(snps[i].Sample.Minor, reads[i], model.Genotyper) : 0;
        }
    }

    [MethodImpl(Jit.Hot)]
    public double Log(double imbalance)
    {
        var (lowSlope, lowIntercept) = Line(0.5 - imbalance);
        var (highSlope, highIntercept) = Line(0.5 + imbalance);
        Vector<double> sum = default, least = new(-100.0);
        for (var i = 0; i < reads.Length; i += Vector<double>.Count)
        {
            Vector<double> n = new(reads, i), alt = new(alts, i), peak = new(saturated, i);
            var low = Vector.Exp(Vector.MaxNative(alt * lowSlope + n * lowIntercept - peak, least));
            var high = Vector.Exp(Vector.MaxNative(alt * highSlope + n * highIntercept - peak, least));
            sum += Vector.Log((low + high) * 0.5 + new Vector<double>(others, i));
        }

        return Vector.Sum(sum);
    }

    // The odds of a homozygous SNP, times its density on the scale of a band of n reads.
    private double Homozygous(double minor, double n, Genotyper genotyper)
    {
        double mean = genotyper.HomozygousMean, sd = genotyper.HomozygousSd;
        var error = Math.Max(mean, LeastError);
        var density = counted
            ? Math.Exp(-n * (LogSpace.TimesLogRatio(minor, error) + LogSpace.TimesLogRatio(1 - minor, 1 - error)))
            : Math.Exp(-Math.Pow((minor - mean) / sd, 2) / 2) / (2 * sd * Math.Sqrt(n));
        return (1 - genotyper.Rate) / genotyper.Rate * density / 2;
    }

    private (double Slope, double Intercept) Line(double p)
    {
        var inside = Math.Clamp(p, 1e-12, 1 - 1e-12);
        return counted ? (Math.Log(inside / (1 - inside)), Math.Log(1 - inside)) : (4 * p, -2 * p * p);
    }
}
