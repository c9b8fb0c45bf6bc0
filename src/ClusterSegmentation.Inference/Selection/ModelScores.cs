using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.Selection;

/// <summary>
/// The criteria of every K, read off a forward pass, with the proof that pruning has not harmed any that matters.
/// </summary>
internal sealed class ModelScores
{
    /// <summary>A K matters if one of its criteria may be within this many nats of the best.</summary>
    public const double Relevance = 30;

    /// <summary>The logarithm of the largest share of Z_K that a reported K may have lost.</summary>
    public const double LogPrecision = -22;

    private readonly double[] lostShares;

    public ModelScores(ForwardPass pass, double[] logConstants, double pointTerms, int? fixedK)
    {
        var ceiling = pass.Ceiling;
        var scores = new ModelScore[ceiling];
        lostShares = new double[ceiling + 1];
        double Score(int k, double log) => -(logConstants[k] + pointTerms + log);
        for (var k = 1; k <= ceiling; k++)
        {
            lostShares[k] = pass.LogLost(k) - pass.LogZ(k);
            double bic = Score(k, pass.LogZ(k)), entropy = Math.Max(0, pass.Entropy(k));

            // A best path that outweighs all that was dropped cannot have been dropped.
            double? bicM = pass.LogBest(k) > pass.LogLost(k) ? Score(k, pass.LogBest(k)) : null;
            scores[k - 1] = lostShares[k] <= LogPrecision
                ? new ModelScore(k, bic, entropy, bic + entropy, bicM, null)
                : new ModelScore(k, null, null, null, null, null);
        }

        // No criterion is below bic, and the best icl is at least the best bic and bic_m.
        var leastBic = scores.Min(score => score.Bic);
        var leastRelevant = scores.Min(score => score.Icl) + Relevance ?? double.PositiveInfinity;
        for (var k = 1; k <= ceiling; k++)
        {
            // The paths kept have a share of at least 1 − δ, and entropy is concave, so the true one is at least that
            // share of theirs.
            var bic = Score(k, LogSpace.Add(pass.LogZ(k), pass.LogLost(k)));
            var keptEntropy = lostShares[k] < 0 && !pass.Table.KeepsBest
                ? (1 - Math.Exp(lostShares[k])) * pass.Entropy(k)
                : 0;
            var icl = bic + keptEntropy;
            var irrelevant = k != fixedK && bic > leastBic + Relevance && icl > leastRelevant;
            if (scores[k - 1].Bic is null && !irrelevant)
            {
                // The share lost must be negligible beside the K's own weight, or beside the least weight that matters.
                var beside = k == fixedK ? double.PositiveInfinity : leastRelevant - Score(k, pass.LogLost(k));
                Shortfall = Math.Max(Shortfall, Math.Max(1, Math.Min(lostShares[k], beside) - LogPrecision));
            }
        }

        var total = scores.Sum(score => Math.Exp(leastBic - score.Bic ?? double.NegativeInfinity));
        Scores = Array.ConvertAll(
            scores,
            score => score with { Probability = leastBic - score.Bic is { } log ? Math.Exp(log) / total : null });
    }

    public IReadOnlyList<ModelScore> Scores { get; }

    /// <summary>By how many nats the pruning margin must grow before the scores are proven; 0 once they are.</summary>
    public double Shortfall { get; }

    public double LostShare(int k) => Math.Exp(lostShares[k]);

    /// <summary>The K with the least value; the smaller K wins a tie. Null if the criterion was not computed.</summary>
    public int? Choice(Criterion criterion)
    {
        double? Value(ModelScore score) =>
            criterion switch { Criterion.Icl => score.Icl, Criterion.Bic => score.Bic, _ => score.BicM };
        return Scores.Min(Value) is { } least
            ? Scores.First(score => Value(score) <= least + Ties.Within(least)).K
            : null;
    }
}
