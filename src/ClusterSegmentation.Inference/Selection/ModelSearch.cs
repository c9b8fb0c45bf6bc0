using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.LowRank;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.Selection;

/// <summary>
/// Runs the forward pass until the scores are proven and, under an automatic ceiling, the choice is clear of it.
/// </summary>
internal sealed class ModelSearch(ProfileEvidence profile, InferenceOptions options, EngineContext context, bool dense)
    : IDisposable
{
    private const int MostWidenings = 3;

    // A band that holds more of the layers saves too little. Needless changes may outweigh the rest by this much
    // for each real one.
    private const double WidestBand = 0.6;
    private const double BandHeadroomPerSegment = 0.15;

    private readonly int points = profile.Places;
    private readonly PriorOnK prior = new(profile.Places, options);
    private RoughSegmentation? rough;
    private ForwardPass? pass;

    public List<string> Warnings { get; } = [];

    private int Cap =>
        Math.Min(
            points, options.MaxSegments ?? Math.Max(InferenceCost.AutomaticCeilingCap(points), options.Segments ?? 1));

    private int? FixedK => options.Segments is { } k ? Math.Min(k, points) : null;

    private RoughSegmentation Rough => rough ??= new RoughSegmentation(profile, prior, Cap, options.Draft);

    public (ForwardPass Pass, ModelScores Scores, int K) Run()
    {
        var ceiling = options.MaxSegments is null ? Math.Clamp(FirstCeiling(), FixedK ?? 1, Cap) : Cap;
        pass = Begin(dense ? null : FirstPruning(ceiling));
        for (var widenings = 0; ;)
        {
            pass.RaiseCeiling(ceiling);
            var scores = new ModelScores(pass, prior.LogConstants(ceiling), profile.PointTerms, FixedK);
            if (scores.Shortfall > 0)
            {
                var pruning = pass.Pruning ?? throw ProfileException.LostToRounding();
                widenings++;
                var wider = widenings > MostWidenings ? null : Widen(pruning, scores.Shortfall);
                pass.Dispose();
                pass = Begin(wider);
                continue;
            }

            var chosen = scores.Choice(options.Criterion) ?? throw ProfileException.LostToRounding();
            var clear = ceiling == points || chosen + Clearance(chosen) <= ceiling;
            if (clear || ceiling == Cap)
            {
                Warn(chosen, ceiling, clear);
                return (pass, scores, FixedK ?? chosen);
            }

            ceiling = Math.Min(Cap, ceiling + Math.Max(5, ceiling / 2));
        }
    }

    public void Dispose() => pass?.Dispose();

    private int FirstCeiling()
    {
        var drafted = options.Draft?.Length - 1 ?? 0;
        return Math.Max(Rough.Segments + 4 + Headroom(Rough.Segments), drafted + Clearance(drafted));
    }

    private int Clearance(int k) => Math.Max(3, Headroom(k));

    private int Headroom(int k) => options.TightCeiling ? Math.Min(k / 8, (int)Math.Sqrt(k) / 2) : k / 8;

    private ForwardPass Begin(Pruning? pruning) =>
        new(
            profile,
            context,
            pruning,
            dense ? null : new Approximation(profile),
            keepsBest: options.Criterion == Criterion.BicM);

    // A guess at the margins that the proof will need. A wrong one costs time, not accuracy.
    private Pruning FirstPruning(int ceiling)
    {
        double tilt = 0, largest = 0, atRough = 0;
        for (var k = 1; k < ceiling; k++)
        {
            tilt += prior.LogStep(k) - Rough.LogPenalty;
            largest = Math.Max(largest, tilt);
            atRough = k + 1 == Rough.Segments ? tilt : atRough;
        }

        // The best icl lies about an entropy above Φ. Waves add changes that the rough segmentation misses, most where
        // it finds many.
        var entropy = 25 + Rough.Entropy + 0.7 * Rough.Segments;
        var margin = ModelScores.Relevance + Pruning.LogDrops(points, ceiling) + largest - atRough + entropy;

        // Even the ceiling must keep its precision. The number of needless changes has about a Poisson tail.
        var surplus = Math.Max(1, ceiling - Rough.Segments);
        var tail = 20 + surplus * (1.5 + Math.Log(surplus));
        var surplusMargin = Math.Min(margin, Pruning.LogDrops(points, ceiling) - ModelScores.LogPrecision + tail);
        var pruning = new Pruning(Rough.LogPenalty, margin, surplusMargin);
        return options.TightCeiling && options.MaxSegments is null && FixedK is null
            ? WithBand(pruning, ceiling)
            : pruning;
    }

    // A path with more needless changes than the ceiling has room for must give up real ones. The band is wide enough
    // that it must give up more than it could ever be worth.
    private Pruning WithBand(Pruning pruning, int ceiling)
    {
        var headroom = 2 + BandHeadroomPerSegment * Rough.Segments;
        var width = ceiling - Rough.Segments + Rough.ChangesWorth(pruning.SurplusMargin + headroom);
        if (width > WidestBand * ceiling)
        {
            return pruning;
        }

        // The bound on each K's loss rests on that of a K one band lower, and grows at each such step.
        var growth = (ceiling / width + 1) * (Pruning.LogDrops(points, ceiling) + headroom + 2);
        return pruning with { Margin = pruning.Margin + growth, Band = new LayerBand(width, headroom) };
    }

    private Pruning Widen(Pruning pruning, double shortfall)
    {
        if (pruning.Band is not null)
        {
            return pruning with { Band = null };
        }

        // Where the K that is needed kept no path at all, the rough segmentation tells how far below Φ it lies.
        if (!LogSpace.IsPossible(-shortfall))
        {
            var needed = FixedK < Rough.Segments
                ? new RoughSegmentation(profile, prior, FixedK.Value, options.Draft)
                : Rough;
            shortfall = Math.Max(
                pruning.Margin, pass!.LogTotal - needed.LogWeight - needed.Segments * pruning.LogPenalty);
        }

        var margin = 1.1 * (pruning.Margin + shortfall);
        return pruning with { Margin = margin, SurplusMargin = margin };
    }

    private void Warn(int chosen, int ceiling, bool clear)
    {
        if (options.Segments > points)
        {
            Warnings.Add(Remedies.SegmentsAbovePoints(options.Segments, points));
        }

        if (options.Segments is null && !clear && (options.MaxSegments is null || (chosen == ceiling && ceiling > 1)))
        {
            Warnings.Add(
                $"K = {chosen} is at or near the cap of {ceiling} segments, so changes may be missing. "
                + Remedies.RaiseCeiling);
        }
    }
}
