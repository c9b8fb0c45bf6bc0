using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>
/// What was assumed about values whose scale no file stated. The notes of a shard and of a run keep each assumption as
/// a phrase with a fixed ending, by which it is found again.
/// </summary>
internal static class ScaleAssumptions
{
    public const string BareLog = $"log2 values, though 'log ratio' names no base{ByColumns}";

    /// <summary>Ends an assumption that the run can overrule.</summary>
    public const string ByScale = " (--scale overrules that)";

    /// <summary>Ends one that must be overruled as the file is read.</summary>
    public const string ByColumns = " (--columns log2=NAME or log10=NAME overrules that)";

    /// <summary>One sentence for each assumption, with the files that it was made for.</summary>
    /// <param name="inputs">The files, with their notes.</param>
    /// <param name="isScaleGiven">Whether the run has <c>--scale</c>.</param>
    public static IEnumerable<string> Of(IEnumerable<InputRecord> inputs, bool isScaleGiven) =>
        from input in inputs
        from phrase in input.Notes.SelectMany(note => note.Split("; "))
        where phrase.EndsWith(ByColumns, StringComparison.Ordinal)
            || (!isScaleGiven && phrase.EndsWith(ByScale, StringComparison.Ordinal))
        group Path.GetFileName(input.Path) by (Phrase: phrase, input.Inherited) into files
        select $"The scale of {MessageText.List(files)} was assumed: {files.Key.Phrase}."
            + (files.Key.Inherited ? " Results that an earlier release stored keep the scale that it assumed." : "");

    /// <summary>The sentence for samples whose values were modelled as given.</summary>
    public static string OfUnknown(IEnumerable<string> samples) =>
        $"The scale of {MessageText.List(samples)} is not stated, so the values are assumed to be log2 ratios. "
        + "Run with --scale log2 or --scale linear to say what they are.";
}
