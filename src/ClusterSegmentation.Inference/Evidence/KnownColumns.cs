using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>A channel of known variance at a tile's ends. It gives v and s² of the segments from any start.</summary>
internal readonly unsafe struct KnownColumns<T>
    where T : struct, ILanes<T>
{
    private readonly double* weights;
    private readonly double* sums;
    private readonly T scale;
    private readonly T priorWeight;

    [MethodImpl(Jit.Inline)]
    public KnownColumns(in KnownVariance channel, in Ends ends)
    {
        var gathered = new Statistics(ends.OfChannel(channel.Channel).Gathered, Tiling.Stride);
        weights = ends.Scattered == null ? channel.Weights + ends.First : gathered.Weight;
        sums = ends.Scattered == null ? channel.Sums + ends.First : gathered.Sum;
        scale = T.Of(channel.Scale);
        priorWeight = T.Of(channel.PriorWeight);
        Bounds.Line(weights, Tiling.RoundUp(ends.Count, T.Count));
        Bounds.Line(sums, Tiling.RoundUp(ends.Count, T.Count));
    }

    /// <summary>What <see cref="Weight"/> and <see cref="Square"/> need of a start.</summary>
    [MethodImpl(Jit.Inline)]
    public static (T Weight, T Sum) AtStart(in KnownVariance channel, nint start) =>
        (T.Of(channel.Weights[start]), T.Of(channel.PriorSum - channel.Scale * channel.Sums[start]));

    // The prior is added last, or it could round away beside the running weight.
    [MethodImpl(Jit.Inline)]
    public T Weight(nint column, T atStart) => T.Load(weights + column) - atStart + priorWeight;

    [MethodImpl(Jit.Inline)]
    public T Square(nint column, T atStart)
    {
        var sum = T.MultiplyAdd(T.Load(sums + column), scale, atStart);
        return sum * sum;
    }
}
