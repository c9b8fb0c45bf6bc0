using System.Globalization;

namespace ClusterSegmentation.Formats.Import;

/// <summary>What the first cells of a column look like.</summary>
/// <param name="IsWhole">Whether none has a fraction.</param>
/// <param name="Repeats">The share that equal the one above.</param>
/// <param name="NegativeShare">The share below 0.</param>
/// <param name="Size">The median of their sizes.</param>
internal sealed record ColumnLooks(bool IsWhole, double Repeats, double NegativeShare, double Size)
{
    private const int FewestCells = 10;
    private const int MostCells = 200;

    /// <summary>Libraries of one cohort seldom differ more in depth.</summary>
    private const double WidestSpread = 30;

    /// <summary>No log2 ratio stays above this for long.</summary>
    private const double MostLogRatio = 5;

    /// <summary>A few levels may be whole by chance.</summary>
    private bool IsStepwise => Repeats > 0.5;

    /// <summary>Null if too few are numbers other than 0 and the mask -1, which say nothing.</summary>
    public static ColumnLooks? Of(IEnumerable<string> cells)
    {
        var telling = cells.Select(Parse).Where(value => double.IsFinite(value) && value is not (0 or -1));
        var values = telling.Take(MostCells).ToList();
        return values.Count < FewestCells ? null : new ColumnLooks(
            values.TrueForAll(double.IsInteger),
            values.Zip(values.Skip(1)).Count(pair => pair.First == pair.Second) / (values.Count - 1.0),
            (double)values.Count(value => value < 0) / values.Count,
            values.Select(Math.Abs).Order().ElementAt(values.Count / 2));
    }

    /// <summary>Why the two cannot hold one quantity, or null if they can.</summary>
    public string? Contrast(ColumnLooks other) =>
        HasWholeBesideFractions(other) || other.HasWholeBesideFractions(this) ? "only one holds whole numbers"
        : IsLargeBesideLogs(other) || other.IsLargeBesideLogs(this) ? "only one holds negative numbers"
        : Math.Max(Size, other.Size) > Math.Max(MostLogRatio, WidestSpread * Math.Min(Size, other.Size))
            ? "their values differ greatly in size"
        : IsConstantBesideNoise(other) || other.IsConstantBesideNoise(this) ? "only one of them varies"
        : null;

    private static double Parse(string cell) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : double.NaN;

    private bool HasWholeBesideFractions(ColumnLooks other) =>
        IsWhole && !other.IsWhole && !(IsStepwise && other.IsStepwise);

    private bool IsConstantBesideNoise(ColumnLooks other) => Repeats == 1 && Size > 1 && !other.IsStepwise;

    private bool IsLargeBesideLogs(ColumnLooks other) =>
        NegativeShare == 0 && Size > MostLogRatio && other.NegativeShare > 0.1;
}
