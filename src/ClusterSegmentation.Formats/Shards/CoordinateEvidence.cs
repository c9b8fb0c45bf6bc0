namespace ClusterSegmentation.Formats.Shards;

/// <summary>Tells half-open from closed intervals by how neighbours meet.</summary>
internal sealed class CoordinateEvidence
{
    private const int RowsForProof = 5;

    private long previousEnd = -2;
    private long rows;
    private long shared;
    private long adjacent;
    private long empty;
    private bool startsAtZero;

    /// <summary>What the intervals show, or null if they show nothing.</summary>
    public CoordinateBase? Verdict =>
        empty * 2 > rows ? CoordinateBase.OneBased
        : Prevails(adjacent, shared) ? CoordinateBase.OneBased
        : Prevails(shared, adjacent) || startsAtZero ? CoordinateBase.ZeroBased
        : null;

    /// <summary>
    /// What most of the intervals show, which outranks a file's extension and its tool's habit.
    /// </summary>
    public CoordinateBase? Proof =>
        rows < RowsForProof ? null
        : !startsAtZero && (adjacent + empty) * 2 > rows && shared * 4 < adjacent + empty ? CoordinateBase.OneBased
        : shared * 2 > rows && empty == 0 ? CoordinateBase.ZeroBased
        : null;

    public void Add(long start, long end)
    {
        rows++;
        shared += start == previousEnd ? 1 : 0;
        adjacent += start == previousEnd + 1 ? 1 : 0;
        empty += start == end ? 1 : 0;
        startsAtZero |= start == 0;
        previousEnd = end;
    }

    // Scattered targets meet now and then by chance, which is no evidence.
    private bool Prevails(long count, long other) => count > 4 * other && count * 100 >= rows;
}
