using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.LowRank;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// The forward sums of a profile, up to a ceiling that can be raised without computing the lower layers again.
/// </summary>
/// <param name="profile">The profile.</param>
/// <param name="context">Threads and scratch memory.</param>
/// <param name="pruning">Null to keep every path.</param>
/// <param name="approximation">Null for dense tiles.</param>
/// <param name="keepsBest">Whether to find the best path of every K. Dense tiles always do.</param>
internal sealed class ForwardPass(
    ProfileEvidence profile,
    EngineContext context,
    Pruning? pruning,
    Approximation? approximation,
    bool keepsBest = false)
    : IDisposable
{
    private double logDrops;
    private double[] logLost = [];

    public PathTable Table { get; } = new(profile.Forward.Grid, keepsBest || approximation is null);

    /// <summary>For each leaf of ends, the first start that pruning left.</summary>
    public int[] FirstStarts { get; } = new int[profile.Forward.Grid.Size / Tiling.Leaf];

    public Pruning? Pruning => pruning;

    public Approximation? Approximation => approximation;

    /// <summary>The equivalent sources of the layers up to the first ceiling, if they can serve again.</summary>
    public KeptSources? Kept { get; private set; }

    public int Ceiling { get; private set; }

    public string Engine =>
        approximation?.Accepted > 0 ? "low-rank" : pruning is null && approximation is null ? "dense" : "pruned";

    /// <summary>log Φ(n).</summary>
    public double LogTotal => Table.Log(PathTable.AllK, profile.Places);

    public double LogZ(int k) => Table.Log(k, profile.Places);

    public double Entropy(int k) => Table.Aux(k, profile.Places);

    public double LogBest(int k) => Table.Best(k, profile.Places);

    /// <summary>The logarithm of an upper bound on what pruning took from Z_K.</summary>
    public double LogLost(int k) => logLost[k];

    /// <summary>An upper bound on log F_k(j), whatever pruning took from it.</summary>
    public double LogUpperBound(int k, int boundary)
    {
        if (pruning is null)
        {
            return Table.Log(k, boundary);
        }

        // A band may drop any share of a state, but none outweighs Φ.
        var all = Table.Log(PathTable.AllK, boundary) - k * pruning.LogPenalty;
        return Math.Log(3) + Math.Max(
            Table.Log(k, boundary), pruning.Band is null ? all + logDrops - pruning.SurplusMargin : all);
    }

    public void RaiseCeiling(int ceiling)
    {
        var keeps = Ceiling == 0 && approximation is not null
            ? KeptSources.For(profile.Forward, ceiling, Table.Arena)
            : null;
        Kept ??= keeps;
        var rule = new ForwardRule(Table, profile.Forward, new Stretch(Ceiling + 1, ceiling + 1), pruning, FirstStarts)
        {
            Keeps = keeps,
        };
        Sweep.Run(Table, profile.Forward, rule, context, approximation);
        if (keepsBest && approximation is not null)
        {
            BestSweep.Run(Table, profile, rule.Layers, context.Cancellation);
        }

        Ceiling = ceiling;

        // Screening may take as much from a state as pruning does.
        var screens = approximation?.HasLowRank == false || pruning?.Band is not null;
        logDrops = Pruning.LogDrops(profile.Places, ceiling) + (screens ? Math.Log(2) : 0);
        BoundLosses();
    }

    public void Dispose() => Table.Dispose();

    private void BoundLosses()
    {
        logLost = new double[Ceiling + 1];
        Array.Fill(logLost, LogSpace.Impossible);

        // By K, a bound on the largest λ^L Z_L of that K or a lower one.
        var largest = (double[])logLost.Clone();
        for (var k = 1; pruning is not null && k <= Ceiling; k++)
        {
            var price = k * pruning.LogPenalty;
            var lost = LogSpace.Add(LogTotal - pruning.Margin, largest[k - 1] - pruning.SurplusMargin);
            if (pruning.Band is { } band && k > band.Width)
            {
                lost = LogSpace.Add(lost, largest[k - band.Width] + band.Headroom);
            }

            logLost[k] = logDrops + lost - price;
            largest[k] = Math.Max(largest[k - 1], LogSpace.Add(LogZ(k), logLost[k]) + price);
        }
    }
}
