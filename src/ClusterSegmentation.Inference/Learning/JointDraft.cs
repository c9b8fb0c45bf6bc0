using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Learning;

/// <summary>A greedy segmentation of several series on one grid: a sample's channels, or a patient's samples.</summary>
internal abstract class JointDraft : IDraftJudge<Stretch>
{
    // Shorter windows are left to each series' own draft.
    private const int ShortestWindow = 16;

    // The places at which a window is first searched, and a run between changes.
    private const int CoarsePlaces = 8;
    private const int FinePlaces = 512;

    /// <summary>The number of places on the grid.</summary>
    public abstract int Length { get; }

    public abstract double Price { get; }

    /// <summary>The number of channels, which is the mean of a squared contrast under independent noise.</summary>
    public abstract int Channels { get; }

    public Stretch Piece(int start, int end) => new(start, end);

    public virtual double LogPriorFactor(int boundary) => 0;

    public abstract double Evidence(ReadOnlySpan<Stretch> pieces);

    public abstract double LogFocalFactor(Stretch before, Stretch middle, Stretch after);

    /// <summary>The channels' squared steps between two adjacent runs, summed.</summary>
    public abstract double SquaredContrast(int start, int middle, int end);

    /// <summary>
    /// Adds the changes that show only in all series together to those offered, removes what the model does not
    /// support, moves the rest and offers more once. The boundaries returned include both ends.
    /// </summary>
    protected List<int> Search(IReadOnlyCollection<int> offered)
    {
        var kept = Eliminate(offered.Concat(Proposals()));
        for (var i = 1; i < kept.Count - 1; i++)
        {
            var held = (kept[i], SquaredContrast(kept[i - 1], kept[i], kept[i + 1]));
            kept[i] = BestSplit(kept[i - 1], kept[i + 1], FinePlaces, held);
        }

        var splits = kept.Zip(kept.Skip(1)).Where(run => run.Second - run.First > 1)
            .Select(run => BestSplit(run.First, run.Second, FinePlaces, (run.First + 1, 0)));
        return Eliminate(kept.Concat(splits).Concat(offered));
    }

    /// <summary>Those of some boundaries that are worth their price, with both ends.</summary>
    protected List<int> Eliminate(IEnumerable<int> boundaries)
    {
        List<int> all = [.. boundaries.Append(0).Append(Length).Distinct().Order()];
        return [0, .. Elimination<Stretch>.Run(this, all).Select(piece => piece.To)];
    }

    private IEnumerable<int> Proposals()
    {
        // About the same tail of χ² as 3.3 standard errors of one channel.
        var least = Channels + 3 * Math.Sqrt(2.0 * Channels) + 6;
        for (var size = ShortestWindow; size < 2 * Length; size *= 2)
        {
            for (var from = 0; from == 0 || from + size / 2 < Length; from += size / 2)
            {
                int to = Math.Min(Length, from + size), stride = Math.Max(4, size / CoarsePlaces);
                var coarse = Scan(from, to, new Stretch(from + stride, to), stride, default);
                if (coarse.Contrast > least)
                {
                    yield return BestSplit(from, to, CoarsePlaces, coarse);
                }
            }
        }
    }

    // Searches at a stride, and then ever more finely around the best so far.
    private int BestSplit(int start, int end, int places, (int Boundary, double Contrast) best)
    {
        var stride = Math.Max(1, (end - start) / places);
        best = Scan(start, end, new Stretch(start + stride, end), stride, best);
        while (stride > 1)
        {
            var reach = 2 * stride;
            stride = Math.Max(1, stride / CoarsePlaces);
            var around = new Stretch(Math.Max(start + 1, best.Boundary - reach), Math.Min(end, best.Boundary + reach));
            best = Scan(start, end, around, stride, best);
        }

        return best.Boundary;
    }

    [MethodImpl(Jit.Hot)]
    private (int Boundary, double Contrast) Scan(
        int start, int end, Stretch middles, int stride, (int Boundary, double Contrast) best)
    {
        for (var middle = middles.From; middle < middles.To; middle += stride)
        {
            var contrast = SquaredContrast(start, middle, end);
            best = contrast > best.Contrast ? (middle, contrast) : best;
        }

        return best;
    }
}
