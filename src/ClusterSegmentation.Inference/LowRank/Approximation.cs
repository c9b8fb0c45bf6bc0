using ClusterSegmentation.Inference.Evidence;

namespace ClusterSegmentation.Inference.LowRank;

/// <summary>
/// The way and accuracy in which one profile's far field is summed, and the record of what the checks found.
/// </summary>
internal sealed class Approximation(ProfileEvidence profile)
{
    /// <summary>The share of a sum that screening may skip.</summary>
    public const double Screened = 1e-8;

    // With fewer, a new level is too cheap for screening to skip much.
    private const int ManyChannels = 9;

    /// <summary>
    /// False for many channels. Each pays for a new level, so a distant start with no change at it adds next to
    /// nothing, and the far field is screened instead.
    /// </summary>
    public bool HasLowRank { get; } = profile.Channels.Count < ManyChannels;

    /// <summary>The relative error allowed in a sum of the forward pass.</summary>
    public double Tolerance { get; } = Math.Clamp(30 * profile.RoundingError, 2e-7, 1e-5);

    /// <summary>The largest error that a check let pass, as if every tolerance were the forward pass's.</summary>
    public double LargestError { get; private set; }

    /// <summary>How many times equivalent sources were used.</summary>
    public int Accepted { get; private set; }

    /// <summary>How many ends failed a check, and were summed again in smaller parts.</summary>
    public int Repaired { get; set; }

    /// <summary>
    /// Given K, a tile's error reaches the results only in proportion to its posterior mass, so an improbable one can
    /// be coarse. Even a certain one can be coarser than in the forward pass, since each change-point's probabilities
    /// are scaled to a sum of 1.
    /// </summary>
    public double ToleranceFor(double? mass) =>
        mass is { } known ? Math.Clamp(Tolerance / known, 3 * Tolerance, 1e-2) : Tolerance;

    public void NoteScreening() => LargestError = Math.Max(LargestError, Screened);

    public void Accept(double error, double tolerance)
    {
        Accepted++;
        LargestError = Math.Max(LargestError, error * Tolerance / tolerance);
    }
}
