using ClusterSegmentation.Formats.Tables;

namespace ClusterSegmentation.Formats.Results;

/// <summary>A row of <c>change_points</c>. The first release stored no existence.</summary>
internal readonly record struct ChangePointRow(
    int Number,
    int Index,
    long Position,
    double Step,
    double Probability,
    int CiFirstIndex,
    int CiLastIndex,
    long CiStart,
    long CiEnd,
    double CiMass,
    double? Existence)
{
    /// <summary>Pictures and comparisons mark a change whose existence is below this.</summary>
    public const double DoubtfulBelow = 0.9;

    public static readonly string[] Columns = [.. ResultTables.ChangePoints.Columns.Select(column => column.Name)];

    public bool IsDoubtful => Existence < DoubtfulBelow;

    public static ChangePointRow[] From(StoredRows rows) =>
        [.. Enumerable.Range(0, rows.Count).Select(i => From(rows, i)).OrderBy(row => row.Index)];

    private static ChangePointRow From(StoredRows rows, int i) => new(
        (int)rows.Integers("number")[i],
        (int)rows.Integers("index")[i],
        rows.Integers("position")[i],
        rows.Reals("step")[i],
        rows.Reals("probability")[i],
        (int)rows.Integers("ci_first_index")[i],
        (int)rows.Integers("ci_last_index")[i],
        rows.Integers("ci_start")[i],
        rows.Integers("ci_end")[i],
        rows.Reals("ci_mass")[i],
        rows.Reals("existence")[i] is not double.NaN and var existence ? existence : null);
}
