using ClusterSegmentation.Formats.Bytes;
using Parquet.Meta;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>
/// Cuts a shard into excerpts without decoding it. An excerpt is a Parquet file of some row groups, with only the
/// columns that are read.
/// </summary>
internal sealed class ShardIndex
{
    private readonly ParquetFile file;
    private readonly HashSet<string> columns;

    /// <exception cref="UserErrorException">The footer is damaged, or the columns are not those of a shard.</exception>
    public ShardIndex(InputBytes shard, InputOptions options)
    {
        var table = ParquetTable.Open(shard);
        var layout = new ShardLayout(table, shard.Path, options);
        ParquetColumn?[] read =
        [
            layout.Sample, layout.Chromosome, layout.Start, layout.End, layout.Value, layout.Weight, layout.BinClass,
            .. layout.Extras.Values,
        ];
        columns = [.. read.OfType<ParquetColumn>().Select(column => column.Name)];
        try
        {
            file = new ParquetFile(shard.Bytes, table.Footer);
            foreach (var group in file.Footer.RowGroups.Where(group => group.NumRows > 0))
            {
                group.Columns.FindAll(IsRead).ForEach(chunk => file.EndOf(chunk));
            }
        }
        catch (InvalidDataException e)
        {
            throw new UserErrorException(
                $"{shard.Path}: this Parquet file is damaged: {e.Message}. Copy or write it again.", e);
        }
    }

    public int GroupCount => file.Footer.RowGroups.Count;

    public long RowsIn(int group) => file.Footer.RowGroups[group].NumRows;

    /// <summary>
    /// The row groups from <paramref name="first"/> up to, but not including, <paramref name="end"/>.
    /// </summary>
    public Blob Excerpt(int first, int end)
    {
        var splicer = new ParquetSplicer(file.Footer);
        for (var group = first; group < end; group++)
        {
            splicer.Add(file, file.Footer.RowGroups[group], IsRead);
        }

        var ours = ShardProperties.Keys.Where(key => file.Property(key) is not null);
        return splicer.Build(ours.ToDictionary(key => key, key => file.Property(key)!));
    }

    private bool IsRead(ColumnChunk chunk) => chunk.MetaData?.PathInSchema is [var column] && columns.Contains(column);
}
