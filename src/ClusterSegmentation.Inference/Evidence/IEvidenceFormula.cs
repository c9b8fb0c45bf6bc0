using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>
/// A segment model's arithmetic on the sufficient statistics of a run of at least one point. Terms that belong to
/// single points are the same for every segmentation, so they are left out here and added once; what remains is small,
/// and rounds less.
/// </summary>
internal interface IEvidenceFormula
{
    /// <summary>What tells two segments apart, besides their means and lengths.</summary>
    LandmarkMetric Metric => default;

    /// <summary>Whether <see cref="AddRowsBySeries"/> is worth calling.</summary>
    bool HasSeries => false;

    /// <summary>log P(segment) is the value returned + factor · log ratio + <see cref="CountTerm"/>.</summary>
    T LogEvidence<T>(T count, T weight, T sum, T squares, out T factor, out Ratio<T> ratio)
        where T : struct, ILanes<T>;

    /// <summary>
    /// An optional faster way to the same values. It does the rows of a tile from one on, and returns the first that it
    /// cannot do, untouched, or their count.
    /// </summary>
    int AddRowsBySeries<T>(in EvidenceTile tile, int from)
        where T : struct, ILanes<T> => from;

    /// <summary>The part of log P(segment) that depends on its number of points alone.</summary>
    double CountTerm(int count);

    /// <summary>The posterior mean of the level, in the units of the sums. With no point it is the prior's.</summary>
    T Mean<T>(T weight, T sum)
        where T : struct, ILanes<T>;

    /// <summary>The maximised log-likelihood, on the scale of the evidence. NaN is taken for no bound.</summary>
    double BestFit(double count, double weight, double sum, double squares);
}

/// <summary>How a model's segments are compared when landmarks are picked. It affects only the time.</summary>
/// <param name="Variance">The importance of a segment's variance, where its mean has 1.</param>
/// <param name="VariancePrecision">The importance of how well that variance is known.</param>
/// <param name="PriorCount">The points that the prior adds to the variance.</param>
/// <param name="PriorSquares">Their sum of squares, in the units of the sums.</param>
internal readonly record struct LandmarkMetric(
    float Variance, float VariancePrecision = 0, double PriorCount = 0, double PriorSquares = 0)
{
    public bool HasVariance => Variance > 0 || VariancePrecision > 0;
}
