using MathNet.Numerics.Statistics;

namespace ClusterSegmentation.Inference.Alleles;

/// <summary>Picks the SNPs that are heterozygous in the germline, since only those can show imbalance.</summary>
/// <param name="Counted">Whether the sample is read from counts. SNPs that lack them are then left out.</param>
/// <param name="FromNormal">Whether its normal tells the genotypes. If not, the rest applies.</param>
/// <param name="LeastMinor">The fraction of the rarer allele from which a SNP is taken to be heterozygous.</param>
/// <param name="Rate">The share of SNPs that are.</param>
/// <param name="LongRun">The heterozygous SNPs that a run must lack to be taken for LOH.</param>
/// <param name="HomozygousMean">The mean fraction of the rarer allele at the other SNPs.</param>
/// <param name="HomozygousSd">Its standard deviation.</param>
internal sealed record Genotyper(
    bool Counted,
    bool FromNormal,
    double LeastMinor = 0,
    double Rate = 1,
    double LongRun = 0,
    double HomozygousMean = 0,
    double HomozygousSd = 0)
{
    // Errors rarely give a homozygous site so many reads of the other allele.
    private const int LeastMinorReads = 3;

    // The least fractions of the rarer allele in a normal: from counts, and from an array, whose homozygous
    // clusters can be wide.
    private const double LeastInCountedNormal = 0.25;
    private const double LeastInNormal = 0.35;

    // A normal's counts must also lie within so many sd of a half, under a generous overdispersion.
    private const double NormalReach = 3;
    private const double NormalOverdispersion = 0.01;

    // Without a normal, the threshold lies 4 sd above the homozygous cluster, which is six times the distance from
    // its lower quartile to its median. The upper quartile may be among SNPs under LOH.
    private const double Cluster = 0.25;
    private const double QuartileSteps = 6;
    private const double LowestThreshold = 0.1;
    private const double HighestThreshold = 0.3;

    // That of the homozygous cluster, which may be exact zeros.
    private const double LeastSd = 0.002;

    // No germline is this heterozygous over a block of SNPs, unless only its heterozygous SNPs were listed.
    private const int Block = 100;
    private const double Preselected = 0.9;

    private const int RateBlock = 500;

    // Inherited runs of homozygosity are mostly under a thousandth of the genome, which is 3 Mb.
    private const double LongRunShare = 0.001;
    private const double LeastLongRun = 100;

    // In a run of homozygosity, errors leave this share of the usual rate.
    private const double StrayShare = 0.05;

    /// <summary>Whether the genotypes rest on the sample's own fractions.</summary>
    public bool Infers => LeastMinor > 0;

    /// <summary>Whether the homozygous SNPs scatter so widely that the others cannot be told from them.</summary>
    public bool IsBlind => LeastMinor > HighestThreshold;

    public static Genotyper Learn(IReadOnlyList<List<Snp>> profiles)
    {
        var all = profiles.SelectMany(snps => snps);
        var count = profiles.Sum(snps => snps.Count);
        var counted = 2 * all.Count(snp => snp.Sample.IsCounted) > count;
        var genotyper = new Genotyper(counted, 2 * all.Count(snp => !snp.Normal.IsMissing) > count);
        if (genotyper.FromNormal || count == 0 || ListsOnlyHeterozygous(all))
        {
            return genotyper;
        }

        double[] cluster = [.. all.Select(snp => snp.Sample.Minor).Where(minor => minor < Cluster).Order(), Cluster];
        double median = cluster[cluster.Length / 2], quartile = cluster[cluster.Length / 4];
        var threshold = counted ? 0 : median + QuartileSteps * (median - quartile);
        genotyper = genotyper with { LeastMinor = Math.Max(threshold, LowestThreshold) };
        return genotyper.WithRates(all);
    }

    /// <summary>The SNPs that are read as the sample is: from counts, or as fractions.</summary>
    public List<Snp> Usable(List<Snp> snps) =>
        Counted ? snps.FindAll(snp => snp.Sample.IsCounted) : snps.ConvertAll(AsFraction);

    /// <summary>The heterozygous SNPs and, without a normal, stand-ins for those that LOH has hidden.</summary>
    public Snp[] Pick(List<Snp> snps)
    {
        snps = Usable(snps);
        bool[] picked = [.. snps.Select(IsHeterozygous)];
        foreach (var (start, end) in Rate is > 0 and < 1 ? HomozygousRuns(picked) : [])
        {
            // As many as usual, and of each group the one that looks most heterozygous.
            var group = (int)Math.Ceiling(1 / Rate);
            for (var from = start; from < end; from += group)
            {
                var members = Enumerable.Range(from, Math.Min(group, end - from));
                picked[members.MaxBy(i => snps[i].Sample.Minor)] = true;
            }
        }

        return [.. snps.Where((_, i) => picked[i])];
    }

    private static Snp AsFraction(Snp snp) => snp with { Sample = snp.Sample with { Reads = double.PositiveInfinity } };

    private static bool ListsOnlyHeterozygous(IEnumerable<Snp> snps)
    {
        double[] rates =
        [
            .. snps.Chunk(Block).Select(block => block.Average(snp => snp.Sample.Minor > Cluster ? 1.0 : 0)).Order(),
        ];
        return rates[9 * rates.Length / 10] >= Preselected;
    }

    // Where LOH pushes heterozygous SNPs below the threshold, they would spoil these. So blocks that have theirs well
    // above it are used, if there are any. Part of such a block may still hide some, which lowers its rate and raises
    // its cluster. So each is measured in the half of the blocks that look best by the other, which biases neither.
    private Genotyper WithRates(IEnumerable<Snp> snps)
    {
        IEnumerable<double> Minors(Snp[] block, bool heterozygous) =>
            block.Where(snp => IsHeterozygous(snp) == heterozygous).Select(snp => snp.Sample.Minor);
        var blocks = snps.Chunk(RateBlock).ToList();
        var clear = blocks.FindAll(block => Minors(block, heterozygous: true).Median() > LeastMinor + Cluster);
        clear = clear.Count > 0 ? clear : blocks.FindAll(block => block.Any(IsHeterozygous));
        Snp[] LowerHalf(Func<Snp[], double> key) =>
            [.. clear.OrderBy(key).Take((clear.Count + 1) / 2).SelectMany(block => block)];

        var tight = LowerHalf(block => Minors(block, heterozygous: false).DefaultIfEmpty().Average());
        var rich = LowerHalf(block => -block.Count(IsHeterozygous));
        double[] homozygous = [.. Minors(rich, heterozygous: false), 0];
        return this with
        {
            Rate = (double)tight.Count(IsHeterozygous) / (tight.Length + 1),
            LongRun = Math.Max(LeastLongRun, LongRunShare * snps.Count(IsHeterozygous)),
            HomozygousMean = homozygous.Average(),
            HomozygousSd = Math.Sqrt(homozygous.PopulationVariance() + LeastSd * LeastSd),
        };
    }

    private bool IsHeterozygous(Snp snp)
    {
        if (!FromNormal)
        {
            return !Infers || HasBothAlleles(snp.Sample, LeastMinor);
        }

        var normal = snp.Normal;
        var reach = NormalReach * Math.Sqrt(1 / normal.Reads + NormalOverdispersion) / 2;
        return HasBothAlleles(normal, normal.IsCounted ? Math.Max(LeastInCountedNormal, 0.5 - reach) : LeastInNormal);
    }

    private static bool HasBothAlleles(Reading reading, double leastMinor) =>
        reading.Minor >= leastMinor && reading.Minor * reading.Reads > LeastMinorReads - 0.5;

    // The stretches of highest log likelihood ratio, for a stray rate against the usual one.
    private List<(int Start, int End)> HomozygousRuns(bool[] heterozygous)
    {
        double gain = Math.Log((1 - StrayShare * Rate) / (1 - Rate)), loss = Math.Log(StrayShare);
        List<(int Start, int End)> runs = [];
        for (var start = 0; start < heterozygous.Length;)
        {
            double score = 0, best = 0;
            int end = start, next = start;

            // A run is over once it has lost what ten heterozygous SNPs cost.
            while (next < heterozygous.Length && score >= Math.Max(0, best + 10 * loss))
            {
                score += heterozygous[next++] ? loss : gain;
                (best, end) = score > best ? (score, next) : (best, end);
            }

            if (best >= gain * LongRun / Rate)
            {
                runs.Add((start, end));
            }

            start = next;
        }

        return runs;
    }
}
