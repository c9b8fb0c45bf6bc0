using MathNet.Numerics.Distributions;

namespace ClusterSegmentation.Inference.Tests.Alleles;

/// <summary>Draws profiles with a SNP at each point, of which three in ten are heterozygous.</summary>
internal sealed class Tumour(int seed)
{
    private const double ErrorRate = 0.002;

    private readonly Random random = new(seed);

    /// <summary>The mean number of reads at each point; null for an array.</summary>
    public Func<int, double> Depth { get; init; }

    public double Overdispersion { get; init; }

    /// <summary>The factor on the odds of the other allele.</summary>
    public double Bias { get; init; } = 1;

    public bool HasNormal { get; init; } = true;

    /// <summary>An array's noise.</summary>
    public double BafSd { get; init; } = 0.04;

    /// <summary>The sd of a probe's offset, which the normal has too.</summary>
    public double ProbeSd { get; init; }

    public ProfileValues Draw(params (int Length, double Level, double Minor)[] segments)
    {
        var states = segments.SelectMany(segment => Enumerable.Repeat(segment, segment.Length)).ToArray();
        var truths = Array.ConvertAll(states, state => Fractions(state.Minor));
        double[] tumour = [.. truths.Select(one => one.Tumour)], normal = [.. truths.Select(one => one.Normal)];
        var sites = new AlleleSites(Enumerable.Range(0, states.Length).ToArray());
        if (Depth is null)
        {
            sites = sites with { Baf = Probes(tumour), NormalBaf = HasNormal ? Probes(normal) : default };
        }
        else
        {
            var (refs, alts) = Reads(tumour);
            var (normalRefs, normalAlts) = HasNormal ? Reads(normal) : default;
            sites = sites with
            {
                RefCount = refs,
                AltCount = alts,
                NormalRefCount = normalRefs,
                NormalAltCount = normalAlts,
            };
        }

        var values = Array.ConvertAll(states, state => Normal.Sample(random, state.Level, 0.2));
        return new ProfileValues(values, default, ValueKind.Log2) { Sites = sites };
    }

    private (double Tumour, double Normal) Fractions(double minor)
    {
        var offset = Normal.Sample(random, 0, ProbeSd);
        var (tumour, normal) = random.NextDouble() < 0.3
            ? (Math.Max(minor, ErrorRate) + offset, 0.5 + offset)
            : (ErrorRate, ErrorRate);
        return random.Next(2) == 0 ? (tumour, normal) : (1 - tumour, 1 - normal);
    }

    private double[] Probes(double[] fractions) =>
        Array.ConvertAll(fractions, fraction => Normal.Sample(random, fraction, BafSd));

    private (double[] Refs, double[] Alts) Reads(double[] fractions)
    {
        double[] refs = new double[fractions.Length], alts = new double[fractions.Length];
        foreach (var (i, fraction) in fractions.Index())
        {
            var p = fraction * Bias / (fraction * Bias + 1 - fraction);
            var size = 1 / Overdispersion - 1;
            var reads = Poisson.Sample(random, Depth(i));
            alts[i] = Binomial.Sample(
                random, Overdispersion > 0 ? Beta.Sample(random, p * size, (1 - p) * size) : p, reads);
            refs[i] = reads - alts[i];
        }

        return (refs, alts);
    }
}
