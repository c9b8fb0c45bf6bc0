using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>
/// A Gaussian channel of known variance, read in one direction. With s = Scale · ΔΣwz + PriorSum and
/// v = ΔΣw + PriorWeight, a segment's log evidence is s² / 2v − ½ log v + Constant, even if it holds no point.
/// </summary>
internal readonly unsafe struct KnownVariance
{
    /// <summary>The most that the logarithm of a product of v may stray from 0, so that its square is finite.</summary>
    public const double WidestLogRange = 280;

    /// <param name="channel">Its number in the profile.</param>
    /// <param name="model">Its model.</param>
    /// <param name="prepared">Its units.</param>
    /// <param name="evidence">Its evidence in this direction.</param>
    /// <param name="grid">The profile's boundaries.</param>
    /// <param name="arena">Memory for the sums of a sparse channel at those.</param>
    public KnownVariance(
        int channel,
        GaussianMeanModel model,
        PreparedChannel prepared,
        ChannelEvidence evidence,
        Grid grid,
        Arena arena)
    {
        var priorMean = (model.Mu0 - prepared.Centre) / prepared.Unit;
        var own = evidence.OwnBoundaries;
        Channel = channel;
        Scale = Math.Sqrt(model.Power);
        PriorWeight = model.N0 / model.Power;
        PriorSum = Scale * PriorWeight * priorMean;
        Weights = OnGrid(evidence.Sums.At.Weight, own, grid, arena);
        Sums = OnGrid(evidence.Sums.At.Sum, own, grid, arena);

        // A full channel has the second term in the table by length.
        Constant = Math.Log(PriorWeight) / 2 - (own == null ? 0 : model.N0 * priorMean * priorMean / 2);
        var heaviest = PriorWeight + Weights[grid.Capacity - 1] - Weights[0];
        LogRange = Math.Max(-Math.Log(PriorWeight), Math.Log(heaviest));
    }

    public int Channel { get; }

    /// <summary>The running sums, at each boundary of the profile.</summary>
    public double* Weights { get; }

    public double* Sums { get; }

    public double Scale { get; }

    public double PriorWeight { get; }

    public double PriorSum { get; }

    public double Constant { get; }

    /// <summary>The largest |log v| of any segment.</summary>
    public double LogRange { get; }

    private static double* OnGrid(double* values, int* ownBoundaries, Grid grid, Arena arena)
    {
        if (ownBoundaries == null)
        {
            return values;
        }

        var spread = arena.Take(grid.Capacity);
        for (var b = 0; b < grid.Capacity; b++)
        {
            Bounds.Inside(values, ownBoundaries[b]);
            spread[b] = values[ownBoundaries[b]];
        }

        return spread;
    }
}
