namespace ClusterSegmentation.Analysis.Purity;

/// <summary>One purity and ploidy.</summary>
/// <param name="Lattice">Has the purity.</param>
/// <param name="Unit">The ratio of one copy in every cell.</param>
/// <param name="Evidence">That of the scatter which suits it best.</param>
/// <param name="Log">The log likelihood, summed over the scatters.</param>
internal sealed record FitPoint(Lattice Lattice, double Unit, GenomeEvidence Evidence, double Log);

/// <summary>The likelihood of a sample's purity and ploidy, with everything else summed out.</summary>
internal sealed class GenomeModel
{
    // A term this far below the largest, in nats, ends a sum.
    private const double Negligible = 3;

    /// <summary>How far the ratios of one state may scatter beyond their stated error. Each is as likely.</summary>
    private static readonly double[] Scatters = [0.004, 0.008, 0.016, 0.032, 0.064, 0.128];

    private readonly GenomeEvidence[] evidence;

    public GenomeModel(IEnumerable<MeasuredSegment> segments)
    {
        Genome = new WeightedGenome(segments);

        // Where two levels are about as common, every scatter must take the same one.
        var commonest = new GenomeEvidence(Genome, Scatters[1], commonest: null).CommonestRatio;
        evidence = Array.ConvertAll(Scatters, scatter => new GenomeEvidence(Genome, scatter, commonest));
    }

    public WeightedGenome Genome { get; }

    public static double LogSum(IReadOnlyCollection<double> logs) =>
        logs.Max() is var top && double.IsFinite(top) ? top + Math.Log(logs.Sum(log => Math.Exp(log - top))) : top;

    /// <summary>The log likelihood of a sample that shows no tumour.</summary>
    public double LogFlat() => LogSum(Array.ConvertAll(evidence, each => each.LogFlat()));

    public double PloidyOf(FitPoint point) => point.Lattice.Copies(Genome.MeanRatio, point.Unit);

    /// <summary>The point at which the commonest level has so many copies.</summary>
    public FitPoint AtCommonest(Lattice lattice, int copies, FitPoint? near) =>
        Sum(lattice, each => each.CommonestRatio / lattice.Dna(copies), near);

    public FitPoint AtPloidy(Lattice lattice, double ploidy, FitPoint? near) =>
        Sum(lattice, _ => Genome.MeanRatio / lattice.Dna(ploidy), near);

    /// <summary>The likelihood has one peak in the scatter, so the sum goes outward from a neighbour's best.</summary>
    private FitPoint Sum(Lattice lattice, Func<GenomeEvidence, double> unitOf, FitPoint? near)
    {
        var start = near is null ? evidence.Length / 2 : Array.IndexOf(evidence, near.Evidence);
        var best = evidence[start];
        double top = best.Log(lattice, unitOf(best)), sum = 1;
        var atStart = top;
        foreach (var step in (ReadOnlySpan<int>)[1, -1])
        {
            var log = atStart;
            for (var i = start + step; i >= 0 && i < evidence.Length && log > top - Negligible; i += step)
            {
                log = evidence[i].Log(lattice, unitOf(evidence[i]));
                sum = log > top ? 1 + sum * Math.Exp(top - log) : sum + Math.Exp(log - top);
                (top, best) = log > top ? (log, evidence[i]) : (top, best);
            }
        }

        return new FitPoint(lattice, unitOf(best), best, top + Math.Log(sum));
    }
}
