using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Sweeps;

/// <summary>One layer's values at the boundaries of one leaf.</summary>
internal sealed unsafe class LayerRow(Arena arena, bool keepsBest)
{
    /// <summary>log F once finished; until then the scale of the running sum.</summary>
    public double* Log = arena.TakeLine(LogSpace.Impossible);

    public double* Sum = arena.TakeLine(0);

    /// <summary>
    /// Once finished, the entropy of the paths to the boundary, or the expected level of their last segment.
    /// </summary>
    public double* Aux = arena.TakeLine(0);

    /// <summary>The log weight of the best path, where the table keeps it.</summary>
    public double* Best = keepsBest ? arena.TakeLine(LogSpace.Impossible) : null;

    public Sums At(int offset) => new(Log + offset, Sum + offset, Aux + offset);

    public void Clear(int count)
    {
        Bounds.AtMost(count, Tiling.Leaf);
        new Span<double>(Log, count).Fill(LogSpace.Impossible);
        new Span<double>(Sum, count).Clear();
        new Span<double>(Aux, count).Clear();
    }

    public void Release()
    {
        arena.ReturnLine(ref Log);
        arena.ReturnLine(ref Sum);
        arena.ReturnLine(ref Aux);
        arena.ReturnLine(ref Best);
    }
}
