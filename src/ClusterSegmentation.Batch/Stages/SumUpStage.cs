using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Results;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Batch.Stages;

/// <summary>
/// Describes whole samples from their stored rows, so that it does not matter when each was computed.
/// </summary>
internal static class SumUpStage
{
    /// <param name="samples">What was prepared.</param>
    /// <param name="files">Files of <c>profiles</c> and <c>segments</c> in turn. A profile may be in several.</param>
    public static IEnumerable<SampleRecord> Run(IList<PreparedSample> samples, IReadOnlyList<Blob> files)
    {
        var wanted = samples.Select(sample => sample.Name).ToHashSet();
        var profiles = new Dictionary<ProfileKey, ProfileRow>();
        var segments = new Dictionary<ProfileKey, SegmentRow[]>();
        foreach (var pair in files.Chunk(2))
        {
            foreach (var rows in Read(ResultTables.Profiles, pair[0], wanted))
            {
                profiles[rows.Key] = ProfileRow.From(rows, file: "");
            }

            foreach (var rows in Read(ResultTables.Segments, pair[1], wanted))
            {
                segments[rows.Key] = SegmentRow.From(rows);
            }
        }

        var bySample = profiles.Values.ToLookup(
            row => row.Key.Sample, row => (row, segments.GetValueOrDefault(row.Key, [])));
        return samples.Select(sample => Describe(sample, [.. bySample[sample.Name]]));
    }

    private static SampleRecord Describe(PreparedSample sample, (ProfileRow, SegmentRow[])[] profiles)
    {
        var model = LoadedSample.ModelOf(sample);
        var summary = SampleSummary.Of(sample.Name, profiles);
        return summary with
        {
            NoiseSd = model?.NoiseSd,
            WaveSd = model?.WaveSd,
            Correction = CorrectionRecord.FromJson(sample.Correction),
            Warnings = [.. summary.Warnings, .. sample.Warnings],
        };
    }

    private static IEnumerable<StoredRows> Read(TableSchema table, Blob content, HashSet<string> samples)
    {
        using var file = new TableFile(table.Name, table, content);
        foreach (var rows in file.Scan().Where(rows => samples.Contains(rows.Key.Sample)))
        {
            yield return rows;
        }
    }
}
