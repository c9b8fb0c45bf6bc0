namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// Let Φ(j) = Σ λ^k F_k(j) over every k. Given a boundary at j, what follows does not depend on what came before, so
/// paths that hold a share below exp(−margin) of Φ(j) hold less than that share of Φ(n). Dropping them has a proven
/// cost.
/// </summary>
/// <param name="LogPenalty">log λ. Any value is valid; one near the prior's own price of a segment prunes best.</param>
/// <param name="Margin">In nats.</param>
/// <param name="SurplusMargin">
/// The same for a state beside a lower layer at its boundary. Each path through it has a heavier twin with fewer
/// segments, so the loss is bounded by the sums of lower K alone. A K too low to explain the data then loses next to
/// nothing, and this margin can be narrow. </param>
internal sealed record Pruning(double LogPenalty, double Margin, double SurplusMargin)
{
    /// <summary>Null to keep the layers however far they lie above the others.</summary>
    public LayerBand? Band { get; init; }

    /// <summary>Each state can be dropped once, and so can each start.</summary>
    public static double LogDrops(int points, int ceiling) => Math.Log((points + 1.0) * (ceiling + 1));
}

/// <summary>
/// Drops a state unless it is far heavier than every state that lies a band's width below it. Each path through it has
/// a twin with that many fewer segments, so the loss is bounded by the sums of those K: nothing, if they are too few
/// for the data.
/// </summary>
/// <param name="Width">In layers.</param>
/// <param name="Headroom">How much heavier it must be, in nats.</param>
internal sealed record LayerBand(int Width, double Headroom);
