using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Results;

internal enum ColumnKind
{
    Text,
    Integer,
    Real,
    Boolean,
}

/// <summary>A column's values: strings, longs (booleans as 0 and 1) or doubles.</summary>
internal sealed record Column(string Name, ColumnKind Kind, Array Values)
{
    public const long NullInteger = long.MinValue;

    public Column Blank(int count) => this with { Values = Array.CreateInstanceFromArrayType(Values.GetType(), count) };
}

/// <summary>Some columns of one profile's rows in a result table.</summary>
internal sealed class StoredRows(ProfileKey key, IReadOnlyList<Column> columns, int offset, int count)
{
    public ProfileKey Key => key;

    public int Count => count;

    public IEnumerable<(string Name, ColumnKind Kind)> Columns => columns.Select(column => (column.Name, column.Kind));

    /// <summary>A null is NaN.</summary>
    public ReadOnlySpan<double> Reals(string column) => Values<double>(column);

    /// <summary>A null is <see cref="Column.NullInteger"/>.</summary>
    public ReadOnlySpan<long> Integers(string column) => Values<long>(column);

    public ReadOnlySpan<string?> Texts(string column) => Values<string?>(column);

    public StoredRows Slice(int start, int length) => new(key, columns, offset + start, length);

    private ReadOnlySpan<T> Values<T>(string name)
    {
        if (count == 0)
        {
            return [];
        }

        for (var i = 0; i < columns.Count; i++)
        {
            if (columns[i].Name == name && columns[i].Values is T[] values)
            {
                return new ReadOnlySpan<T>(values, offset, count);
            }
        }

        throw new UserErrorException($"The results for {key} lack the column '{name}', or its type has changed. Run the cohort again with --restart.");
    }
}
