using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Learning;

/// <summary>The share of an independent, ordinary point that each point of a profile counts as.</summary>
internal sealed class PointShares
{
    [MethodImpl(Jit.Hot)]
    public PointShares(Draft draft, SampleModel model)
    {
        var sums = draft.Sums;
        var byShell = model.SharesByShell();
        Pieces = draft.Pieces;
        OfNoise = new double[sums.Length];
        OfNoiseAndWaves = new double[sums.Length];
        foreach (var (index, piece) in draft.Pieces.Index())
        {
            // A short piece has too few points to tell its own noise.
            var around = piece.Length <= DraftJudge.LongestFocal ? 1 : 0;
            var variance = Piece.Variance(
                draft.Pieces.AsSpan(Math.Max(0, index - around)..Math.Min(draft.Pieces.Length, index + around + 1)));
            var mean = sums.Mean(piece.Start, piece.End);
            for (var i = piece.Start; i < piece.End; i++)
            {
                var distance = Math.Abs(sums.Mean(i, i + 1) - mean) * Math.Sqrt(sums.Weight(i, i + 1) / variance);
                var tail = model.Noise.TailShare(distance);
                OfNoise[i] = (tail < 1 && sums.HoldsEvent(i, i + 1) ? 1 : tail) / variance;
                OfNoiseAndWaves[i] = OfNoise[i] * byShell[int.Log2(Math.Min(i - piece.Start + 1, piece.End - i))];
            }
        }
    }

    /// <summary>The draft's, when these were found.</summary>
    public Piece[] Pieces { get; }

    /// <summary>Less than 1 for an outlier, and in a segment that is noisier than its sample.</summary>
    public double[] OfNoise { get; }

    /// <summary>Less again far from the draft's changes, where a point mostly repeats the wave it lies on.</summary>
    public double[] OfNoiseAndWaves { get; }
}
