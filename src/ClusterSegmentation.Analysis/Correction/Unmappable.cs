using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>Where a genome's gaps and duplications make depths useless or doubtful.</summary>
internal static class Unmappable
{
    /// <summary>
    /// A bin under this share of the median mappability lies in a duplication, where one copy may take all the reads.
    /// The median itself depends on the length of read that the track was made for.
    /// </summary>
    private const double LeastShare = 2.0 / 3;

    /// <summary>Duplications come in clusters, which reach about so many bases to either side.</summary>
    private const long Neighbourhood = 100_000;

    /// <summary>
    /// Masks the bins in gaps, the empty ones at their edges, and those where reads cannot be mapped.
    /// </summary>
    public static void Mask(BinValues depths)
    {
        var (gc, mappability, logs) = (depths.Bins.Gc, depths.Bins.Mappability, depths.Logs);
        if (gc is null && mappability is null)
        {
            return;
        }

        var none = depths.Kind == ValueKind.Count ? Math.Log2(BinValues.HalfRead) : double.NegativeInfinity;
        var least = LeastShare * MedianMappability(depths.Bins);
        bool IsUnknown(int bin) => bin >= 0 && bin < logs.Length
            && (gc?[bin] is not (null or >= 0) || mappability?[bin] is not (null or > 0));
        for (var bin = 0; bin < logs.Length; bin++)
        {
            var isEmptyAtGap = logs[bin] <= none && (IsUnknown(bin - 1) || IsUnknown(bin) || IsUnknown(bin + 1));
            if (gc?[bin] < 0 || mappability?[bin] < least || isEmptyAtGap)
            {
                logs[bin] = double.NaN;
            }
        }
    }

    /// <summary>
    /// Adds to each bin's variance for the reads that its neighbourhood lacks. Anything from none to all of them may
    /// turn up, so the sd is half the log2 of the median mappability over the neighbourhood's.
    /// </summary>
    public static void AddDoubt(Bins bins, float[] variances)
    {
        if (bins.Mappability is not { } mappability)
        {
            return;
        }

        var median = MedianMappability(bins);
        double Known(int bin) => float.IsNaN(mappability[bin]) ? median : Math.Max(0, mappability[bin]);
        foreach (var stretch in bins.Stretches)
        {
            var sum = 0.0;
            for (int bin = stretch.First, from = bin, to = bin; bin < stretch.End; bin++)
            {
                for (; to < stretch.End && bins.Starts[to] <= bins.Starts[bin] + Neighbourhood; to++)
                {
                    sum += Known(to);
                }

                for (; bins.Starts[from] < bins.Starts[bin] - Neighbourhood; from++)
                {
                    sum -= Known(from);
                }

                var share = sum / (to - from) / median;
                variances[bin] += share < 1 ? (float)Math.Pow(Math.Log2(Math.Max(share, 1e-3)) / 2, 2) : 0;
            }
        }
    }

    private static double MedianMappability(Bins bins)
    {
        double[] known =
            [.. Bins.Spread(bins.Stretches).Select(bin => (double)(bins.Mappability?[bin] ?? 0)).Where(m => m > 0)];
        return known.Length > 0 ? Robust.MedianInPlace(known) : 1;
    }
}
