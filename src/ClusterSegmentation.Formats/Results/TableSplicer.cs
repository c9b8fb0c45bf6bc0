using ClusterSegmentation.Formats.Bytes;
using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Results;

/// <summary>
/// Makes one file of a result table from others. A row group is copied as it is, unless it loses rows or lacks the
/// latest columns.
/// </summary>
internal sealed class TableSplicer(TableSchema table)
{
    private readonly ParquetSplicer splicer = new(TableEncoder.Empty(table).Footer);

    /// <param name="file">A file of the table.</param>
    /// <param name="kept">The profiles or samples to keep, or null for all.</param>
    public void Add(ParquetFile file, IReadOnlySet<ProfileKey>? kept)
    {
        var isCurrent = file.HasSchemaOf(TableEncoder.Empty(table));
        using var decoded = isCurrent && kept is null ? null : new TableFile(table.Name, table, file.Bytes);
        foreach (var (number, group) in file.Footer.RowGroups.Index())
        {
            var runs = decoded?
                .Runs(number)
                .ConvertAll(run => (run.Key, run.Count, Kept: kept?.Contains(run.Key) ?? true));
            if (runs is null || (isCurrent && runs.TrueForAll(run => run.Kept)))
            {
                splicer.Add(file, group);
            }
            else if (runs.Exists(run => run.Kept))
            {
                using var encoder = new TableEncoder(table);
                encoder.For(runs[0].Key).AddStored(decoded!.Reader, number, runs);
                Add(new ParquetFile(encoder.Finish()), kept: null);
            }
        }
    }

    public Blob Build(IEnumerable<KeyValuePair<string, string>> properties) => splicer.Build(properties);
}
