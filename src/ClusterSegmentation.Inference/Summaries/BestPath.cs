using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.Summaries;

/// <summary>Reads the best segmentation back from a forward pass that kept its maxima.</summary>
internal static unsafe class BestPath
{
    /// <summary>The K + 1 boundaries, with both ends of the profile.</summary>
    public static int[] Trace(ProfileEvidence profile, ForwardPass pass, int k)
    {
        using var arena = new Arena();
        var scores = arena.Take(profile.Places + Tiling.Block);
        var boundaries = new int[k + 1];
        boundaries[k] = profile.Places;
        for (var layer = k - 1; layer > 0; layer--)
        {
            var end = boundaries[layer + 1];
            var starts = new Stretch(pass.FirstStarts[end / Tiling.Leaf], end);
            profile.LogFTo(end, starts, scores);
            var best = double.NegativeInfinity;
            for (var i = 0; i < starts.Length; i++)
            {
                scores[i] += pass.Table.Best(layer, starts.From + i);
                best = Math.Max(best, scores[i]);
            }

            var first = 0;
            while (scores[first] < best - Ties.Within(best))
            {
                first++;
                Bounds.Index(first, starts.Length);
            }

            boundaries[layer] = starts.From + first;
        }

        return boundaries;
    }
}
