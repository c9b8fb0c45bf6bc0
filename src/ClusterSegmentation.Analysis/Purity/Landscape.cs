namespace ClusterSegmentation.Analysis.Purity;

/// <summary>
/// How well each purity and ploidy suits a sample, for a picture. The peaks are far narrower than a cell, so the
/// segments' errors are widened to about a cell.
/// </summary>
/// <param name="Drops">By ploidy and then purity, how many powers of ten the likelihood lies below the highest.</param>
internal sealed record Landscape(double[][] Drops)
{
    public const int Purities = 50;
    public const int Ploidies = 50;
    public const double LeastPloidy = 1;
    public const double PloidyStep = 0.1;
    public const double MostPloidy = LeastPloidy + Ploidies * PloidyStep;
    public const double PurityStep = 1.0 / Purities;

    private const double Scatter = 0.025;

    private static readonly Lattice[] Lattices =
        [.. Enumerable.Range(0, Purities).Select(i => new Lattice((i + 0.5) * PurityStep, StatePrior.TwoCopies))];

    /// <summary>Null if there is no autosome.</summary>
    public static Landscape? Of(IReadOnlyList<MeasuredSegment> segments)
    {
        if (!segments.Any(s => s.IsAutosomal) || !segments.All(s => double.IsFinite(s.Ratio + s.RatioSd)))
        {
            return null;
        }

        var genome = new WeightedGenome(segments);
        var evidence = new GenomeEvidence(genome, Scatter, commonest: null);
        var logs = new double[Ploidies][];
        Parallel.For(0, Ploidies, row =>
        {
            var ploidy = LeastPloidy + (row + 0.5) * PloidyStep;
            logs[row] = Array.ConvertAll(Lattices, each => evidence.Log(each, genome.MeanRatio / each.Dna(ploidy)));
        });
        var top = logs.Max(row => row.Max());
        return new Landscape(Array.ConvertAll(logs, row => Array.ConvertAll(row, log => (top - log) / Math.Log(10))));
    }
}
