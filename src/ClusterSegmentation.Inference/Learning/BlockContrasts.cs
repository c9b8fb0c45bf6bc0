namespace ClusterSegmentation.Inference.Learning;

/// <summary>The squared contrasts between adjacent blocks inside drafts' pieces, at every octave of lengths.</summary>
internal sealed class BlockContrasts
{
    public const int Octaves = 13;

    private readonly (double Total, double Taken, double Count)[] octaves = new (double, double, double)[Octaves];

    /// <summary>
    /// For blocks of 2^k points, the mean square over each piece's own variance, and the number of contrasts that would
    /// fit without overlapping.
    /// </summary>
    public (double Mean, double Count)[] ByOctave =>
        Array.ConvertAll(octaves, octave => (octave.Total / Math.Max(1, octave.Taken), octave.Count));

    public void Add(Draft draft)
    {
        for (var k = 0; k < Octaves; k++)
        {
            Add(draft, k);
        }
    }

    private void Add(Draft draft, int octave)
    {
        var (total, taken, count) = octaves[octave];
        var block = 1 << octave;
        var stride = Math.Max(1, block / 4);
        foreach (var piece in draft.Pieces.Where(piece => piece.Length >= 2 * block))
        {
            var precision = 1 / Piece.Variance([piece]);
            count += piece.Length / (2.0 * block);
            total += precision * draft.Sums.SumOfSquaredContrasts(piece.Start, piece.End, block, stride);
            taken += (piece.Length - 2 * block) / stride + 1;
        }

        octaves[octave] = (total, taken, count);
    }
}
