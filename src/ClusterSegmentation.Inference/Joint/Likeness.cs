namespace ClusterSegmentation.Inference.Joint;

/// <summary>
/// How much of their noise a patient's samples share. S samples of correlation ρ are worth S / (1 + (S − 1) ρ)
/// independent ones, so copies of one sample say no more than it does alone.
/// </summary>
/// <param name="OfPoints">The correlation between two samples over a few points, which place a change.</param>
/// <param name="OfWaves">That over the longer runs which decide whether there is one.</param>
internal sealed record Likeness(double OfPoints, double OfWaves)
{
    public double PowerForPlace(int samples) => 1 / (1 + (samples - 1) * OfPoints);

    public double PowerOfAll(int samples) => 1 / (1 + (samples - 1) * OfWaves);

    /// <summary>What each other sample adds, once one has counted in full.</summary>
    public double PowerOfOthers(int samples) => (1 - OfWaves) * PowerOfAll(samples);
}
