using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.LowRank;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>One pass of F_k(j) = Σ F_{k−1}(i) f(i, j).</summary>
internal static class Sweep
{
    /// <summary>Fills the rule's layers of the table. Without an approximation every tile is dense.</summary>
    public static void Run(
        PathTable table, SegmentEvidence evidence, SweepRule rule, EngineContext context, Approximation? approximation)
    {
        if (approximation is null)
        {
            DenseSweep.Run(table, evidence, rule, context);
        }
        else
        {
            FastSweep.Run(table, evidence, rule, context, approximation);
        }
    }
}
