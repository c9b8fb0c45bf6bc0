using System.Collections.Concurrent;
using System.IO.Compression;
using ClusterSegmentation.Formats.Bytes;
using Parquet;
using Parquet.Schema;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>Encodes rows of one table as a Parquet file in memory.</summary>
internal sealed class TableEncoder : IDisposable
{
    /// <summary>Small enough that one sample is cheap to read, large enough to compress well.</summary>
    private const int RowGroupRows = 32_768;

    /// <summary>The coordinator checks and splices every row group, so a long sample has few.</summary>
    private const int RowsOfOneSample = 262_144;

    private static readonly ConcurrentDictionary<TableSchema, ParquetFile> EmptyFiles = [];

    private readonly MemoryStream stream = new();
    private readonly ParquetWriter writer;
    private readonly TableRows rows;

    public TableEncoder(TableSchema table)
    {
        // No byte-stream-split for the doubles: Spark's vectorised reader does not take it.
        var options = new ParquetOptions
        {
            CompressionMethod = CompressionMethod.Zstd,
            CompressionLevel = CompressionLevel.Optimal,
        };
        options.ColumnEncodingHints["sample"] = EncodingHint.Dictionary;
        options.ColumnEncodingHints["chromosome"] = EncodingHint.Dictionary;
        if (table == ResultTables.Posteriors || table == ResultTables.ChangePointPosteriors)
        {
            foreach (var name in (string[])["part", "index", "start", "end", "position"])
            {
                options.ColumnEncodingHints[name] = EncodingHint.DeltaBinaryPacked;
            }
        }

        Table = table;
        rows = new TableRows(table);
        writer = ParquetWriter.CreateAsync(table.Parquet, stream, options).Finish();
    }

    public TableSchema Table { get; }

    /// <summary>A file of a table with no rows, which shows its schema as it is stored.</summary>
    public static ParquetFile Empty(TableSchema table) =>
        EmptyFiles.GetOrAdd(table, _ => new ParquetFile(new TableEncoder(table).Finish()));

    /// <summary>The size of a row before any encoding, with text counted as a number. Keys are not counted.</summary>
    public static int RowBytes(TableSchema table) => table.Columns.Sum(CellBytes);

    /// <summary>The rows to which this profile's are to be added.</summary>
    /// <remarks>Row groups end between profiles, and between samples where those are short.</remarks>
    public TableRows For(ProfileKey key)
    {
        if (rows.LastKey is { } last)
        {
            var isFull = rows.Count >= (last.Sample == key.Sample ? RowsOfOneSample : RowGroupRows);
            if (isFull || SortsDifferently(last.Sample, key.Sample)
                || SortsDifferently(last.Chromosome, key.Chromosome))
            {
                EndGroup();
            }
        }

        return rows;
    }

    public void Add(ProfileRecord profile) => For(profile.Key).Add(profile.Key, profile);

    public void Add(SampleRecord sample)
    {
        var key = ProfileKey.OfSample(sample.Name);
        For(key).Add(key, sample);
    }

    public Blob Finish()
    {
        EndGroup();
        writer.DisposeAsync().Finish();
        return Blob.Of(stream.GetBuffer().AsMemory(0, (int)stream.Length));
    }

    public void Dispose() => stream.Dispose();

    private static int CellBytes(DataField column) => column.ClrType == typeof(int) ? sizeof(int) : sizeof(long);

    /// <summary>
    /// Parquet.Net finds a group's least and greatest name in UTF-16 order, and readers skip groups in UTF-8 order.
    /// The two differ only at surrogates, so a name that has one shares no group with another.
    /// </summary>
    private static bool SortsDifferently(string one, string other) =>
        one != other && (one.Any(char.IsSurrogate) || other.Any(char.IsSurrogate));

    private void EndGroup()
    {
        if (rows.Count > 0)
        {
            // Disposing of an unfinished group throws, which would hide the cause.
            var group = writer.CreateRowGroup();
            rows.Write(group);
            group.Dispose();
            rows.Clear();
        }
    }
}
