using ClusterSegmentation.Formats.Bytes;
using Parquet;
using Parquet.Meta;

namespace ClusterSegmentation.Formats.Shards;

/// <summary>A Parquet file, as its top-level columns.</summary>
internal sealed class ParquetTable
{
    /// <summary>
    /// A row group is decoded whole, at some 70 bytes a row. Spark's are the largest in common use, at tens of
    /// millions of rows.
    /// </summary>
    public const int MaxGroupRows = 100_000_000;

    private readonly ParquetReader reader;

    private ParquetTable(InputBytes input, ParquetReader reader, int firstGroup)
    {
        this.reader = reader;
        var schema = Footer.Schema;
        var columns = new List<ParquetColumn>();
        for (var index = 1; index < schema.Count;)
        {
            columns.Add(new ParquetColumn(input, reader, schema[index], firstGroup));
            for (var pending = 1; pending > 0; index++)
            {
                pending += (schema[index].NumChildren ?? 0) - 1;
            }
        }

        Columns = columns;
        if (Footer.RowGroups.Find(group => group.NumRows is < 0 or > MaxGroupRows) is { } large)
        {
            throw new UserErrorException(
                $"{input.Path}: a row group has {MessageText.Count(large.NumRows, "row")}, and the limit is "
                + $"{MessageText.Count(MaxGroupRows, "row")}. Write the file again with smaller row groups.");
        }
    }

    public IReadOnlyList<ParquetColumn> Columns { get; }

    public FileMetaData Footer => reader.Metadata!;

    public int RowGroupCount => reader.RowGroupCount;

    /// <param name="input">The file, or an excerpt.</param>
    /// <param name="firstGroup">How many row groups of the file come before the excerpt.</param>
    public static ParquetTable Open(InputBytes input, int firstGroup = 0)
    {
        try
        {
            var reader = ParquetReader.CreateAsync(new StrictStream(input.Bytes.OpenRead())).Finish();
            return new ParquetTable(input, reader, firstGroup);
        }
        catch (Exception e) when (e is UnauthorizedAccessException or FileNotFoundException)
        {
            throw new UserErrorException(
                $"{input.Path}: cannot be opened ({e.Message}). Check the path and its permissions.", e);
        }
        catch (Exception e) when (e is not UserErrorException)
        {
            throw new UserErrorException(
                $"{input.Path}: this Parquet file is truncated, damaged or encrypted: its footer cannot be read. "
                + "Copy or write it again.",
                e);
        }
    }

    public int RowCount(int group) => (int)reader.RowGroups[group].RowCount;

    public string? Property(string key) => Footer.KeyValueMetadata?.Find(pair => pair.Key == key)?.Value;
}
