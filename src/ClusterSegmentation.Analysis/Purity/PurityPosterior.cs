using ClusterSegmentation.Formats.Calls;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>A peak, with its share of the posterior.</summary>
internal sealed record Fit(Peak Peak, double Probability)
{
    /// <summary>At its median purity.</summary>
    public FitPoint Point => field ??= Peak.At(Peak.Quantile(0.5));
}

/// <summary>
/// The posterior of a sample's purity and ploidy. The commonest level is taken to be clonal. So the posterior lies on
/// a few lines, one for each copy number that this level may have, and each of their peaks is a fit.
/// </summary>
/// <param name="Model">The likelihood.</param>
/// <param name="Fits">The most probable first.</param>
/// <param name="Flat">The probability that the sample shows no tumour. With those of the fits it makes 1.</param>
/// <param name="LogEvidence">The log likelihood summed over them all, up to a constant.</param>
internal sealed record PurityPosterior(GenomeModel Model, IReadOnlyList<Fit> Fits, double Flat, double LogEvidence)
{
    private const int MostCommonestCopies = 6;
    private const double FlatPrior = 0.2;

    // A ploidy is pinned from another assay or as a round number, so it is held to this share of itself.
    private const double PinSd = 0.03;

    // So many peaks are computed closely, and any other within so many nats of the highest.
    private const int ClosePeaks = 4;
    private const double CloseWithin = 15;

    public static PurityPosterior Of(IEnumerable<MeasuredSegment> segments, Pins pins = default)
    {
        var model = new GenomeModel(segments);
        double LogPrior(FitPoint point)
        {
            var z = (model.PloidyOf(point) / pins.Ploidy - 1) / PinSd ?? 0;
            return Math.Abs(z) > 3 ? double.NegativeInfinity : -z * z / 2;
        }

        List<Func<Lattice, FitPoint?, FitPoint>> lines = [];
        foreach (var copies in Enumerable.Range(1, MostCommonestCopies))
        {
            lines.Add((lattice, near) => model.AtCommonest(lattice, copies, near));
        }

        var peaks = Search(lines, LogPrior, pins.Purity);
        if (pins.Ploidy is { } ploidy)
        {
            // A pin that leaves the commonest level between two copy numbers is still obeyed.
            var exact = Search([(lattice, near) => model.AtPloidy(lattice, ploidy, near)], _ => 0, pins.Purity);
            peaks = peaks.Count > 0 && peaks.Max(p => p.LogMass) > exact.Max(p => p.LogMass) - 3 ? peaks : exact;
        }

        var flat = pins.Purity is null
            ? model.LogFlat() + Math.Log(FlatPrior / (1 - FlatPrior))
            : double.NegativeInfinity;
        var all = GenomeModel.LogSum([flat, .. peaks.Select(peak => peak.LogMass)]);
        var fits = peaks.OrderByDescending(p => p.LogMass).Select(peak => new Fit(peak, Math.Exp(peak.LogMass - all)));
        return new PurityPosterior(model, [.. fits], Math.Exp(flat - all), all);
    }

    private static List<Peak> Search(
        List<Func<Lattice, FitPoint?, FitPoint>> lines, Func<FitPoint, double> logPrior, double? pinnedPurity)
    {
        if (pinnedPurity is { } purity)
        {
            var lattice = new Lattice(purity, StatePrior.TwoCopies);
            return
            [
                .. lines.Select(line => line(lattice, null))
                    .Select(point => new Peak([purity], [point.Log + logPrior(point)], _ => point))
                    .Where(peak => double.IsFinite(peak.LogMass)),
            ];
        }

        var ridges = lines.ConvertAll(line => new Ridge(line, logPrior));
        var rough = ridges
            .SelectMany(ridge => ridge.RoughPeaks(), (ridge, peak) => new { ridge, peak.Place, peak.Log })
            .OrderByDescending(peak => peak.Log)
            .ToList();
        foreach (var peak in rough.Where((peak, rank) => rank < ClosePeaks || peak.Log > rough[0].Log - CloseWithin))
        {
            peak.ridge.Refine(peak.Place);
        }

        return [.. ridges.SelectMany(ridge => ridge.Peaks())];
    }
}
