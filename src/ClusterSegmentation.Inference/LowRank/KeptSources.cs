using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// The forward pass's equivalent sources, kept for the pass for the mean, which has the same starts, ends and sums.
/// Weights that reproduce Σ F f closely also reproduce Σ F f m to several digits, and each use is checked as any other.
/// </summary>
/// <param name="leaves">Those of the profile.</param>
/// <param name="ceiling">The highest layer that the pass computes.</param>
/// <param name="arena">Memory for the weights.</param>
internal sealed unsafe class KeptSources(int leaves, int ceiling, Arena arena)
{
    private readonly Kept?[] byLeafOfEnds = new Kept?[leaves];

    public int Ceiling => ceiling;

    /// <summary>
    /// Null unless there is one channel, with a point at each place. Otherwise f may tell nothing of a channel's mean,
    /// and then neither the weights nor their probes do.
    /// </summary>
    public static KeptSources? For(SegmentEvidence evidence, int ceiling, Arena arena) =>
        evidence.Channels is [var only] && only.OwnBoundaries == null
            ? new KeptSources(evidence.Grid.Size / Tiling.Leaf, ceiling, arena)
            : null;

    /// <summary>Keeps the weights of a tile's sums, unless it is a later one for its ends: a screened one.</summary>
    [MethodImpl(Jit.Hot)]
    public void Keep(Stretch starts, Stretch ends, EquivalentSources equivalents)
    {
        if (byLeafOfEnds[ends.FirstLeaf] is not null)
        {
            return;
        }

        var rank = equivalents.Count - Skeleton.Probes;
        var weights = arena.Take(equivalents.Layers.Length * rank);
        for (var k = 0; k < equivalents.Layers.Length; k++)
        {
            double* above = equivalents.Weights[k], below = above + EquivalentSources.Carried;
            for (var s = 0; s < rank; s++)
            {
                weights[k * rank + s] = (above[s] + below[s]) / 2;
            }
        }

        var kept = new Kept(starts, ends, equivalents, weights);
        byLeafOfEnds.AsSpan(ends.FirstLeaf, ends.LeafCount).Fill(kept);
    }

    /// <summary>Whether some were kept for all these starts and ends.</summary>
    public bool Serve(Stretch starts, Stretch ends) =>
        byLeafOfEnds[ends.FirstLeaf] is { } kept
        && starts.Within(kept.Starts) == starts
        && ends.Within(kept.Ends) == ends;

    /// <summary>Those that serve these ends, with the layers wanted, and carrying the mean.</summary>
    [MethodImpl(Jit.Hot)]
    public EquivalentSources ForMeans(Stretch ends, Func<int, bool> wanted, double tolerance, Arena room)
    {
        var kept = byLeafOfEnds[ends.FirstLeaf]!;
        var rank = kept.Boundaries.Length - Skeleton.Probes;
        var weights = new WeightRows(room, kept.Layers.Length);
        List<FittedLayer> layers = [];
        for (var k = 0; k < kept.Layers.Length; k++)
        {
            var layer = kept.Layers[k];
            if (k < Skeleton.Probes || (layer.Layer > 0 && wanted(layer.Layer)))
            {
                var row = weights[layers.Count];
                new Span<double>(kept.Weights + k * rank, rank).CopyTo(new Span<double>(row, rank));
                new Span<double>(row + EquivalentSources.Carried, rank).Clear();

                // Its means were never measured, so they get no credit for sums that are better than the probes'.
                var accuracy = Math.Min(1, layer.Accuracy);
                layers.Add(new FittedLayer(layer.Layer, layer.Scaling with { Common = 0 }, accuracy));
            }
        }

        return new EquivalentSources(kept.Boundaries, kept.Offsets, [.. layers], weights, means: true, tolerance)
        {
            AreReused = true,
        };
    }

    private sealed class Kept(Stretch starts, Stretch ends, EquivalentSources equivalents, double* weights)
    {
        public Stretch Starts => starts;

        public Stretch Ends => ends;

        public int[] Boundaries { get; } = equivalents.Boundaries;

        public double[] Offsets { get; } = equivalents.Offsets;

        public FittedLayer[] Layers { get; } = equivalents.Layers;

        /// <summary>At [layer][start], without the probes' starts.</summary>
        public double* Weights => weights;
    }
}
