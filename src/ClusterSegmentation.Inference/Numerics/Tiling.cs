namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// How boundaries are grouped. Every range that a kernel sees is a whole number of blocks within one leaf.
/// </summary>
internal static class Tiling
{
    /// <summary>Two of the widest vectors.</summary>
    public const int Block = 16;

    public const int Leaf = 128;

    /// <summary>
    /// The row pitch of scratch matrices. It is not a power of two, so that a column does not fall into one cache set.
    /// </summary>
    public const int Stride = Leaf + 8;

    public static int RoundDown(int value, int step) => value / step * step;

    public static int RoundUp(int value, int step) => RoundDown(value + step - 1, step);
}

/// <summary>The boundaries from <paramref name="From"/> up to, and without, <paramref name="To"/>.</summary>
internal readonly record struct Stretch(int From, int To)
{
    public int Length => Math.Max(0, To - From);

    public bool IsEmpty => To <= From;

    public int FirstLeaf => From / Tiling.Leaf;

    public int LeafCount => IsEmpty ? 0 : (To - 1) / Tiling.Leaf - FirstLeaf + 1;

    public static Stretch OfLeaf(int leaf) => new(leaf * Tiling.Leaf, (leaf + 1) * Tiling.Leaf);

    public static Stretch OfBlock(int from) => new(from, from + Tiling.Block);

    public Stretch Within(Stretch other) => new(Math.Max(From, other.From), Math.Min(To, other.To));

    public Stretch Joined(Stretch other) =>
        IsEmpty ? other : other.IsEmpty ? this : new(Math.Min(From, other.From), Math.Max(To, other.To));

    /// <summary>The part in its nth leaf.</summary>
    public Stretch Part(int nth) => Within(OfLeaf(FirstLeaf + nth));
}
