namespace ClusterSegmentation.Analysis.Correction;

/// <summary>
/// One class's bias along one covariate: straight between evenly spaced knots, and level beyond them. Its heights at
/// the knots are coefficients of the fit, and one more serves the bins whose covariate is unknown.
/// </summary>
/// <param name="Low">The first knot.</param>
/// <param name="Spacing">The distance between knots.</param>
/// <param name="Knots">Their number, at least 2.</param>
/// <param name="First">The place of the first coefficient.</param>
internal sealed record Curve(double Low, double Spacing, int Knots, int First)
{
    /// <summary>The share of the bins at either end that lie beyond the knots.</summary>
    private const double Beyond = 0.001;

    public int End => First + Knots + 1;

    /// <summary>Spans the known values, or is null if they do not vary.</summary>
    public static Curve? Over(IEnumerable<float> covariate, int knots, int first)
    {
        float[] sorted = [.. covariate.Where(value => value >= 0)];
        Array.Sort(sorted);
        if (sorted.Length < 2)
        {
            return null;
        }

        var outside = (int)(Beyond * sorted.Length);
        var span = sorted[^(outside + 1)] - sorted[outside];
        return span > 1e-3 ? new Curve(sorted[outside], span / (knots - 1), knots, first) : null;
    }

    /// <summary>The coefficient below a value, and the share that the next one has in it.</summary>
    public (int Column, double Next) Locate(float value)
    {
        if (!(value >= 0))
        {
            return (First + Knots - 1, 1);
        }

        var place = Math.Clamp((value - Low) / Spacing, 0, Knots - 1);
        var knot = Math.Min((int)place, Knots - 2);
        return (First + knot, place - knot);
    }

    public double At(float value, ReadOnlySpan<double> coefficients)
    {
        var (column, next) = Locate(value);
        return coefficients[column] + (next * (coefficients[column + 1] - coefficients[column]));
    }
}
