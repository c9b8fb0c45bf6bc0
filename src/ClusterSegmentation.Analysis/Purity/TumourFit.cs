using ClusterSegmentation.Formats.Calls;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>The answer for one sample's segments, or the reason that there is none.</summary>
/// <param name="Fits">The best first.</param>
/// <param name="Numbers">One for each segment; null if the sample cannot be determined.</param>
internal sealed record TumourFit(IReadOnlyList<FitRow> Fits, CopyNumber[]? Numbers)
{
    // The runners-up are always listed, since no data can rule out a doubled genome.
    private const int LeastFits = 3;
    private const int MostFits = 8;
    private const double ListedFrom = 0.01;

    // No purity is stated beyond these.
    private const double MostFlat = 0.25;
    private const double LeastPurity = 0.03;
    private const double LeastBest = 0.25;
    private const double WidestInterval = 0.5;

    private const double Competes = 0.05;
    private const double MuchSubclonal = 0.35;
    private const double MuchScatter = 0.05;
    private const double PloidyTolerance = 0.05;

    private const string Pin = "Give --purity if it is known from elsewhere.";

    private const string Quiet =
        "Too few changes stand out from the noise. The sample may be normal, hold too little tumour, or be a tumour "
        + "with a quiet genome.";

    private const string NoAlleles =
        "Without allele fractions, minor copy numbers and copy-neutral LOH are unknown, and only the prior chooses "
        + "between fits whose copy numbers are shifted or doubled.";

    public static TumourFit Of(IReadOnlyList<MeasuredSegment> segments, Pins pins = default, double credibility = 0.95)
    {
        if (!segments.Any(segment => segment.IsAutosomal))
        {
            return new([FitRow.None("It has no finished autosome to fit.")], null);
        }

        var posterior = PurityPosterior.Of(segments, pins);
        var listed = posterior.Fits.Where((fit, rank) => rank < LeastFits || fit.Probability >= ListedFrom);
        var rows = listed.Take(MostFits).Select((fit, i) => Row(posterior, fit, i + 1, pins, credibility)).ToList();
        var isAtEdge = rows[0].PurityLower <= LeastPurity;
        if (posterior.Flat > (1 - credibility) / 2)
        {
            rows = rows.ConvertAll(row => row with { PurityLower = 0 });
        }

        if (pins.Purity is null && (isAtEdge || posterior.Flat > MostFlat ? Quiet : Doubt(rows[0])) is { } reason)
        {
            return new([FitRow.None($"{reason} {Pin}")], null);
        }

        var hasAlleles = segments.Any(segment => segment.Alleles is not null);
        rows[0] = rows[0] with { Warnings = [.. Warnings(posterior, rows, hasAlleles)] };

        var caller = new StateCaller(posterior);
        CopyNumber Call(MeasuredSegment segment) =>
            caller.Call(segment) is var number && hasAlleles && (number.Total <= 1 || segment.NormalCopies == 1)
                ? number with { Minor = 0 }
                : number;

        return new(rows, [.. segments.Select(Call)]);
    }

    /// <summary>The interval is rounded outward, since the model is not good to less than a hundredth.</summary>
    private static FitRow Row(PurityPosterior posterior, Fit fit, int rank, Pins pins, double credibility)
    {
        var shares = fit.Point.Evidence.Shares(fit.Point.Lattice, fit.Point.Unit);
        return new FitRow(
            rank,
            pins.Purity ?? Math.Round(fit.Point.Lattice.Purity, 3),
            pins.Purity ?? Math.Floor(100 * fit.Peak.Quantile((1 - credibility) / 2)) / 100,
            pins.Purity ?? Math.Ceiling(100 * fit.Peak.Quantile((1 + credibility) / 2)) / 100,
            pins.Ploidy ?? Math.Round(posterior.Model.PloidyOf(fit.Point), 3),
            fit.Probability)
        {
            Status = pins == default ? FitRow.Fitted : FitRow.Pinned,
            Doubled = Math.Round(Math.Min(1, shares.OfDoubling), 3),
            SubclonalShare = Math.Round(shares.Subclonal, 3),
        };
    }

    private static string? Doubt(FitRow best) =>
        best.Probability < LeastBest || best.PurityUpper - best.PurityLower > WidestInterval
            ? "Its changes are too few or too noisy to choose among many purities."
            : null;

    private static IEnumerable<string> Warnings(PurityPosterior posterior, List<FitRow> rows, bool hasAlleles)
    {
        var best = rows[0];
        if (best.PurityLower == 0)
        {
            yield return $"Its changes are weak: with probability {posterior.Flat:F2} they are only noise.";
        }

        if (rows is [_, { Probability: > Competes } next, ..])
        {
            yield return $"Another fit competes, with purity {next.Purity:F2} and ploidy {next.Ploidy:F2}. "
                + "Give --purity or --ploidy if either is known from elsewhere.";
        }

        if (!hasAlleles)
        {
            yield return NoAlleles;
        }

        if (best.SubclonalShare > MuchSubclonal || posterior.Fits[0].Point.Evidence.Scatter > MuchScatter)
        {
            yield return "Much of the genome lies far from whole copy numbers. "
                + "Check any pin, the correction for GC, and for an array --gamma.";
        }

        var measured = posterior.Model.PloidyOf(posterior.Fits[0].Point);
        if (Math.Abs(measured - best.Ploidy!.Value) > PloidyTolerance)
        {
            yield return $"The whole copy numbers that suit the pinned ploidy average {measured:F2}.";
        }
    }
}
