namespace ClusterSegmentation.Formats.Shards;

internal static class Columns
{
    /// <summary>A column's cells at these rows. A column that is left out stays empty.</summary>
    public static T[] Pick<T>(this ReadOnlyMemory<T> column, ReadOnlySpan<int> rows)
    {
        var cells = column.Span;
        var picked = new T[column.IsEmpty ? 0 : rows.Length];
        for (var i = 0; i < picked.Length; i++)
        {
            picked[i] = cells[rows[i]];
        }

        return picked;
    }
}
