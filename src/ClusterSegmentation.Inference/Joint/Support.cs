using ClusterSegmentation.Inference.Learning;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Joint;

/// <summary>What one sample says of a change of its patient.</summary>
/// <param name="Own">The verdict of its own model, which its posterior will repeat.</param>
/// <param name="Unshared">What the evidence gains because the other samples do not show the step as a wave.</param>
internal readonly record struct Support(Verdict Own, double Unshared)
{
    // The variance of a faint step, in squared standard errors.
    private const double FaintStep = 9;

    // Half the χ² that noise passes once in fifty, for one level and for each further one.
    private const double LeastFit = 2.7;
    private const double LeastFitPerLevel = 1.2;

    // That of one standard error.
    private const double LeastFitIfFaint = 0.5;

    /// <summary>
    /// If the change is an edge of a short piece whose flanks share a level in this sample: the log Bayes factor, which
    /// is negative, of a level for each flank.
    /// </summary>
    public double? Flanks { get; init; }

    /// <summary>
    /// The log Bayes factor. The step is as likely to be faint as to be of the sample's usual height, because that
    /// height is learnt from the steps that the sample can find alone.
    /// </summary>
    public double Evidence => LogSpace.Add(Own.Evidence + Unshared, EvidenceIfFaint) - Math.Log(2);

    private double EvidenceIfFaint => Own.Fit * FaintStep / (1 + FaintStep) - Own.Levels * Math.Log(1 + FaintStep) / 2;

    /// <summary>
    /// The log of the factor on the sample's prior. However sure the others are, they cannot give it a change that its
    /// own points do not show. Less is asked of a sample that is known to show their changes faintly.
    /// </summary>
    /// <param name="logOdds">That the sample has the change, given the others.</param>
    /// <param name="price">Minus the log of the odds that its prior gives a change anywhere.</param>
    /// <param name="faintness">See <see cref="PatientModel.Faintness"/>.</param>
    public double LogFactor(double logOdds, double price, double faintness)
    {
        var fit = Math.Max(LeastFitIfFaint, LeastFit - 2 * faintness) + LeastFitPerLevel * Math.Max(0, Own.Levels - 1);
        var most = Own.Occam - fit;
        var odds = Math.Min(logOdds + Evidence - Own.Evidence - Unshared, most);

        // Two such edges are one event with one new level. Each takes half its odds, and half of what the posterior
        // will charge for the second flank's level.
        return Flanks is { } flanks
            ? LogSpace.Add(0, price + (odds - flanks) / 2) + Unshared / 2
            : LogSpace.Add(0, price + odds) + Unshared;
    }
}
