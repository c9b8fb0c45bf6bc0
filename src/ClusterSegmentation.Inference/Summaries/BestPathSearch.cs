using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.Summaries;

/// <summary>
/// Finds the best segmentation among the states of the posterior given K, when the sums have left no maxima. It goes
/// from the last change-point to the first, with V, the weight of the best way on from each state, and skips the states
/// that a known path beats.
/// </summary>
internal sealed unsafe class BestPathSearch
{
    // In nats, for the error of an improbable state's sums; and in rounding errors, for each segment.
    private const double Slack = 1;
    private const double RoundingSlack = 30;

    // The first search looks only at the places that have this share of their change-point's largest probability.
    private const double Likely = 0.1;

    private readonly GivenK posterior;
    private readonly double logLeast;
    private readonly Dictionary<int, int[]>[] choices;
    private EndTree ends;

    // The largest log V / G among those ends. No start's can be larger, since its V and G extend theirs by the same
    // factors.
    private double logShare;

    private BestPathSearch(GivenK posterior, double logLeast, double share, CancellationToken cancellation)
    {
        this.posterior = posterior;
        this.logLeast = logLeast - Slack - RoundingSlack * posterior.K * posterior.Profile.RoundingError;
        choices = new Dictionary<int, int[]>[posterior.K];
        ends = NewTree();
        ends.Add(posterior.Profile.Places, 0);
        for (var number = posterior.K - 1; number >= 0; number--)
        {
            Step(number, share * (posterior.Locations[number].Max(block => (double?)block.Largest) ?? 0), cancellation);
        }
    }

    // The first state's G is Z, so its share is the probability of the path found.
    private double LogProbability => logShare;

    /// <summary>The K + 1 boundaries, with both ends of the profile.</summary>
    public static int[] Run(GivenK posterior, CancellationToken cancellation)
    {
        // The best segmentation has probability at least exp(−entropy), and at least that of any other.
        var logLeast = -posterior.Forward.Entropy(posterior.K);
        logLeast = Math.Max(logLeast, new BestPathSearch(posterior, logLeast, Likely, cancellation).LogProbability);
        var choices = new BestPathSearch(posterior, logLeast, 0, cancellation).choices;
        var boundaries = new int[posterior.K + 1];
        for (var number = 0; number < posterior.K; number++)
        {
            var block = choices[number].GetValueOrDefault(Tiling.RoundDown(boundaries[number], Tiling.Block));
            var next = block?[boundaries[number] % Tiling.Block];
            boundaries[number + 1] = next is >= 0 ? next.Value : throw ProfileException.LostToRounding();
        }

        return boundaries;
    }

    private EndTree NewTree() => new(posterior.Profile.Forward, posterior.Profile.Backward);

    // The best path through a state has probability at most F · V / Z, which is the state's own times V / G.
    [MethodImpl(Jit.Hot)]
    private void Step(int number, double least, CancellationToken cancellation)
    {
        least = Math.Max(least, Math.Exp(logLeast - logShare));
        logShare = LogSpace.Impossible;
        choices[number] = [];
        var starts = NewTree();
        var best = stackalloc double[Tiling.Block];
        foreach (var block in posterior.Locations[number])
        {
            if (block.Largest <= least)
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i < Tiling.Block; i++)
            {
                best[i] = block.Probability[i] > least
                    ? logLeast + posterior.LogZ - posterior.Forward.Table.Log(number, block.Start + i)
                    : double.PositiveInfinity;
            }

            var next = new int[Tiling.Block];
            choices[number][block.Start] = next;
            fixed (int* chosen = next)
            {
                ends.Maximise(block.Start, best, chosen);
            }

            for (var i = 0; i < Tiling.Block; i++)
            {
                if (next[i] >= 0)
                {
                    starts.Add(block.Start + i, best[i]);
                    logShare = Math.Max(logShare, best[i] - block.LogRest(i));
                }
            }
        }

        ends = starts;
    }
}
