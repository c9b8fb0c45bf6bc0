using Parquet.Meta;

namespace ClusterSegmentation.Formats.Bytes;

/// <summary>A Parquet file as its footer and the places of its column chunks. No page is decoded.</summary>
internal sealed class ParquetFile
{
    /// <summary>Where each chunk begins, in order, and then where the footer does.</summary>
    private readonly long[] edges;

    /// <exception cref="InvalidDataException">The footer cannot be read.</exception>
    public ParquetFile(Blob bytes)
        : this(bytes, Thrift.ReadFooter(bytes))
    {
    }

    public ParquetFile(Blob bytes, FileMetaData footer)
    {
        Bytes = bytes;
        Footer = footer;
        var chunks = Footer.RowGroups.SelectMany(group => group.Columns).Where(chunk => chunk.MetaData is not null);
        var end = Thrift.FooterStart(bytes);
        edges = [.. chunks.Select(StartOf).Where(start => start < end).Append(end).Distinct()];
        Array.Sort(edges);
    }

    public Blob Bytes { get; }

    public FileMetaData Footer { get; }

    /// <summary>Some writers put 0 for a page that a chunk lacks.</summary>
    public static long StartOf(ColumnChunk chunk)
    {
        var data = chunk.MetaData!;
        var dictionary = data.DictionaryPageOffset ?? 0;
        return dictionary > 0 && (dictionary < data.DataPageOffset || data.DataPageOffset == 0)
            ? dictionary
            : data.DataPageOffset;
    }

    /// <summary>A chunk reaches to the next one, since some writers state its size wrongly.</summary>
    public long EndOf(ColumnChunk chunk)
    {
        var index = Array.BinarySearch(edges, StartOf(chunk));
        return index >= 0 && index + 1 < edges.Length && edges[index] >= 0
            ? edges[index + 1]
            : throw new InvalidDataException("a column lies outside the file");
    }

    public string? Property(string key) => Footer.KeyValueMetadata?.Find(pair => pair.Key == key)?.Value;

    /// <summary>Whether the row groups of one file could stand in the other.</summary>
    public bool HasSchemaOf(ParquetFile other)
    {
        static object Shape(SchemaElement column) =>
            (column.Name, column.Type, column.RepetitionType, column.ConvertedType, column.NumChildren);

        return Footer.Schema.Select(Shape).SequenceEqual(other.Footer.Schema.Select(Shape));
    }
}
