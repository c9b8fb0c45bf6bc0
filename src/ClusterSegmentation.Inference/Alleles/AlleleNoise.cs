namespace ClusterSegmentation.Inference.Alleles;

/// <summary>How the fractions of a sample's heterozygous SNPs scatter where the alleles are balanced.</summary>
/// <param name="Centre">Their mean, which reference bias or an array's dyes move from a half.</param>
/// <param name="NormalSlope">How much of a SNP's own offset in the normal recurs in the sample.</param>
/// <param name="Overdispersion">ρ: a fraction of n reads has the variance (1/n + ρ(1 − 1/n)) / 4.</param>
/// <param name="OutlierShare">The share of SNPs that say nothing of their segment, such as miscalled ones.</param>
/// <param name="Doubt">The sd of a segment's own variance, as a share of the sample's.</param>
/// <param name="TypicalReads">The median of the SNPs' reads; infinite without counts.</param>
internal sealed record AlleleNoise(
    double Centre, double NormalSlope, double Overdispersion, double OutlierShare, double Doubt, double TypicalReads)
{
    private const int Block = 100;
    private const int LeastBlock = 8;
    private const int Rounds = 6;

    // Where learning starts: an array's sd of 0.05. Exact fractions get an sd of 0.001.
    private const double FirstOverdispersion = 0.01;
    private const double LeastOverdispersion = 4e-6;

    // Regions of a genome differ in their noise, however well the sample's is known.
    private const double RegionalDoubt = 0.1;

    private const double MostBias = 0.25;
    private const double OutlierFrom = 3.5;
    private const double LeastOutlierShare = 0.002;

    // The median distance from a half, over the sd around it, is 1.2 for one band and above this for two.
    private const double TwoBands = 1.8;

    // Bands that lie farther out are squeezed against 0 and 1.
    private const double Squeezed = 0.35;

    /// <summary>The sd of a SNP of typical depth.</summary>
    public double TypicalSd => Sd(TypicalReads);

    /// <summary>
    /// Imbalance only adds scatter. So the noise is that of the quietest blocks of SNPs, with all that lie within
    /// chance of them. A block with two clear bands counts by the scatter around those.
    /// </summary>
    public static AlleleNoise Learn(IReadOnlyList<Snp[]> profiles)
    {
        Snp[] all = [.. profiles.SelectMany(snps => snps)];
        List<Snp[]> blocks = [.. profiles.Where(snps => snps.Length >= LeastBlock).SelectMany(Blocks)];
        blocks = blocks.Count > 0 ? blocks : [all];
        var reads = all.Select(snp => snp.Sample.Reads).Order().ElementAt(all.Length / 2);
        var noise = new AlleleNoise(0.5, 0, FirstOverdispersion, 0, 0, reads).Centred(blocks);
        List<Scatter> quiet = [];
        for (var round = 0; round < Rounds; round++)
        {
            quiet = Quietest(blocks.ConvertAll(noise.ScatterOf));
            var snps = quiet.SelectMany(block => block.Snps);
            var excess = quiet.Sum(block => block.Snps.Length * (block.Variance - 1));
            var slope = snps.Sum(snp => (1 - 1 / snp.Sample.Reads) * noise.EffectiveReads(snp.Sample.Reads));
            var before = noise.Overdispersion;
            noise = noise with { Overdispersion = Math.Clamp(before + excess / slope, LeastOverdispersion, 1) };
            if (Math.Abs(noise.Overdispersion - before) < 0.01 * (before + 1 / reads))
            {
                break;
            }
        }

        double count = quiet.Sum(block => block.Snps.Length);
        return noise with
        {
            OutlierShare = Math.Max(LeastOutlierShare, quiet.Sum(block => block.Outliers) / count),
            Doubt = Math.Sqrt(RegionalDoubt * RegionalDoubt + 2 / count),
        };
    }

    /// <summary>The variance of a fraction at an imbalance, over that at balance: binomial, with a floor.</summary>
    public static double Narrowing(double imbalance) => Math.Max(0.25, 1 - 4 * imbalance * imbalance);

    /// <summary>The independent reads that so many are worth.</summary>
    public double EffectiveReads(double reads) => 1 / (1 / reads + Overdispersion * (1 - 1 / reads));

    public double Sd(double reads) => 0.5 / Math.Sqrt(EffectiveReads(reads));

    /// <summary>The SNP's fraction without the bias, which multiplies the odds of the B allele.</summary>
    public double Unbiased(Snp snp)
    {
        var centre = Math.Clamp(Centre + NormalSlope * NormalOffset(snp), 0.5 - MostBias, 0.5 + MostBias);
        var inside = Math.Clamp(snp.Sample.Baf, 0, 1);
        return snp.Sample.Baf - inside + inside * (1 - centre) / (inside * (1 - centre) + (1 - inside) * centre);
    }

    // A probe or a mapping has the same offset in the normal. Few reads show it only in part, and the rest is chance.
    private static double NormalOffset(Snp snp) =>
        snp.Normal.IsMissing ? 0 : (snp.Normal.Baf - 0.5) / (1 + 1 / (FirstOverdispersion * snp.Normal.Reads));

    private static IEnumerable<Snp[]> Blocks(Snp[] snps)
    {
        var count = Math.Max(1, snps.Length / Block);
        int Edge(int block) => (int)((long)snps.Length * block / count);
        return Enumerable.Range(0, count).Select(block => snps[Edge(block)..Edge(block + 1)]);
    }

    // From the lowest tenth, it moves to the mean of the blocks within 2.5 standard errors, until that settles.
    private static List<Scatter> Quietest(List<Scatter> blocks)
    {
        blocks = blocks.FindAll(block => block.Imbalance < Squeezed) is { Count: > 0 } free ? free : blocks;
        List<Scatter> quiet = [blocks.OrderBy(block => block.Variance).ElementAt(blocks.Count / 10)];
        for (var round = 0; round < 2 * Rounds; round++)
        {
            double count = quiet.Sum(block => block.Snps.Length);
            var variance = quiet.Sum(block => block.Snps.Length * block.Variance) / count;
            bool IsNear(Scatter block) =>
                Math.Abs(Math.Log(block.Variance / variance)) <= 2.5 * Math.Sqrt(2.0 / block.Snps.Length + 2 / count);
            quiet = blocks.FindAll(IsNear) is { Count: > 0 } near ? near : quiet;
        }

        return quiet;
    }

    // A regression on the normal's offsets. Each block counts by its precision, so the balanced ones decide.
    private AlleleNoise Centred(List<Snp[]> blocks)
    {
        double total = 0, x = 0, y = 0, xx = 0, xy = 0;
        foreach (var block in blocks)
        {
            var weight = 1 / (1e-4 + block.Average(snp => Math.Pow(snp.Sample.Baf - 0.5, 2)));
            foreach (var snp in block)
            {
                double offset = NormalOffset(snp), baf = snp.Sample.Baf - 0.5;
                total += weight;
                x += weight * offset;
                y += weight * baf;
                xx += weight * offset * offset;
                xy += weight * offset * baf;
            }
        }

        // Priors of sd 0.3 on the slope and 0.03 on the centre steady a sample with few SNPs.
        var slope = Math.Clamp((xy - x * y / total) / (xx - x * x / total + 1 / (0.3 * 0.3)), 0, 2);
        var shift = (y - slope * x) / (total + 1 / (0.03 * 0.03));
        return this with { Centre = 0.5 + Math.Clamp(shift, -MostBias, MostBias), NormalSlope = slope };
    }

    private Scatter ScatterOf(Snp[] block)
    {
        var distances = Array.ConvertAll(block, snp => Math.Abs(Unbiased(snp) - 0.5));
        var sds = Array.ConvertAll(block, snp => Sd(snp.Sample.Reads));
        double[] Residuals(double band) => [.. distances.Zip(sds, (distance, sd) => Math.Abs(distance - band) / sd)];

        var band = Robust.Median(distances);
        band = band > TwoBands * Robust.Median(sds) * Robust.Sd(Residuals(band)) ? band : 0;
        var residuals = Residuals(band);
        var scatter = Robust.Sd(residuals);
        var outliers = residuals.Count(residual => residual > OutlierFrom * scatter);
        return new Scatter(block, band, scatter * scatter / Narrowing(band), outliers);
    }

    /// <summary>A block's variance over the model's, around its bands.</summary>
    private sealed record Scatter(Snp[] Snps, double Imbalance, double Variance, int Outliers);
}
