namespace ClusterSegmentation.Inference.Learning;

/// <summary>
/// The noise that neighbouring points share. Between two adjacent means of b points, it multiplies the variance that
/// independent noise would give by 1 + Ripple · (1 − 1/√b) + Slow · (b − 1).
/// </summary>
/// <param name="White">The share of a segment's scatter that is each point's own noise.</param>
/// <param name="Ripple">Correlation among the nearest points, which levels off.</param>
/// <param name="Slow">The variance of waves that are equally tall at every length: 1/f noise.</param>
internal sealed record Waves(double White, double Ripple, double Slow)
{
    private const int Octaves = BlockContrasts.Octaves;
    private const int Sweeps = 30;
    private const double LeastWhite = 0.8;

    // A point at some distance from a step adds as much to it as a point of a block this many times as long adds to
    // the contrast of two blocks.
    private const double BlockPerDistance = 3;

    /// <summary>Those of a SNP array. Learning starts here, with the largest allowance.</summary>
    public static Waves Initial { get; } = new(1, 0, 0.00625);

    /// <summary>The variance of a contrast between means of this many points, over that of independent noise.</summary>
    public double Ratio(double block) => 1 + Ripple * (1 - 1 / Math.Sqrt(block)) + Slow * (block - 1);

    /// <summary>
    /// The same for the mean of a segment against that of its whole sample. Each octave of lengths between the two
    /// adds waves that the mean cannot average out.
    /// </summary>
    public double RatioOfMean(int length, double samplePoints) =>
        Ratio(length) + Slow * length * Math.Log2(Math.Max(1, samplePoints / length)) / 2;

    /// <summary>
    /// What a point adds to the knowledge of a step, as a share of an independent point. Shell k holds the 2^k points
    /// that have at least 2^k − 1 others between them and the step.
    /// </summary>
    public double[] SharesByShell() =>
        [.. Enumerable.Range(0, 31).Select(k => 1 / Ratio(Math.Max(1, BlockPerDistance * ((1 << k) - 1))))];

    /// <summary>Fits the contrasts that lie inside the drafts' pieces, at every octave of block lengths.</summary>
    public static Waves Fit(IReadOnlyList<Draft> drafts)
    {
        var contrasts = new BlockContrasts();
        foreach (var draft in drafts)
        {
            contrasts.Add(draft);
        }

        return Fit(contrasts);
    }

    public static Waves Fit(BlockContrasts contrasts)
    {
        var octaves = contrasts.ByOctave;

        // The last term takes up the steps that the drafts missed, whose contrasts grow as b².
        double[][] terms = [Term(_ => 1), Term(b => 1 - 1 / Math.Sqrt(b)), Term(b => b - 1), Term(b => b * b - 1)];
        double[] sizes = [1, 0.1, 0.02, 1e-4];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            // One size at a time, so that none goes below zero. The first keeps the fitted variances positive.
            for (var t = 0; t < terms.Length; t++)
            {
                sizes[t] = Math.Max(t == 0 ? 0.1 : 0, sizes[t] + ScoringStep(octaves, terms, sizes, t));
            }
        }

        var white = Math.Max(LeastWhite, sizes[0]);
        return new Waves(white, sizes[1] / white, sizes[2] / white);
    }

    private static double[] Term(Func<double, double> ofBlock) =>
        [.. Enumerable.Range(0, Octaves).Select(k => ofBlock(1 << k))];

    // Fisher's scoring for means of squared normals.
    private static double ScoringStep((double Mean, double Count)[] octaves, double[][] terms, double[] sizes, int term)
    {
        double score = 0, information = 1e-12;
        for (var k = 0; k < Octaves; k++)
        {
            double fitted = 0;
            for (var t = 0; t < terms.Length; t++)
            {
                fitted += sizes[t] * terms[t][k];
            }

            var weight = octaves[k].Count * terms[term][k] / (fitted * fitted);
            score += weight * (octaves[k].Mean - fitted);
            information += weight * terms[term][k];
        }

        return score / information;
    }
}
