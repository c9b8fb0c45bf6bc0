using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Learning;

/// <summary>Judges the pieces of one channel.</summary>
internal sealed class DraftJudge(RunningSums sums, SampleModel model) : IDraftJudge<Piece>
{
    /// <summary>The most points of a focal event, or of a run that outliers may form by chance.</summary>
    public const int LongestFocal = 20;

    // Fewer points do not survive clipping.
    private const int ShortestFocal = 3;

    // However short a profile is, the prior expects this many steps in it.
    private const double LeastSteps = 0.02;

    private readonly double[] shares = model.SharesByShell();
    private readonly double levelVariance = model.Changes.UsualStep * model.Changes.UsualStep;

    public double Price { get; } = -Math.Log(Math.Max(model.Changes.StepRate, LeastSteps / sums.Length));

    public Piece Piece(int start, int end) => Learning.Piece.Of(sums, shares, start, end);

    public double Evidence(ReadOnlySpan<Piece> pieces)
    {
        var variance = model.Waves.White * Learning.Piece.Variance(pieces);
        double weight = 0, sum = 0, occam = 1;
        foreach (var piece in pieces)
        {
            weight += piece.Weight;
            sum += piece.Weight * piece.Level;
            occam *= 1 + piece.Weight * levelVariance / variance;
        }

        double squares = 0;
        foreach (var piece in pieces)
        {
            var distance = Math.Abs(piece.Level - sum / weight) / Math.Sqrt(variance);
            var share = piece.Length > LongestFocal ? 1 : model.Noise.TailShare(distance);
            share = share < 1 && sums.HoldsEvent(piece.Start, piece.End) ? 1 : share;
            squares += share * piece.Weight * distance * distance;
        }

        // Student's form, since the variance is the pieces' own.
        var freedom = Learning.Piece.Freedom(pieces);
        occam /= 1 + weight * levelVariance / variance;
        return ((freedom + pieces.Length - 1) * Math.Log(1 + squares / freedom) - Math.Log(occam)) / 2;
    }

    /// <summary>
    /// The log of the factor by which the middle piece is likelier than two steps would make it, because it may be
    /// a focal event: one that comes at its own rate, and whose flanks share a level.
    /// </summary>
    public double LogFocalFactor(Piece before, Piece middle, Piece after)
    {
        var length = middle.Length;
        var flanked = Math.Min(before.Length, after.Length) >= 2 * length;
        if (length is < ShortestFocal or > LongestFocal || !flanked)
        {
            return 0;
        }

        // Lengths fall off as 1/m², and heights as exp(−h²) in usual steps.
        var prior = model.Changes.FocalRate * (ShortestFocal - 0.5) / (length * length);
        var height = middle.Level - (before.Level + after.Level) / 2;
        var flanks = Evidence([before, after with { Start = before.End, End = before.End + after.Length }]);
        var logOdds = Math.Log(prior) - height * height / levelVariance - flanks + 2 * Price;
        return LogSpace.Add(0, logOdds);
    }
}
