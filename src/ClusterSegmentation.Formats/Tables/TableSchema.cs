using Parquet.Schema;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>A result table's name and columns.</summary>
internal abstract class TableSchema
{
    private protected TableSchema(string name, bool isAboutSamples, IReadOnlyList<DataField> columns, int firstReleased)
    {
        Name = name;
        IsAboutSamples = isAboutSamples;
        Columns = columns;
        FirstReleased = firstReleased;
        var sample = new DataField<string>("sample", false);
        DataField[] key = isAboutSamples
            ? [sample]
            : [sample, new DataField<string>("chromosome", false), new DataField<int>("part")];
        Parquet = new ParquetSchema([.. key, .. columns]);
    }

    public string Name { get; }

    /// <summary>Whether its key is <c>sample</c> alone, without <c>chromosome</c> and <c>part</c>.</summary>
    public bool IsAboutSamples { get; }

    /// <summary>The columns that follow the key.</summary>
    public IReadOnlyList<DataField> Columns { get; }

    /// <summary>How many of them the first release had.</summary>
    public int FirstReleased { get; }

    /// <summary>Every column, the key first.</summary>
    public ParquetSchema Parquet { get; }
}

/// <summary>A table whose rows are made from records of one type.</summary>
internal sealed class TableSchema<TRecord>(
    string name,
    bool isAboutSamples,
    IReadOnlyList<DataField> columns,
    int firstReleased,
    Action<TRecord, IReadOnlyList<ColumnBuffer>> fill)
    : TableSchema(name, isAboutSamples, columns, firstReleased)
{
    /// <summary>Appends a record's rows, to one buffer for each column.</summary>
    public void Fill(TRecord record, IReadOnlyList<ColumnBuffer> buffers) => fill(record, buffers);
}
