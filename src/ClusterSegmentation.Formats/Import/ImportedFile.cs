using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Import;

/// <summary>What an import found, in words that do not repeat the file's name.</summary>
/// <param name="Description">The format, the samples, and how values and coordinates were read.</param>
/// <param name="Warnings">What the user should check.</param>
/// <param name="Rows">The points written, counting those with no value.</param>
internal sealed record ImportedFile(string Description, IReadOnlyList<string> Warnings, long Rows)
{
    public static ImportedFile Of(IPointSource source, PointSink sink, Interpretation read, InputOptions options, long rows)
    {
        var samples = Enumerable.Range(0, sink.Samples.Count).Select(number => sink.Samples[number]);
        var evidence = sink.Evidence;
        var (_, values) = evidence.Values.Decide(source.Format.Rule);
        var assumed = options.Coordinates is null && source.Format.Coordinates is null && !sink.Evidence.IntervalsShowBase;
        var coordinates = (read.Coordinates == CoordinateBase.ZeroBased ? "zero-based" : "one-based") + (assumed ? " (assumed; --coordinates overrules that)" : "");
        string[] parts =
        [
            source.Format.Name,
            $"{MessageText.Count(sink.Samples.Count, "sample")} ({MessageText.List(samples)}), {MessageText.Count(sink.Chromosomes.Count, "chromosome")}, {MessageText.Count(rows, "point")}",
            values, coordinates, .. RowDetails(sink, read), .. source.Details,
        ];
        var warnings = new[]
        {
            sink.Unplaced > 0 ? $"skipped {MessageText.Count(sink.Unplaced, "row")} with no chromosome" : null,
            sink.CommentedOut > 0 ? $"skipped {MessageText.Count(sink.CommentedOut, "row")} commented out with #" : null,
            sink.Evidence.PlacesRepeat ? "most positions appear more than once; if the file joins several samples, add a sample column" : null,
            read.Kind == ValueKind.Unknown && !options.IsAllelesOnly && evidence.Values.NeverNegative
                ? "no value is negative; if they are ratios or depths, run with --scale linear"
                : null,
            read.Kind is ValueKind.Count or ValueKind.Linear && evidence is
            { Runs: { IsTiled: true, Gaps: > 0 }, Values.HasZero: false }
                ? $"the rows leave {MessageText.Count(evidence.Runs.Gaps, "gap")} and no value is 0; if the tool left "
                    + "out depths of 0, deletions are missed, so use samtools depth -a or bedtools genomecov -bga"
                : null,
        };
        return new ImportedFile(string.Join("; ", parts), [.. warnings.OfType<string>(), .. source.Warnings], rows);
    }

    private static IEnumerable<string> RowDetails(PointSink sink, Interpretation read)
    {
        if (read.Runs is { } runs)
        {
            yield return $"long rows{(runs.OnlyZeros ? " of depth 0" : "")} cut into bins of "
                + MessageText.Count(runs.Width, "base");
        }

        if (sink.Evidence.Values.HasCodes && !read.Scale.KeepsCodes)
        {
            yield return "-999 and -9999 as missing";
        }
    }
}
