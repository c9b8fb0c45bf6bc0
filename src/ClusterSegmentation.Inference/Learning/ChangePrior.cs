namespace ClusterSegmentation.Inference.Learning;

/// <summary>How often a sample's level changes, and by how much.</summary>
/// <param name="StepRate">Steps to a new level, for each point.</param>
/// <param name="FocalRate">Focal events, which leave a level and return to it, for each point.</param>
/// <param name="UsualStep">The geometric mean of the changes' heights, in noise sd.</param>
internal sealed record ChangePrior(double StepRate, double FocalRate, double UsualStep)
{
    // A usual gain or loss. It counts as two changes, which steadies a sample that has few.
    private const double TypicalStep = 4;
    private const double TypicalChanges = 2;

    // Each rate is taken over so many points more, so that a small sample cannot vouch for a high one.
    private const double QuietPointsForSteps = 30_000;
    private const double QuietPointsForFocal = 10_000;

    // Most focal events are too faint for a draft, so the prior expects several for each event that it holds.
    private const double FocalPerEvent = 4;
    private const double LeastFocal = 0.01;

    // The usual step from which slow waves are allowed more than their variance, and the most that they are allowed:
    // as a factor, and as an addition, which keeps strong waves from hiding clear steps.
    private const double LowStep = 1.4;
    private const double MostFactor = 4;
    private const double MostAdded = 0.06;

    /// <summary>Where learning starts: a step in a thousand points, and one focal event.</summary>
    public static ChangePrior Initial(double points) => new(1e-3, 1 / points, TypicalStep);

    public static ChangePrior Fit(IReadOnlyList<Draft> drafts, double points)
    {
        List<double> heights = [.. drafts.SelectMany(draft => draft.Heights())];
        var focal = drafts.Sum(draft => draft.CountFocal());
        var steps = Math.Max(0, heights.Count - 2 * focal);

        // One event is left out, so that a chance bump in a flat sample is not its own support.
        var otherEvents = Math.Max(0, steps + focal - 1);
        var logHeights = heights.Sum(height => Math.Log(Math.Max(0.1, height)));
        return new ChangePrior(
            (steps + 1) / (points + QuietPointsForSteps),
            Math.Max(LeastFocal, FocalPerEvent * otherEvents) / (points + QuietPointsForFocal),
            Math.Exp((logHeights + TypicalChanges * Math.Log(TypicalStep)) / (heights.Count + TypicalChanges)));
    }

    /// <summary>
    /// The variance that slow waves are allowed. They come in patches, some much taller than the rest. Where a sample's
    /// real steps are tall, a low step is likelier such a patch; where all are low, as at low purity, it is not.
    /// </summary>
    /// <param name="slow">Their variance.</param>
    /// <param name="shared">The share of it that other samples show too. No limit holds for that.</param>
    public double Allow(double slow, double shared)
    {
        var full = slow * Math.Clamp(Math.Pow(UsualStep / LowStep, 3), 1, MostFactor);
        var limited = Math.Min(full, slow + MostAdded);
        return limited + shared * (full - limited);
    }
}
