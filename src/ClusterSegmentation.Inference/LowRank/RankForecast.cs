using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// The rank that the next tile will need, from those before it. It ranges from about 10 to 60 with the model, prior and
/// tolerance.
/// </summary>
internal sealed class RankForecast
{
    /// <summary>Tolerances above this are those of improbable tiles.</summary>
    public const double Coarse = 5e-5;

    private readonly double[] ranks = [30, 22, 14];

    public int Rank(double tolerance) => (int)ranks[Grade(tolerance)];

    /// <summary>Enough landmarks to leave a good part of them for testing the fit.</summary>
    public int SampleSize(double tolerance) =>
        Math.Clamp(Tiling.RoundUp(Rank(tolerance) * 4 / 3 + 10, Tiling.Block), 32, Elimination.LargestSample);

    public void Note(double tolerance, int rank) => ranks[Grade(tolerance)] += (rank - ranks[Grade(tolerance)]) / 8;

    private static int Grade(double tolerance) => tolerance > Coarse ? 2 : tolerance > Coarse / 10 ? 1 : 0;
}
