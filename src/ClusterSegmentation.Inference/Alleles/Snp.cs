namespace ClusterSegmentation.Inference.Alleles;

/// <summary>What one sample shows at a site.</summary>
/// <param name="Baf">The B-allele fraction; NaN if it is missing.</param>
/// <param name="Reads">The reads behind it; infinite for a fraction that came without counts.</param>
internal readonly record struct Reading(double Baf, double Reads)
{
    public bool IsMissing => double.IsNaN(Baf);

    public bool IsCounted => !IsMissing && double.IsFinite(Reads);

    /// <summary>The fraction of the rarer allele.</summary>
    public double Minor => double.MinNative(Baf, 1 - Baf);

    /// <summary>From the counts where there are both, and else from the fraction.</summary>
    public static Reading At(
        int site, ReadOnlySpan<double> baf, ReadOnlySpan<double> refCount, ReadOnlySpan<double> altCount)
    {
        var reads = refCount.IsEmpty || altCount.IsEmpty ? double.NaN : refCount[site] + altCount[site];
        return double.IsNaN(reads)
            ? new Reading(baf.IsEmpty ? double.NaN : baf[site], double.PositiveInfinity)
            : new Reading(altCount[site] / reads, reads);
    }
}

/// <summary>A site at which the sample has a reading.</summary>
/// <param name="Site">Its place among the sites given.</param>
/// <param name="Point">The profile's point that it belongs to.</param>
/// <param name="Sample">The sample's reading.</param>
/// <param name="Normal">The normal's.</param>
internal readonly record struct Snp(int Site, int Point, Reading Sample, Reading Normal)
{
    // Fewer reads say next to nothing of imbalance: a single read always shows one allele alone.
    private const int LeastReads = 8;

    // In log2 below the sample's level. Where no DNA is left, an array's fractions are noise.
    private const double NoDna = 2.5;

    public static List<Snp> AllOf(AlleleSites sites, PreparedProfile profile)
    {
        var points = sites.Points.Span;
        ReadOnlySpan<double> baf = sites.Baf.Span, refs = sites.RefCount.Span, alts = sites.AltCount.Span;
        ReadOnlySpan<double> normalRefs = sites.NormalRefCount.Span, normalAlts = sites.NormalAltCount.Span;
        var normalBaf = sites.NormalBaf.Span;
        List<Snp> snps = [];
        for (var i = 0; i < points.Length; i++)
        {
            if (Reading.At(i, baf, refs, alts) is { IsMissing: false, Reads: >= LeastReads } sample
                && (sample.IsCounted || !profile.IsLog2 || profile.Values[points[i]] > profile.Level - NoDna))
            {
                snps.Add(new Snp(i, points[i], sample, Reading.At(i, normalBaf, normalRefs, normalAlts)));
            }
        }

        return snps;
    }
}
