using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>SNPs within one fragment of DNA count the same reads, so a few of them would pass for a segment.</summary>
internal static class SharedReads
{
    private const long Fragment = 250;
    private const int EnoughPairs = 100;

    /// <summary>Near neighbours share their reads if they differ by less than this share of what far ones do.</summary>
    private const double MostAlike = 0.8;

    /// <summary>
    /// Masks all but one point in each fragment's length, where the depths show that they share reads.
    /// </summary>
    public static void Thin(BinValues sample)
    {
        var (bins, logs) = (sample.Bins, sample.Logs);
        var steps = Bins.Spread(bins.Stretches)
            .Where(bin => bin > 0 && bins.Width(bin) == 1 && double.IsFinite(logs[bin] - logs[bin - 1]))
            .ToLookup(
                bin => Math.Abs(bins.Starts[bin] - bins.Starts[bin - 1]) < Fragment,
                bin => Math.Abs(logs[bin] - logs[bin - 1]));
        double[] near = [.. steps[true]], far = [.. steps[false]];
        if (Math.Min(near.Length, far.Length) < EnoughPairs || Robust.Sd(near) > MostAlike * Robust.Sd(far))
        {
            return;
        }

        foreach (var stretch in bins.Stretches)
        {
            var free = long.MinValue;
            for (var bin = stretch.First; bin < stretch.End; bin++)
            {
                logs[bin] = bins.Starts[bin] < free ? double.NaN : logs[bin];
                free = double.IsNaN(logs[bin]) ? free : bins.Starts[bin] + Fragment;
            }
        }
    }
}
