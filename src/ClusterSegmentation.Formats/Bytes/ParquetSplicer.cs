using Parquet.Meta;

namespace ClusterSegmentation.Formats.Bytes;

/// <summary>
/// Makes a Parquet file from row groups of others that have one schema. Pages hold no offsets, so they stay as they
/// are, and only the footer is new.
/// </summary>
/// <param name="template">Has the schema.</param>
internal sealed class ParquetSplicer(FileMetaData template)
{
    private readonly List<(Blob File, long Start, long End)> ranges = [];
    private readonly List<RowGroup> groups = [];
    private long length = Thrift.Magic.Length;

    /// <summary>Adds a row group, with all its columns or only the wanted ones.</summary>
    public void Add(ParquetFile file, RowGroup group, Func<ColumnChunk, bool>? wanted = null)
    {
        var copy = new RowGroup { NumRows = group.NumRows, TotalByteSize = group.TotalByteSize };
        foreach (var chunk in
            group.Columns.Where(chunk => chunk.MetaData is not null && (wanted?.Invoke(chunk) ?? true)))
        {
            var start = ParquetFile.StartOf(chunk);
            copy.Columns.Add(Moved(chunk, length - start));
            if (group.NumRows > 0)
            {
                Append(file.Bytes, start, file.EndOf(chunk));
            }
        }

        groups.Add(copy);
    }

    public Blob Build(IEnumerable<KeyValuePair<string, string>> properties)
    {
        var footer = new FileMetaData
        {
            Version = template.Version,
            Schema = template.Schema,
            CreatedBy = template.CreatedBy,
            ColumnOrders = template.ColumnOrders,
            RowGroups = groups,
            NumRows = groups.Sum(group => group.NumRows),
            KeyValueMetadata = [.. properties.Select(pair => new KeyValue { Key = pair.Key, Value = pair.Value })],
        };
        var pages = ranges.Select(range => range.File.Slice(range.Start, range.End - range.Start));
        return Blob.Join([Blob.Of(Thrift.Magic.ToArray()), .. pages, Thrift.WriteFooter(footer)]);
    }

    /// <summary>Indexes and Bloom filters lie outside the chunk, and are left behind.</summary>
    private static ColumnChunk Moved(ColumnChunk chunk, long by)
    {
        var data = chunk.MetaData!;
        return new ColumnChunk
        {
            FilePath = chunk.FilePath,
            FileOffset = ParquetFile.StartOf(chunk) + by,
            CryptoMetadata = chunk.CryptoMetadata,
            MetaData = new ColumnMetaData
            {
                Type = data.Type,
                Encodings = data.Encodings,
                PathInSchema = data.PathInSchema,
                Codec = data.Codec,
                NumValues = data.NumValues,
                TotalUncompressedSize = data.TotalUncompressedSize,
                TotalCompressedSize = data.TotalCompressedSize,
                Statistics = data.Statistics,
                DataPageOffset = Math.Max(data.DataPageOffset, ParquetFile.StartOf(chunk)) + by,
                DictionaryPageOffset = data.DictionaryPageOffset > 0 ? data.DictionaryPageOffset + by : null,
            },
        };
    }

    private void Append(Blob file, long start, long end)
    {
        length += end - start;
        if (ranges is [.., var last] && last.File == file && last.End == start)
        {
            ranges[^1] = last with { End = end };
        }
        else
        {
            ranges.Add((file, start, end));
        }
    }
}
