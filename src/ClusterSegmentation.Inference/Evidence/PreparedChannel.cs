using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>A channel's points under its model, in both directions.</summary>
/// <param name="Forward">The evidence from the first point.</param>
/// <param name="Backward">The evidence from the last point.</param>
/// <param name="PointTerms">What the evidence leaves out, summed over the points.</param>
/// <param name="Magnitude">The size of the largest terms that cancel within it. It sets the rounding error.</param>
internal sealed record PreparedChannel(
    ChannelEvidence Forward, ChannelEvidence Backward, double PointTerms, double Magnitude)
{
    /// <summary>A level in the units of the sums is Centre + Unit · level in the user's.</summary>
    public double Centre { get; init; }

    public double Unit { get; init; } = 1;
}

/// <summary>What a model needs to turn its formula into a <see cref="PreparedChannel"/>.</summary>
internal sealed record EvidenceBuilder(Arena Arena, Kernel Kernel)
{
    public PreparedChannel Build<TFormula>(TFormula formula, PrefixSums sums, double pointTerms, double magnitude)
        where TFormula : struct, IEvidenceFormula =>
        new(Kernel.Bind(formula, sums), Kernel.Bind(formula, sums.Reversed(Arena)), pointTerms, magnitude);
}
