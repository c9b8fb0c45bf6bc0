namespace ClusterSegmentation.Analysis.Correction;

/// <summary>What a lab's normals have in common.</summary>
/// <param name="Bins">Their bins.</param>
/// <param name="Usual">
/// The log2 depth of two copies in each bin, over that of its class. NaN marks a bin that is not to be used.
/// </param>
/// <param name="Noise">Each bin's standard deviation among the normals, less the patterns.</param>
/// <param name="Patterns">The main ways in which the normals differ, each scaled to one standard deviation.</param>
internal sealed record Panel(Bins Bins, float[] Usual, float[] Noise, IReadOnlyList<float[]> Patterns)
{
    /// <summary>A bin under an eighth of the usual depth, in a normal or a panel, is mostly noise.</summary>
    public const double LeastDepth = -3;
}
