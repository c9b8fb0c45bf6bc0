using System.Runtime.Intrinsics;
using ClusterSegmentation.Formats.Calls;
using ClusterSegmentation.Inference.Models;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>Gives segments their copy numbers, with the doubt about purity and ploidy in each probability.</summary>
internal sealed class StateCaller
{
    // Less probable fits count against every call.
    private const double LeastProbability = 0.005;

    // Surely above so many copies, the prior is as good as even, and the total is simply rounded.
    private const double Amplified = 10;

    // Three equally likely purities stand for a fit.
    private static readonly double[] Quantiles = [1 / 2.0, 1 / 6.0, 5 / 6.0];

    private readonly List<Node> nodes;
    private readonly double genomeBases;

    public StateCaller(PurityPosterior posterior)
    {
        genomeBases = posterior.Model.Genome.Bases;
        nodes =
        [
            .. from fit in posterior.Fits.Where((fit, rank) => rank == 0 || fit.Probability >= LeastProbability)
               from share in Quantiles
               select new Node(fit.Peak.At(fit.Peak.Quantile(share)), fit.Probability / Quantiles.Length),
        ];
    }

    public CopyNumber Call(MeasuredSegment segment)
    {
        var best = nodes[0];
        var lattice = best.LatticeFor(segment);
        var copies = Math.Max(0, lattice.Copies(segment.Ratio, best.Point.Unit));
        var nearest = (int)Math.Min(1e9, Math.Round(copies));
        if (copies - 2 * CopiesSd(best, segment) > Amplified)
        {
            var rounded = nodes.Sum(node => node.Weight * RoundsTo(nearest, node, segment));
            return new CopyNumber(nearest, NearestMinor(segment, lattice, nearest), rounded, copies, 0);
        }

        var ofBest = new Lanes[StatePrior.MostCopies + 1];
        var subclonal = nodes.Take(Quantiles.Length).Sum(node => AddPosterior(node, segment, ofBest));
        subclonal /= Quantiles.Length * best.Weight;
        var ofAll = (Lanes[])ofBest.Clone();
        nodes.Skip(Quantiles.Length).ToList().ForEach(node => AddPosterior(node, segment, ofAll));

        var hasAlleles = segment.Alleles is not null;
        int MinorOf(int total) => Enumerable.Range(0, Lanes.Count).MaxBy(minor => ofBest[total][minor]);
        double Mass(Lanes[] posterior, int total) =>
            hasAlleles ? posterior[total][MinorOf(total)] : Vector256.Sum(posterior[total]);

        var total = subclonal > 0.5
            ? Math.Min(nearest, StatePrior.MostCopies)
            : Enumerable.Range(0, ofBest.Length).MaxBy(each => Mass(ofBest, each));
        var minor = hasAlleles ? MinorOf(total) : (int?)null;
        return new CopyNumber(total, minor, Math.Min(1, Mass(ofAll, total)), copies, Math.Min(1, subclonal));
    }

    private static int? NearestMinor(MeasuredSegment segment, Lattice lattice, int total)
    {
        if (segment.Alleles is not { } alleles)
        {
            return null;
        }

        var spread = Math.Max(alleles.Spread, alleles.Floor);
        var imbalance = Math.Sqrt(spread * spread - alleles.Floor * alleles.Floor);
        return (int)Math.Clamp(Math.Round(total / 2.0 - imbalance * lattice.Dna(total) / lattice.Purity), 0, total / 2);
    }

    private double CopiesSd(Node node, MeasuredSegment segment) =>
        Observe(node, segment).Sd / (node.Point.Unit * node.Point.Lattice.Purity);

    private double RoundsTo(int total, Node node, MeasuredSegment segment)
    {
        double above = total - node.LatticeFor(segment).Copies(segment.Ratio, node.Point.Unit);
        var sd = CopiesSd(node, segment);
        return Cdfs.Normal((above + 0.5) / sd) - Cdfs.Normal((above - 0.5) / sd);
    }

    private Observation Observe(Node node, MeasuredSegment segment) =>
        new(segment, node.Point.Evidence.Scatter, genomeBases);

    /// <summary>Shares the node's weight among the states, by total, and returns what is left for none.</summary>
    private double AddPosterior(Node node, MeasuredSegment segment, Lanes[] posterior)
    {
        static float Clonal(Histories share, Histories density) =>
            share.Unchanged * density.Unchanged + share.Early * density.Early + share.Late * density.Late;

        var (single, doubled, stray) = node.Shares;
        var (seen, lattice, unit) = (Observe(node, segment), node.LatticeFor(segment), (float)node.Point.Unit);
        lattice.Explain(seen, unit, out var ifSingle, out var ifDoubled);
        var none = stray * seen.Stray
            + Vector256.Dot(single.Subclonal, ifSingle.Subclonal)
            + Vector256.Dot(doubled.Subclonal, ifDoubled.Subclonal);
        var scale = (float)node.Weight / (none + Clonal(single, ifSingle) + Clonal(doubled, ifDoubled));
        var (least, most) = lattice.Near(seen, unit);
        for (var total = least; total <= most; total++)
        {
            var given = lattice.Prior.Totals[total];
            var prior = given.Unchanged * single.Unchanged + given.Early * single.Early
                + given.UnchangedIfDoubled * doubled.Unchanged + given.EarlyIfDoubled * doubled.Early
                + given.Late * doubled.Late;
            posterior[total] += prior * lattice.Density(seen, unit, total) * scale;
        }

        return none * scale;
    }

    private sealed record Node(FitPoint Point, double Weight)
    {
        private Lattice? oneCopy;

        public HistoryShares Shares { get; } = Point.Evidence.Shares(Point.Lattice, Point.Unit);

        public Lattice LatticeFor(MeasuredSegment segment) => segment.NormalCopies == 2
            ? Point.Lattice
            : oneCopy ??= new Lattice(Point.Lattice.Purity, StatePrior.OneCopy);
    }
}
