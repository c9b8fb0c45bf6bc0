namespace ClusterSegmentation.Analysis.Purity;

/// <summary>
/// The segments that shape a fit, longest first. A long one counts as one observation and a short one as a part of one,
/// so that a genome cut into many pieces says no more than it would whole.
/// </summary>
internal sealed class WeightedGenome
{
    /// <summary>The share of the genome from which a segment counts in full: 15 Mb in a human.</summary>
    public const double FullShare = 0.005;

    /// <summary>Lighter segments of similar ratio are stood in for by one of them, which bounds the work.</summary>
    private const double LeastWeight = 0.5;

    /// <param name="segments">A sample's segments, of which at least one is autosomal.</param>
    public WeightedGenome(IEnumerable<MeasuredSegment> segments)
    {
        var autosomal = segments.Where(segment => segment.IsAutosomal).OrderBy(segment => segment.Ratio).ToList();
        Bases = autosomal.Sum(segment => segment.Bases);
        MeanRatio = autosomal.Sum(segment => segment.Bases * segment.Ratio) / Bases;

        var kept = new List<MeasuredSegment>();
        var shares = new List<double>();
        double least = LeastWeight * FullShare, waiting = least / 2;
        foreach (var segment in autosomal)
        {
            var share = segment.Bases / Bases;
            waiting += share < least ? share : 0;
            if (share >= least || waiting >= least)
            {
                kept.Add(segment);
                shares.Add(Math.Max(share, least));
                waiting -= share < least ? least : 0;
            }
        }

        int[] order = [.. Enumerable.Range(0, kept.Count).OrderByDescending(i => kept[i].Bases)];
        Segments = Array.ConvertAll(order, i => kept[i]);
        Shares = Array.ConvertAll(order, i => shares[i]);
        Weights = Array.ConvertAll(Shares, share => (float)Math.Min(1, share / FullShare));
    }

    public double Bases { get; }

    /// <summary>Over all bases. The ploidy is the copy number that has this ratio.</summary>
    public double MeanRatio { get; }

    public MeasuredSegment[] Segments { get; }

    /// <summary>The share of the genome that each stands for.</summary>
    public double[] Shares { get; }

    public float[] Weights { get; }
}
