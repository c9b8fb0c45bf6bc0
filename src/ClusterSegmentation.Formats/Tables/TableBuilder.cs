using Parquet.Schema;

namespace ClusterSegmentation.Formats.Tables;

/// <summary>Declares a table's columns, each with the cell that it takes from a row.</summary>
internal sealed class TableBuilder<TRecord, TRow>(string name, Func<TRecord, IEnumerable<TRow>> rowsOf)
{
    private readonly List<DataField> fields = [];
    private readonly List<Action<ColumnBuffer, TRow>> cells = [];
    private int? firstReleased;

    public TableBuilder<TRecord, TRow> Required<T>(string column, Func<TRow, T> cell)
        where T : unmanaged =>
        Add(new DataField<T>(column), (buffer, row) => ((ColumnBuffer<T>)buffer).Add(cell(row)));

    public TableBuilder<TRecord, TRow> Optional<T>(string column, Func<TRow, T?> cell)
        where T : unmanaged =>
        Add(new DataField<T>(column, true), (buffer, row) => ((ColumnBuffer<T>)buffer).Add(cell(row)));

    public TableBuilder<TRecord, TRow> Text(string column, Func<TRow, string?> cell, bool optional = true) =>
        Add(new DataField<string>(column, optional), (buffer, row) => ((TextBuffer)buffer).Add(cell(row)?.AsMemory()));

    /// <summary>A column that is filled for all of a profile's points at once.</summary>
    public TableBuilder<TRecord, TRow> ForEachPoint<T>(string column, Func<TRow, ReadOnlyMemory<T>> values)
        where T : unmanaged =>
        Add(new DataField<T>(column), (buffer, row) => ((ColumnBuffer<T>)buffer).AddRange(values(row).Span, nulls: 0));

    /// <summary>The same, for a column that is null at every point if it has no values.</summary>
    public TableBuilder<TRecord, TRow> ForEachPoint<T>(
        string column, Func<TRow, ReadOnlyMemory<T>> values, Func<TRow, int> points)
        where T : unmanaged =>
        Add(new DataField<T>(column, true), (buffer, row) =>
            ((ColumnBuffer<T>)buffer).AddRange(values(row).Span, nulls: points(row) - values(row).Length));

    /// <summary>The same, for one that is null at all but the listed points.</summary>
    public TableBuilder<TRecord, TRow> ForSomePoints<T>(
        string column, Func<TRow, IEnumerable<(int Point, T Value)>> cells, Func<TRow, int> points)
        where T : unmanaged =>
        Add(new DataField<T>(column, true), (buffer, row) =>
            ((ColumnBuffer<T>)buffer).AddSparse(points(row), cells(row)));

    /// <summary>The columns that follow are null in older rows, so they must be optional.</summary>
    public TableBuilder<TRecord, TRow> SinceFirstRelease()
    {
        firstReleased = fields.Count;
        return this;
    }

    public TableSchema<TRecord> Build(bool isAboutSamples = false) =>
        new(name, isAboutSamples, fields, firstReleased ?? fields.Count, Fill);

    private void Fill(TRecord record, IReadOnlyList<ColumnBuffer> buffers)
    {
        foreach (var row in rowsOf(record))
        {
            for (var column = 0; column < cells.Count; column++)
            {
                cells[column](buffers[column], row);
            }
        }
    }

    private TableBuilder<TRecord, TRow> Add(DataField field, Action<ColumnBuffer, TRow> cell)
    {
        fields.Add(field);
        cells.Add(cell);
        return this;
    }
}
