using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// Finds equivalent sources for a stretch of starts: a skeleton, the sums at its ends, and weights on its starts that
/// reproduce them.
/// </summary>
internal sealed class Compressor
{
    // With held-out errors beyond this many tolerances, too many ends would fail their checks.
    private const double Hopeless = 3;

    private readonly SourceTree sources;
    private readonly Skeleton skeleton;
    private readonly ScatteredSums sums;
    private readonly EquivalentSourceFit fit;

    public Compressor(SegmentEvidence evidence, SweepRule rule, Kernel kernel, Arena arena, SourceTree sources)
    {
        this.sources = sources;
        skeleton = new Skeleton(evidence, rule.CarriesMeans, kernel, arena);
        sums = new ScatteredSums(evidence, rule, kernel, arena);
        fit = new EquivalentSourceFit(skeleton, rule.CarriesMeans, kernel, arena);
    }

    /// <summary>
    /// Equivalent sources for the layers wanted, or for all. Null if the tile's rank is too high or the fit too poor.
    /// </summary>
    public EquivalentSources? TryCompress(
        Stretch starts,
        Stretch ends,
        Func<int, bool>? wanted,
        double tolerance,
        RankForecast forecast,
        Workspace workspace)
    {
        var fits = skeleton.TryFit(starts, ends, tolerance, forecast.SampleSize(tolerance), workspace);
        if (skeleton.Rank > 0)
        {
            forecast.Note(tolerance, skeleton.Rank);
        }

        if (!fits)
        {
            return null;
        }

        sums.Begin(skeleton.Ends, wanted);
        skeleton.Evaluate(sums.Ends, workspace);
        sources.Add(starts, sums.Ends, sums, workspace);
        var equivalents = fit.Fit(sums, tolerance, out var error);
        if (error <= Hopeless * tolerance)
        {
            return equivalents;
        }

        equivalents.Release();
        return null;
    }
}
