using ClusterSegmentation.Formats.Shards;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace ClusterSegmentation.Formats.Simulation;

/// <summary>The SNPs of a simulated cohort, and the reads of their two alleles.</summary>
internal sealed record AlleleDesign
{
    public static readonly ColumnRole[] Columns =
        [ColumnRole.RefCount, ColumnRole.AltCount, ColumnRole.NormalRefCount, ColumnRole.NormalAltCount];

    /// <summary>The share of reads that show the wrong allele at a homozygous SNP.</summary>
    private const double ErrorRate = 0.002;

    private enum Genotype
    {
        BothRef,
        BothAlt,
        AltOnMinor,
        AltOnMajor,
    }

    /// <summary>The mean number of reads at a diploid SNP.</summary>
    public double Depth { get; init; } = 60;

    /// <summary>The share of points that have a SNP. Half of the SNPs are heterozygous.</summary>
    public double Snps { get; init; } = 0.3;

    /// <summary>
    /// A stream for one purpose. Alleles never draw from the cohort's own, so they leave its depths as they are.
    /// </summary>
    public static Random StreamOf(int seed, int patient, int chromosome) =>
        new Xoshiro256StarStar(unchecked((seed * 1_000_003) + (patient * 32) + chromosome + 1), threadSafe: false);

    public void Validate()
    {
        Limits.Check("--allele-depth", Depth, 1, Limits.Count);
        Limits.Check("--snps", Snps, 0, 1);
    }

    /// <summary>Draws a tumour's <see cref="Columns"/> on one chromosome.</summary>
    /// <param name="germline">Draws the genotypes and the normal's reads, alike for all of a patient's samples.</param>
    /// <param name="random">Draws the tumour's reads.</param>
    /// <param name="truth">The tumour's segments.</param>
    /// <param name="purity">The share of its cells that are the tumour's.</param>
    /// <param name="normalCopies">The chromosome's copies in the other cells.</param>
    public double[][] Draw(Random germline, Random random, List<TrueSegment> truth, double purity, int normalCopies)
    {
        double[][] columns = [.. Columns.Select(_ => Blank(truth[^1].LastIndex))];
        foreach (var segment in truth)
        {
            var copies = (purity * segment.CopyNumber!.Value) + ((1 - purity) * normalCopies);
            for (var i = segment.FirstIndex - 1; i < segment.LastIndex; i++)
            {
                if (germline.NextDouble() < Snps)
                {
                    // A single copy cannot be heterozygous.
                    var genotype = (Genotype)germline.Next(normalCopies == 2 ? 4 : 2);
                    (columns[0][i], columns[1][i]) = Reads(random, genotype, copies, segment.MinorFraction ?? 0);
                    (columns[2][i], columns[3][i]) = Reads(germline, genotype, normalCopies, 0.5);
                }
            }
        }

        return columns;
    }

    /// <summary>The columns of a normal that is a sample itself: its reads come first, and it has no normal.</summary>
    public static double[][] OfNormal(double[][] pair) =>
        [pair[2], pair[3], Blank(pair[0].Length), Blank(pair[0].Length)];

    private static double[] Blank(int points) => [.. Enumerable.Repeat(double.NaN, points)];

    private static double Count(Random random, double mean) => mean > 0 ? Poisson.Sample(random, mean) : 0;

    // Two Poisson counts: given their sum, each is binomial.
    private (double Ref, double Alt) Reads(Random random, Genotype genotype, double copies, double minorFraction)
    {
        var alt = genotype switch
        {
            Genotype.BothRef => ErrorRate,
            Genotype.BothAlt => 1 - ErrorRate,
            Genotype.AltOnMinor => minorFraction,
            _ => 1 - minorFraction,
        };
        var depth = Depth * copies / 2;
        return (Count(random, depth * (1 - alt)), Count(random, depth * alt));
    }
}
