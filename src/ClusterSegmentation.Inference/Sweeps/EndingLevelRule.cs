using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// The last pass, forward again, over what the backward one left. It gives the level of the segment that ends at each
/// state.
/// </summary>
internal sealed class EndingLevelRule(
    PathTable backwardTable, BackwardRule backward, int k, double logZ, double floor, Kernel kernel)
    : ConditionalRule(backwardTable, k, logZ, floor, kernel)
{
    // Means need fewer digits than probabilities.
    private const double Discount = 0.01;

    private readonly int[] firstStarts = Mirrored(backward.FirstStarts);

    public override int FirstStart(int end) => firstStarts[end / Tiling.Leaf];

    public override double? Mass(Stretch starts, Stretch ends)
    {
        var size = firstStarts.Length * Tiling.Leaf;
        return Discount * Math.Min(MassOf(starts), backward.MassOf(new Stretch(size - ends.To, size - ends.From)));
    }
}
