using ClusterSegmentation.Inference.LowRank;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>What one pass along the profile computes, and what it may leave out.</summary>
internal abstract unsafe class SweepRule(Stretch layers)
{
    /// <summary>The layers to compute. The one below them is in the table already.</summary>
    public Stretch Layers { get; } = layers;

    /// <summary>
    /// The log weight of a segment in <see cref="PathTable.AllK"/>, if this pass computes that layer.
    /// </summary>
    public virtual double? LogPenalty => null;

    /// <summary>Whether each sum carries the mean of the last segment, and not the entropy.</summary>
    public abstract bool CarriesMeans { get; }

    /// <summary>Where the pass leaves its equivalent sources for a later one.</summary>
    public KeptSources? Keeps { get; init; }

    /// <summary>Those of an earlier pass in the same direction, which had all the layers of this one.</summary>
    public KeptSources? Reuses { get; init; }

    public virtual bool Wants(int leaf) => true;

    public virtual bool Wants(int leaf, int layer) => true;

    /// <summary>Whether any of these ends is wanted, at any layer or at one.</summary>
    public bool Wants(Stretch ends, int? layer = null)
    {
        for (int leaf = ends.FirstLeaf, last = leaf + ends.LeafCount; leaf < last; leaf++)
        {
            if (layer is { } one ? Wants(leaf, one) : Wants(leaf))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The first start that matters to ends from this boundary on. All earlier boundaries are finished.
    /// </summary>
    public abstract int FirstStart(int end);

    /// <summary>The starts before this one are worth screening, for ends from this finished boundary on.</summary>
    public virtual int FirstLikelyStart(int end) => 0;

    /// <summary>Frees what served only the starts before this one.</summary>
    public virtual void Retire(int first)
    {
    }

    /// <summary>Makes the negligible states of finished blocks impossible. Returns the blocks that keep some.</summary>
    public abstract Stretch Prune(int layer, Stretch blocks, double* log);

    /// <summary>
    /// For each layer from <see cref="PathTable.AllK"/>, the log weight below which this pass may drop paths to a
    /// boundary, given a lower bound on each layer's log sum there.
    /// </summary>
    public virtual double[] Floors(double[] leastSums) => Array.ConvertAll(leastSums, _ => double.NegativeInfinity);

    /// <summary>
    /// An upper bound on the posterior probability of all the segments from these starts to these ends, if one is
    /// known.
    /// </summary>
    public virtual double? Mass(Stretch starts, Stretch ends) => null;
}
