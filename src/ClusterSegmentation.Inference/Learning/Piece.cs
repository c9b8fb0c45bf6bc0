namespace ClusterSegmentation.Inference.Learning;

/// <summary>A segment of a draft, in noise standard deviations.</summary>
/// <param name="Start">The boundary before it.</param>
/// <param name="End">The boundary after it.</param>
/// <param name="Weight">The independent points that it is worth, among the waves.</param>
/// <param name="Level">Its mean, with each point weighed by what it adds to that worth.</param>
/// <param name="Scatter">The sum of squares around its plain mean.</param>
internal readonly record struct Piece(int Start, int End, double Weight, double Level, double Scatter)
{
    // The sample's noise counts as this many points in the variance of a piece.
    private const double SamplePoints = 2;

    public int Length => End - Start;

    /// <summary>Sums the run shell by shell, from both of its edges inward.</summary>
    public static Piece Of(RunningSums sums, double[] sharesByShell, int start, int end)
    {
        double weight = 0, sum = 0;
        for (int shell = 0, from = start, to = end; from < to; shell++)
        {
            var innerFrom = Math.Min(to, from + (1 << shell));
            var innerTo = Math.Max(innerFrom, to - (1 << shell));
            weight += sharesByShell[shell] * (sums.Weight(from, innerFrom) + sums.Weight(innerTo, to));
            sum += sharesByShell[shell] * (sums.Sum(from, innerFrom) + sums.Sum(innerTo, to));
            from = innerFrom;
            to = innerTo;
        }

        return new Piece(start, end, weight, sum / weight, sums.Scatter(start, end));
    }

    /// <summary>The degrees of freedom of the pieces' pooled variance.</summary>
    public static double Freedom(ReadOnlySpan<Piece> pieces) =>
        SamplePoints + pieces[^1].End - pieces[0].Start - pieces.Length;

    /// <summary>The variance of some adjacent pieces' points, over the sample's. It is at least 1.</summary>
    public static double Variance(ReadOnlySpan<Piece> pieces)
    {
        var scatter = SamplePoints;
        foreach (var piece in pieces)
        {
            scatter += piece.Scatter;
        }

        return Math.Max(1, scatter / Freedom(pieces));
    }
}
