namespace ClusterSegmentation.Inference.Learning;

/// <summary>What some channels say of a level for each of some adjacent pieces, against one for all.</summary>
/// <param name="Evidence">The log Bayes factor.</param>
/// <param name="Occam">The part of it that is paid for the added levels, as a positive number.</param>
/// <param name="Levels">The number of those.</param>
internal readonly record struct Verdict(double Evidence, double Occam, int Levels)
{
    /// <summary>The gain in log likelihood: half the squared steps, in standard errors.</summary>
    public double Fit => Evidence + Occam;

    public Verdict With(Verdict other) => new(Evidence + other.Evidence, Occam + other.Occam, Levels + other.Levels);
}
