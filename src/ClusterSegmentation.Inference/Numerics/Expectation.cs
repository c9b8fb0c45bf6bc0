namespace ClusterSegmentation.Inference.Numerics;

/// <summary>
/// What goes with each sum, and how a tile holds it. Weights a and b on the starts, and entries e and g, give the sum s
/// = a·e and what it carries, t = b·e + a·g.
/// </summary>
internal enum Expectation
{
    /// <summary>The mean of the last segment: g is e times the segment's mean.</summary>
    Means,

    /// <summary>The entropy of the paths: g is −e log e, and b carries the entropy at the starts.</summary>
    Entropy,

    /// <summary>
    /// The entropy in two matrix products instead of three. The pairs are held as a ± δb and e ± δg, with δ =
    /// <see cref="Kernel.Delta"/>. Their products are s + δ²·b·g ± δt, which gives s to about 12 digits and t to about
    /// 8.
    /// </summary>
    PairedEntropy,
}
