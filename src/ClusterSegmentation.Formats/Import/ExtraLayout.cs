using ClusterSegmentation.Formats.Shards;

namespace ClusterSegmentation.Formats.Import;

/// <summary>Which optional columns a source has. A row's cells for them follow its values.</summary>
/// <param name="Roles">The columns of numbers that each sample gets.</param>
/// <param name="CellOf">
/// For each sample and each of those, its cell in the row. The samples of a wide table may share one.
/// </param>
/// <param name="HasClasses">Whether the rows name their bins' classes.</param>
internal sealed record ExtraLayout(IReadOnlyList<ColumnRole> Roles, int[][] CellOf, bool HasClasses)
{
    public static ExtraLayout None { get; } = new([], [[]], false);

    /// <summary>How many numbers a row has, its values included.</summary>
    public int Cells { get; } = Math.Max(CellOf.Length, CellOf.SelectMany(cells => cells).Append(0).Max() + 1);
}
