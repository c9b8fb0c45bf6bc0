using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>The running sums, by layer, that a tile adds to.</summary>
internal abstract class Targets(int offset)
{
    /// <summary>The place of the first end in each row.</summary>
    public int Offset { get; } = offset;

    /// <summary>The row of a wanted layer, which is made when first asked for.</summary>
    public abstract LayerRow this[int layer] { get; }

    public abstract bool Wants(int layer);
}

/// <summary>Consecutive ends within one leaf of the table.</summary>
internal sealed class LeafTargets(PathTable table, SweepRule rule, Stretch ends) : Targets(ends.From % Tiling.Leaf)
{
    private readonly int leaf = ends.FirstLeaf;

    public override LayerRow this[int layer] => table.Ensure(leaf, layer);

    public override bool Wants(int layer) => rule.Wants(leaf, layer);
}
