using ClusterSegmentation.Formats;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>Pairs a sample's bins with those of its normal or its panel, which must be the same.</summary>
internal static class BinMatch
{
    /// <summary>Contigs, and bins that have no value in the other, may be this share of a sample's.</summary>
    private const double MostUnmatched = 0.1;

    /// <summary>Even bins match in any build, but then this many chromosomes are longer than the other's.</summary>
    private const int LongerChromosomes = 3;

    /// <summary>For each bin, its place in <paramref name="other"/>, or -1.</summary>
    /// <param name="bins">The sample's.</param>
    /// <param name="other">Those of the normal or the panel.</param>
    /// <param name="whose">Names the other, as in "the panel".</param>
    /// <exception cref="ProfileException">They are of another kit or build.</exception>
    public static int[] Require(Bins bins, Bins other, string whose)
    {
        const string Remedy = "They seem to be of another kit, bin size or genome build. Count both in the same bins.";
        var rows = bins.FindIn(other);
        var unmatched = rows.AsSpan().Count(-1);
        if (unmatched > MostUnmatched * bins.Count)
        {
            var bin = rows.AsSpan().IndexOf(-1);
            var chromosome = bins.Stretches.First(stretch => bin < stretch.End).Chromosome;
            throw new ProfileException(
                $"Its bins do not match those of {whose}: {unmatched:N0} of {bins.Count:N0} are not there, such as "
                + $"{MessageText.Plain(chromosome)}:{bins.Starts[bin]}-{bins.Ends[bin]}. {Remedy}");
        }

        List<(string Name, long Excess)> excesses =
        [
            .. from ours in bins.Stretches
               let theirs = other.Find(ours.Chromosome)
               where theirs is not null && bins.Width(ours.First) > 1
               select (ours.Chromosome, bins.Ends[ours.End - 1] - other.Ends[theirs.End - 1]),
        ];
        var longer = excesses.FindAll(chromosome => chromosome.Excess > 1);
        var differs = longer.Count >= LongerChromosomes && excesses.Count(c => c.Excess < -1) >= LongerChromosomes;
        return differs
            ? throw new ProfileException(
                $"Its bins do not match those of {whose}: chromosomes {MessageText.List(longer.Select(c => c.Name))} "
                + $"are longer here, and others are shorter. {Remedy}")
            : rows;
    }
}
