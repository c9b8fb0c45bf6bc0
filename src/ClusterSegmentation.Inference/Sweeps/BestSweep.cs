using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>
/// Adds the best path to every state of a forward table whose sums came from low-rank tiles, which give no maxima.
/// </summary>
internal static unsafe class BestSweep
{
    /// <summary>A state looks back for its best start, so the search runs on the mirrored profile.</summary>
    public static void Run(PathTable table, ProfileEvidence profile, Stretch layers, CancellationToken cancellation)
    {
        var grid = profile.Forward.Grid;
        var best = stackalloc double[Tiling.Block];
        var next = stackalloc int[Tiling.Block];
        for (var layer = layers.From; layer < layers.To; layer++)
        {
            var starts = new EndTree(profile.Backward, profile.Forward);
            for (var boundary = profile.Places - 1; boundary >= 0; boundary--)
            {
                if (table[boundary / Tiling.Leaf, layer - 1] is null)
                {
                    boundary = Tiling.RoundDown(boundary, Tiling.Leaf);
                }
                else if (table.Best(layer - 1, boundary) is var value && LogSpace.IsPossible(value))
                {
                    starts.Add(grid.Mirror(boundary), value);
                }
            }

            for (var last = grid.Extent.To - 1; last > 0; last -= Tiling.Block)
            {
                if (table[last / Tiling.Leaf, layer] is not { } row)
                {
                    continue;
                }

                cancellation.ThrowIfCancellationRequested();
                var offset = last % Tiling.Leaf;
                Bounds.Line(row.Best + offset + 1 - Tiling.Block, Tiling.Block);
                for (var i = 0; i < Tiling.Block; i++)
                {
                    best[i] = LogSpace.IsPossible(row.Log[offset - i]) ? LogSpace.Impossible : double.PositiveInfinity;
                }

                starts.Maximise(grid.Mirror(last), best, next);
                for (var i = 0; i < Tiling.Block; i++)
                {
                    row.Best[offset - i] = next[i] >= 0 ? best[i] : LogSpace.Impossible;
                }
            }
        }
    }
}
