using System.Text.RegularExpressions;
using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>How far along its tool's steps a column is. The earliest here is preferred.</summary>
internal enum Treatment
{
    Corrected,
    Plain,
    Raw,

    /// <summary>It is the matched normal's.</summary>
    Normal,
}

/// <summary>What the words of a column's name, such as <c>tumorGCRatio</c> or <c>S1_depth</c>, say it holds.</summary>
/// <param name="Stem">The words that are not about the quantity, and so may name a sample.</param>
/// <param name="Measure">Null for a statistic, such as a z-score or an error, which is not to be segmented.</param>
/// <param name="Treatment">Whether it is corrected.</param>
/// <param name="Words">Equal for columns that hold the same quantity.</param>
internal sealed partial record Quantity(string Stem, Measure? Measure, Treatment Treatment, string Words)
{
    private static readonly Dictionary<string, Measure> Measures = ColumnNames.Table(
        (Shards.Measure.Log2, "log2 log logr lrr l2r logratio"),
        (Shards.Measure.Log10, "log10"),
        (Shards.Measure.Ratio, "ratio ratios"),
        (Shards.Measure.Count, "count counts reads readcount readcounts hits observed"),
        (Shards.Measure.Depth, "depth coverage cov rpkm cpm"),
        (Shards.Measure.CopyNumber, "copy copies copynumber cn"),
        (Shards.Measure.Signal, "signal intensity score"));

    private static readonly Dictionary<string, Treatment> Treatments = ColumnNames.Table(
        (Treatment.Corrected, "corrected adjusted normalized normalised denoised"),
        (Treatment.Raw, "raw uncorrected unadjusted"),
        (Treatment.Normal, "normal reference n"),
        (Treatment.Plain, "tumor tumour t tn gc map read mean median avg average number num total linear fold change "
            + "fc value bin sample"));

    private static readonly HashSet<string> Statistics = ColumnNames.Words(
        "zscore pvalue pval qvalue error stdev variance improper pairs fraction frac percent content mappability mapq "
        + "quality baf allele allelic state call status flag segment segmented smooth smoothed expected positions");

    /// <summary>Alone, these could as well be the names of samples.</summary>
    private static readonly HashSet<string> ShortStatistics = ColumnNames.Words("z p q sd se std ref alt seg pct");

    /// <summary>Whether the name says logarithm, but not to which base.</summary>
    public bool IsBareLog => Measure == Shards.Measure.Log2
        && Words.Split(' ').All(word => word is not ("log2" or "logr" or "lrr" or "l2r"));

    /// <summary>Null for a name that says nothing of what was measured, as a sample's does.</summary>
    public static Quantity? Of(string name)
    {
        List<string> words = [.. Word().Matches(name).Select(word => ColumnNames.Normalise(word.Value))];
        if (words.TrueForAll(IsKnown))
        {
            return Of([], words);
        }

        // A sample's name may begin like a quantity, as CN_12 does, so only an unmistakable one may come first.
        var trailing = words.FindLastIndex(word => !IsKnown(word)) + 1;
        var leading = words.FindIndex(word => !IsKnown(word));
        var mayLead = words[0] is "log2" or "log10" or "logr" or "depth" or "ratio" or "count" or "reads" or "baf";
        return Of(words[..trailing], words[trailing..]) ?? (mayLead ? Of(words[leading..], words[..leading]) : null);
    }

    private static Quantity? Of(List<string> stem, List<string> words)
    {
        var measures = words.Where(Measures.ContainsKey).ToList();
        var statistics = words.FindAll(word => Statistics.Contains(word)
            || (ShortStatistics.Contains(word) && (measures.Count > 0 || words.Contains("value"))));
        var treatments = words.Select(word => Treatments.GetValueOrDefault(word, Treatment.Plain)).ToList();
        var treatment = treatments.Where(each => each != Treatment.Plain).DefaultIfEmpty(Treatment.Plain).Max();

        // A column that is only called corrected holds some kind of coverage.
        var isBare = stem.Count == 0 && treatment is Treatment.Corrected or Treatment.Raw;
        if (measures.Count + statistics.Count == 0 && !isBare)
        {
            return null;
        }

        Measure? measure = statistics.Count > 0
            ? null
            : measures.Select(word => Measures[word]).DefaultIfEmpty(Shards.Measure.Depth).Min();
        var step = treatment == Treatment.Normal ? Treatment.Plain : treatment;
        return new(string.Concat(stem), measure, treatment, string.Join(' ', [.. measures, .. statistics, $"{step}"]));
    }

    private static bool IsKnown(string word) => Measures.ContainsKey(word) || Treatments.ContainsKey(word)
        || Statistics.Contains(word) || ShortStatistics.Contains(word);

    [GeneratedRegex(@"(?i:log(?:2|10|[ ._]?r(?![a-z]))|l2r)|\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|[0-9]+")]
    private static partial Regex Word();
}
