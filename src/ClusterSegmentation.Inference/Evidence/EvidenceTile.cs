using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>The operands with which a formula adds its log evidence to a tile.</summary>
internal readonly struct EvidenceTile(
    Statistics atStarts, Starts starts, Statistics atEnds, int columns, TileSum sum)
{
    /// <summary>By boundary.</summary>
    public readonly Statistics AtStarts = atStarts;

    public readonly Starts Starts = starts;

    /// <summary>By column.</summary>
    public readonly Statistics AtEnds = atEnds;

    public readonly int Columns = columns;

    public readonly TileSum Sum = sum;
}

/// <summary>
/// A tile of log f that the channels add to in turn. The first may read its terms straight from the table by length,
/// which saves copying them.
/// </summary>
/// <param name="target">The tile, at the pitch <see cref="Tiling.Stride"/>.</param>
/// <param name="byLength">The table, offset by the first end; null once the target holds the sum so far.</param>
/// <param name="slope">1, or 0 for a table that is the same at every length.</param>
internal readonly unsafe struct TileSum(double* target, double* byLength = null, nint slope = 1)
{
    /// <summary>Where the new sums of a row go.</summary>
    public double* Target(int row) => target + row * Tiling.Stride;

    /// <summary>Where its sums so far are.</summary>
    public double* Terms(int row, nint start) => byLength == null ? Target(row) : byLength - slope * start;
}
