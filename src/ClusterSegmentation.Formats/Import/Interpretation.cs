using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Formats.Import;

/// <summary>What values are, and how they are stored.</summary>
internal sealed record ValueScale(ValueKind Kind)
{
    /// <summary>Turns log10 into log2.</summary>
    public double Factor { get; init; } = 1;

    /// <summary>The mask of Control-FREEC and COBALT.</summary>
    public bool MinusOneIsMissing { get; init; }

    /// <summary>Whether -999 and -9999 are measurements like the values around them.</summary>
    public bool KeepsCodes { get; init; }

    public static bool IsCode(double value) => value is -999 or -9999;

    public double Read(double value) =>
        (MinusOneIsMissing && value == -1) || (!KeepsCodes && IsCode(value)) ? double.NaN : value * Factor;
}

/// <summary>Rows longer than <paramref name="Width"/> stand for several bins: any row, or those of depth 0.</summary>
internal sealed record MergedRuns(long Width, bool OnlyZeros);

/// <summary>
/// The decisions that need a file's rows. A shard is written under one, and written again if its later rows change it.
/// </summary>
/// <param name="Scale">What the values are.</param>
/// <param name="Coordinates">How the file counts bases.</param>
/// <param name="TracksAreSamples">Whether the file has several tracks, which then name the samples.</param>
/// <param name="Runs">Null if each row is one point.</param>
internal sealed record Interpretation(
    ValueScale Scale, CoordinateBase Coordinates, bool TracksAreSamples, MergedRuns? Runs)
{
    public ValueKind Kind => Scale.Kind;
}
