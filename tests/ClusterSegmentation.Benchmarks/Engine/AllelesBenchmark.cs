using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;
using MathNet.Numerics.Distributions;

namespace ClusterSegmentation.Benchmarks.Engine;

internal sealed class AllelesBenchmark : IBenchmark
{
    private const int Points = 250_000;
    private const int Runs = 3;
    private const int Reads = 60;

    public string Name => "alleles";

    public string Description =>
        "Inference on depth and alleles beside DNAcopy on the depth alone. Arguments pick rows by their SNPs.";

    public async Task RunAsync(string[] arguments)
    {
        (string Name, Func<Func<double, double>, AlleleSites> Draw)[] kinds =
        [
            ("Read counts at 15% of the points, with a normal", Counted),
            ("Fractions at every point, 30% heterozygous, no normal", OnAnArray),
        ];
        Console.WriteLine("| SNPs | Segments | Without alleles, s | With them, s | DNAcopy, s | Times faster |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var (name, draw) in kinds.Where(kind => arguments.Length == 0 || arguments.Any(kind.Name.Contains)))
        {
            foreach (var segments in new[] { 1, 20 })
            {
                var level = Signals.Steps(1, segments, 0.2);
                var values = Signals.Gaussian(1, Points, level, _ => 0.2);
                var depth = new ProfileValues(values, default, ValueKind.Log2);
                var both = depth with { Sites = draw(place => 0.5 - Math.Abs(level(place)) / 2) };
                double without = double.MaxValue, with = double.MaxValue, theirs = double.MaxValue;
                for (var run = 0; run < Runs; run++)
                {
                    without = Math.Min(without, Clock.Best(1, () => Segment(depth)));
                    with = Math.Min(with, Clock.Best(1, () => Segment(both)));
                    theirs = Math.Min(theirs, await DnaCopy.TimeAsync([values]));
                }

                Console.WriteLine(
                    $"| {name} | {segments} | {without:F2} | {with:F2} | {theirs:F2} | {theirs / with:F2} |");
            }
        }
    }

    // As a run does: the sample is learnt first.
    private static void Segment(ProfileValues profile)
    {
        var settings = new SegmenterSettings();
        Segmenter.Segment(profile, SampleModel.Learn([profile], settings, default), settings, default);
    }

    private static AlleleSites Counted(Func<double, double> minorFraction)
    {
        var random = new Random(2);
        int[] points = [.. Enumerable.Range(0, Points).Where(_ => random.NextDouble() < 0.15)];
        double Alternative(double fraction) => Binomial.Sample(random, fraction, Reads);
        var tumour = Array.ConvertAll(points, i => Alternative(EitherAllele(minorFraction, i, random)));
        var normal = Array.ConvertAll(points, _ => Alternative(0.5));
        return new AlleleSites(points)
        {
            AltCount = tumour,
            RefCount = Array.ConvertAll(tumour, count => Reads - count),
            NormalAltCount = normal,
            NormalRefCount = Array.ConvertAll(normal, count => Reads - count),
        };
    }

    private static AlleleSites OnAnArray(Func<double, double> minorFraction)
    {
        var random = new Random(2);
        double Fraction(int point) => random.NextDouble() < 0.3
            ? Normal.Sample(random, EitherAllele(minorFraction, point, random), 0.04)
            : Math.Clamp(Normal.Sample(random, random.Next(2), 0.015), 0, 1);
        int[] points = [.. Enumerable.Range(0, Points)];
        return new AlleleSites(points) { Baf = Array.ConvertAll(points, Fraction) };
    }

    private static double EitherAllele(Func<double, double> minorFraction, int point, Random random) =>
        Math.Abs(random.Next(2) - minorFraction((double)point / Points));
}
