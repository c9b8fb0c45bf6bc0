using System.Globalization;
using ClusterSegmentation.Analysis.Purity;
using ClusterSegmentation.Inference;
using MathNet.Numerics.Distributions;

namespace ClusterSegmentation.Testing;

/// <summary>The copies of two alleles in the main clone, and in a subclone.</summary>
internal readonly record struct TrueState(int A, int B, int SubA, int SubB)
{
    public bool IsClonal => (A, B) == (SubA, SubB);

    /// <summary>A subclonal stretch has no right answer in whole numbers.</summary>
    public bool Is(int total, int? minor) => IsClonal && total == A + B && (minor ?? Math.Min(A, B)) == Math.Min(A, B);
}

/// <summary>
/// A tumour that evolves by overlapping events on 22 human autosomes, a megabase at a time. It shares no code and no
/// distribution with the prior of the fit.
/// </summary>
internal sealed class SimulatedTumour
{
    private static readonly int[] Megabases =
        [248, 242, 198, 190, 181, 170, 159, 145, 138, 133, 135, 133, 114, 107, 101, 90, 83, 80, 58, 64, 46, 50];

    private readonly Random random;
    private readonly double subcloneFraction;

    /// <summary>By default 35% are doubled, 40% have a subclone, and the purity is even from 0.2 to 1.</summary>
    public SimulatedTumour(
        int seed, double? purity = null, bool? doubled = null, bool? subclone = null, int? events = null)
    {
        random = new Random(HashOf(seed));
        Purity = purity ?? Between(0.2, 1);
        IsDoubled = doubled ?? random.NextDouble() < 0.35;
        HasSubclone = subclone ?? random.NextDouble() < 0.4;
        subcloneFraction = Between(0.2, 0.8);
        States = [.. Megabases.Select(length => Enumerable.Repeat(new TrueState(1, 1, 1, 1), length).ToArray())];
        Evolve(events ?? random.Next(6, 30), lossShare: 0.5, clonal: true);
        if (IsDoubled)
        {
            States =
                [.. States.Select(c => Array.ConvertAll(c, s => new TrueState(2 * s.A, 2 * s.B, 2 * s.A, 2 * s.B)))];
            Evolve(events ?? random.Next(4, 30), lossShare: 0.7, clonal: true);
        }

        Evolve(HasSubclone ? random.Next(2, 8) : 0, lossShare: 0.5, clonal: false);
        Ploidy = States.SelectMany(chromosome => chromosome).Average(state => Copies(state).A + Copies(state).B);
    }

    public double Purity { get; }

    public double Ploidy { get; }

    public bool IsDoubled { get; }

    public bool HasSubclone { get; }

    /// <summary>For each megabase of each chromosome.</summary>
    public TrueState[][] States { get; }

    /// <summary>Whether a fit has the purity to 0.05, and the ploidy to 0.2.</summary>
    public bool IsFitBy(double? purity, double? ploidy) => purity - Purity is > -0.05 and < 0.05
        && ploidy - Ploidy is > -0.2 and < 0.2;

    /// <summary>The true segments, as if measured at ten points and three heterozygous SNPs a megabase.</summary>
    /// <param name="scatter">The sd of an error in the ratio that a whole segment shares.</param>
    /// <param name="alleles">Whether there are SNPs.</param>
    public List<(MeasuredSegment Segment, TrueState Truth)> Segments(double scatter = 0, bool alleles = true)
    {
        const double PointSd = 0.15, SnpSd = 0.065;
        var segments = new List<(MeasuredSegment, TrueState)>();
        foreach (var chromosome in States)
        {
            for (int first = 0, next = 1; first < chromosome.Length; next++)
            {
                if (next < chromosome.Length && chromosome[next] == chromosome[first])
                {
                    continue;
                }

                var (ratio, fraction) = Signal(chromosome[first]);
                double length = next - first, floor = SnpSd / Math.Sqrt(2);
                double sd = (ratio + 0.02) * PointSd / Math.Sqrt(10 * length), spreadSd = SnpSd / Math.Sqrt(3 * length);
                var measured = Math.Max(1e-3, Normal.Sample(random, ratio, double.Hypot(sd, scatter * ratio)));
                var spread = Normal.Sample(random, double.Hypot(0.5 - fraction, floor), spreadSd);
                var likelihood = alleles ? new MinorLikelihood(spread, spreadSd, floor) : (MinorLikelihood?)null;
                segments.Add((new MeasuredSegment(length * 1e6, measured, sd, likelihood), chromosome[first]));
                first = next;
            }
        }

        return segments;
    }

    /// <summary>Writes the reads of the tumour and its normal at evenly spaced SNPs, a third heterozygous.</summary>
    public void WriteCounts(TextWriter table, string sample, int points, double depth = 60)
    {
        var spacing = Megabases.Sum() * 1_000_000L / points;
        table.WriteLine("sample\tchromosome\tposition\tref_count\talt_count\tnormal_ref_count\tnormal_alt_count");
        foreach (var (number, chromosome) in States.Index())
        {
            for (var position = spacing / 2; position < chromosome.Length * 1_000_000L; position += spacing)
            {
                var (ratio, fraction) = Signal(chromosome[position / 1_000_000]);
                var (inNormal, inTumour) = random.Next(6) switch
                {
                    0 => (0.5, fraction),
                    1 => (0.5, 1 - fraction),
                    2 => (0.998, 0.998),
                    _ => (0.002, 0.002),
                };
                int Reads(double mean) => Poisson.Sample(random, 1e-3 + mean * Gamma.Sample(random, 200, 200));
                table.WriteLine(string.Create(
                    CultureInfo.InvariantCulture,
                    $"{sample}\tchr{number + 1}\t{position}\t{Reads(depth * ratio * (1 - inTumour))}\t"
                    + $"{Reads(depth * ratio * inTumour)}\t"
                    + $"{Reads(depth * (1 - inNormal))}\t{Reads(depth * inNormal)}"));
            }
        }
    }

    // Neighbouring seeds give related streams.
    private static int HashOf(int seed) => (int)((ulong)seed * 0x9E3779B97F4A7C15 >> 33);

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    private (double A, double B) Copies(TrueState state) =>
        (double.Lerp(state.A, state.SubA, subcloneFraction), double.Lerp(state.B, state.SubB, subcloneFraction));

    private (double Ratio, double Fraction) Signal(TrueState state)
    {
        var (a, b) = Copies(state);
        var dna = Purity * (a + b) + 2 * (1 - Purity);
        return (dna / (Purity * Ploidy + 2 * (1 - Purity)), dna > 0 ? (Purity * b + 1 - Purity) / dna : 0.5);
    }

    /// <summary>An event takes a chromosome, an end or an inner stretch. Only a focal one may leave no copy.</summary>
    private void Evolve(int events, double lossShare, bool clonal)
    {
        for (var done = 0; done < events; done++)
        {
            var chromosome = States[random.Next(States.Length)];
            var (reach, size) = (random.NextDouble(), chromosome.Length);
            var isFocal = clonal && reach > 0.85;
            var length = isFocal ? random.Next(1, 5) : reach < 0.25 ? size : (int)(size * Between(0.15, 0.6));
            var start = reach < 0.45 ? 0 : reach < 0.65 ? size - length : random.Next(size - length);
            var (own, other) = (random.NextDouble() < lossShare, random.NextDouble()) switch
            {
                (true, _) when isFocal => (-99, -99),
                (false, _) when isFocal => (random.Next(2, 12), 0),
                (true, < 0.2) when clonal => (-1, 1),
                (true, _) => (-1, 0),
                (false, < 0.15) when clonal => (2, 0),
                _ => (1, 0),
            };
            var (toA, toB) = random.Next(2) == 0 ? (own, other) : (other, own);
            foreach (ref var state in chromosome.AsSpan(start, length))
            {
                int Changed(int copies, int by) => copies == 0 ? 0 : Math.Max(0, copies + by);
                var (a, b) = (Changed(state.SubA, toA), Changed(state.SubB, toB));
                state = a + b == 0 && !isFocal ? state : clonal ? new(a, b, a, b) : state with { SubA = a, SubB = b };
            }
        }
    }
}
