using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Evidence;

/// <summary>
/// The boundaries of some places in a row, read in one direction. They are padded to whole leaves, so that no loop
/// needs an edge case; paths through the padding are never read.
/// </summary>
/// <param name="Places">The number of places, which is one less than that of real boundaries.</param>
/// <param name="First">The boundary before the first place.</param>
internal sealed record Grid(int Places, int First = 0)
{
    /// <summary>The number of boundaries, padding included.</summary>
    public int Size { get; } = Tiling.RoundUp(Places + 1, Tiling.Leaf);

    /// <summary>The length of an array by boundary. Vector loads overhang the last by up to a block.</summary>
    public int Capacity => Size + Tiling.Block;

    public int Last => First + Places;

    /// <summary>The blocks that hold real boundaries.</summary>
    public Stretch Extent => new(Tiling.RoundDown(First, Tiling.Block), Tiling.RoundUp(Last + 1, Tiling.Block));

    /// <summary>The same places from their other end, where boundary b is <see cref="Mirror"/>(b).</summary>
    public Grid Reversed() => new(Places, Mirror(Last));

    public int Mirror(int boundary) => Size - 1 - boundary;
}
