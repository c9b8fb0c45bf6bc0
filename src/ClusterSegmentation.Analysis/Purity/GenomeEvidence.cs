using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterSegmentation.Inference.Numerics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>The posterior shares of the kinds of history. Together they make 1.</summary>
internal readonly record struct HistoryShares(Histories Single, Histories Doubled, float Stray)
{
    public float Subclonal => Vector256.Sum(Single.Subclonal + Doubled.Subclonal) + Stray;

    /// <summary>The probability that the genome has doubled.</summary>
    public float OfDoubling => (Doubled.Unchanged + Doubled.Early + Doubled.Late + Vector256.Sum(Doubled.Subclonal))
        / (1 - Stray);
}

/// <summary>The likelihood of a sample's autosomes, given how far segments of one state scatter.</summary>
internal sealed class GenomeEvidence
{
    /// <summary>About a third of tumours have doubled their genome.</summary>
    private const float DoubledPrior = 0.35f;

    private readonly WeightedGenome genome;
    private readonly Observation[] observations;
    private readonly float[] weights;

    /// <param name="genome">The segments.</param>
    /// <param name="scatter">The sd of their ratios beyond the stated one, as a share.</param>
    /// <param name="commonest">About the commonest level, or null to find it.</param>
    public GenomeEvidence(WeightedGenome genome, double scatter, double? commonest)
    {
        this.genome = genome;
        Scatter = scatter;
        observations = [.. genome.Segments.Select(segment => new Observation(segment, scatter, genome.Bases))];
        weights = genome.Weights;
        CommonestRatio = Settle(commonest ?? FindCommonest());
    }

    public double Scatter { get; }

    /// <summary>The level that most of the genome has.</summary>
    public double CommonestRatio { get; }

    /// <summary>The log likelihood of a sample that shows no tumour. Its stray segments are mostly short.</summary>
    public double LogFlat()
    {
        var normal = new Lattice(purity: 0, StatePrior.TwoCopies);
        var urn = HistoryUrn.Flat;
        foreach (var (seen, weight, share) in observations.Zip(weights, genome.Shares))
        {
            var density = normal.Density(seen, (float)CommonestRatio / 2, total: 2)[1];
            var stray = seen.Stray / (1 + (float)Math.Pow(share / WeightedGenome.FullShare, 2));
            urn.Add(new Histories { Unchanged = density }, stray, weight);
        }

        return urn.Log[0];
    }

    /// <summary>The log likelihood, summed over doubling, the subclone's size and the segments' states.</summary>
    public double Log(Lattice lattice, double unit)
    {
        var (single, doubled) = Fill(lattice, (float)unit);
        return Weigh(single, doubled).Log;
    }

    public HistoryShares Shares(Lattice lattice, double unit)
    {
        var (single, doubled) = Fill(lattice, (float)unit);
        var posterior = Weigh(single, doubled);
        var (one, other) = (single.Shares(posterior.Single), doubled.Shares(posterior.Doubled));
        return new HistoryShares(one.Kinds, other.Kinds, one.Stray + other.Stray);
    }

    [MethodImpl(Jit.Hot)]
    private static (double Log, Lanes Single, Lanes Doubled) Weigh(in HistoryUrn single, in HistoryUrn doubled)
    {
        var top = float.NegativeInfinity;
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            top = Math.Max(top, Math.Max(single.Log[lane], doubled.Log[lane]));
        }

        var one = Vector256.Exp(single.Log - Vector256.Create(top)) * (1 - DoubledPrior);
        var other = Vector256.Exp(doubled.Log - Vector256.Create(top)) * DoubledPrior;
        var sum = Vector256.Sum(one + other);
        return (top + Math.Log(sum / Lanes.Count), one / sum, other / sum);
    }

    [MethodImpl(Jit.Hot)]
    private (HistoryUrn Single, HistoryUrn Doubled) Fill(Lattice lattice, float unit)
    {
        HistoryUrn single = HistoryUrn.Single, doubled = HistoryUrn.Doubled;
        for (var i = 0; i < observations.Length; i++)
        {
            lattice.Explain(observations[i], unit, out var ifSingle, out var ifDoubled);
            single.Add(ifSingle, observations[i].Stray, weights[i]);
            doubled.Add(ifDoubled, observations[i].Stray, weights[i]);
        }

        return (single, doubled);
    }

    private double Nearness(int segment, double ratio) =>
        Math.Pow(1 + Math.Pow((observations[segment].Ratio - ratio) / observations[segment].Sd, 2) / 12, -4);

    /// <summary>Moves to the mean of the segments around a level, until that settles.</summary>
    private double Settle(double level)
    {
        const int Rounds = 10;
        for (var round = 0; round < Rounds; round++)
        {
            double sum = 0, pulls = 0;
            for (var i = 0; i < observations.Length; i++)
            {
                var pull = weights[i] * Nearness(i, level) / (observations[i].Sd * observations[i].Sd);
                sum += pull * observations[i].Ratio;
                pulls += pull;
            }

            level = sum / pulls;
        }

        return level;
    }

    /// <summary>The ratio of the segment that has the most bases at its level.</summary>
    private double FindCommonest() => observations.Select(seen => (double)seen.Ratio).MaxBy(
        ratio => Enumerable.Range(0, observations.Length).Sum(i => genome.Shares[i] * Nearness(i, ratio)));
}
