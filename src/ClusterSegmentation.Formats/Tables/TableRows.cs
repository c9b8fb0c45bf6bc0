using ClusterSegmentation.Formats.Bytes;
using Parquet;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>Rows of one table in memory. Each profile's rows are contiguous, so its key is held once.</summary>
internal sealed class TableRows(TableSchema schema)
{
    private readonly ColumnBuffer[] columns = [.. schema.Columns.Select(ColumnBuffer.For)];
    private readonly List<(ProfileKey Key, int Rows)> profiles = [];

    public int Count { get; private set; }

    public ProfileKey? LastKey => profiles.Count > 0 ? profiles[^1].Key : null;

    public void Add<TRecord>(ProfileKey key, TRecord record)
    {
        ((TableSchema<TRecord>)schema).Fill(record, columns);
        EndProfile(key);
    }

    /// <summary>Appends one profile's rows from a spool file of the first release.</summary>
    public void AddFirstFormat(ProfileKey key, BinaryReader spooled)
    {
        foreach (var column in columns.AsSpan(0, schema.FirstReleased))
        {
            column.Load(spooled);
        }

        FillLaterColumns(from: schema.FirstReleased, columns[0].Count);
        EndProfile(key);
    }

    /// <summary>Appends the wanted rows of a stored row group, which may lack the latest columns.</summary>
    /// <param name="file">A file of this table.</param>
    /// <param name="rowGroup">The row group.</param>
    /// <param name="runs">All its rows, in order.</param>
    public void AddStored(ParquetReader file, int rowGroup, IEnumerable<(ProfileKey Key, int Rows, bool Wanted)> runs)
    {
        using var group = file.OpenRowGroupReader(rowGroup);
        var keep = new List<bool>();
        foreach (var (key, rows, wanted) in runs)
        {
            keep.AddRange(Enumerable.Repeat(wanted, rows));
            if (wanted)
            {
                profiles.Add((key, rows));
                Count += rows;
            }
        }

        var stored = file.Schema.DataFields[(schema.Parquet.DataFields.Length - columns.Length)..];
        for (var i = 0; i < stored.Length; i++)
        {
            columns[i].Read(group, stored[i], keep);
        }

        FillLaterColumns(from: stored.Length, Count);
    }

    public void Clear()
    {
        Array.ForEach(columns, column => column.Clear());
        profiles.Clear();
        Count = 0;
    }

    public void Write(ParquetRowGroupWriter group)
    {
        var fields = schema.Parquet.DataFields;
        var text = new ReadOnlyMemory<char>[Count];
        group.WriteAllPartsAsync(fields[0], Repeat(text, key => key.Sample.AsMemory()), null, null, default).Finish();
        if (!schema.IsAboutSamples)
        {
            var chromosomes = Repeat(text, key => key.Chromosome.AsMemory());
            group.WriteAllPartsAsync(fields[1], chromosomes, null, null, default).Finish();
            group.WriteAllPartsAsync(fields[2], Repeat(new int[Count], key => key.Part), null, null, default).Finish();
        }

        foreach (var column in columns)
        {
            column.Write(group);
        }

        group.CompleteValidate();
    }

    /// <summary>
    /// Older rows have null in the columns that came later, except that they say which version they are.
    /// </summary>
    private void FillLaterColumns(int from, int rows)
    {
        for (var i = from; i < columns.Length; i++)
        {
            if (schema.Columns[i].Name != ResultTables.ResultsVersionColumn)
            {
                columns[i].AddNulls(rows - columns[i].Count);
                continue;
            }

            while (columns[i].Count < rows)
            {
                ((TextBuffer)columns[i]).Add(Versions.FirstResults.AsMemory());
            }
        }
    }

    private void EndProfile(ProfileKey key)
    {
        if (columns[0].Count > Count)
        {
            profiles.Add((key, columns[0].Count - Count));
            Count = columns[0].Count;
        }
    }

    private ReadOnlyMemory<T> Repeat<T>(T[] cells, Func<ProfileKey, T> select)
    {
        var row = 0;
        foreach (var (key, rows) in profiles)
        {
            Array.Fill(cells, select(key), row, rows);
            row += rows;
        }

        return cells;
    }
}
