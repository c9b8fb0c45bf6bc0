using ClusterSegmentation.Formats.Results;

namespace ClusterSegmentation.Analysis.Calling;

internal enum CallKind
{
    Neutral,
    Gain,
    Loss,
}

/// <summary>A segment's state, with the probability that the segment is real and its level has that state.</summary>
internal readonly record struct SegmentCall(CallKind Kind, double LogRatio, double Probability);

/// <summary>
/// A profile's segments, the change-points between them, and its sample's baseline on the scale of their means.
/// </summary>
internal sealed record ProfileSegments(
    ProfileRow Row,
    SegmentRow[] Segments,
    ChangePointRow[] ChangePoints,
    double Baseline,
    CallSettings Settings,
    double Credibility)
{
    /// <summary>Keeps the log2 ratio finite where a level or the baseline is zero.</summary>
    private const double FarthestRatio = 20;

    private static readonly Comparer<SegmentRow> InOrder =
        Comparer<SegmentRow>.Create((one, other) => one.FirstIndex.CompareTo(other.FirstIndex));

    /// <inheritdoc cref="ResultFolder.IsGivenK"/>
    public bool IsGivenK { get; init; }

    /// <inheritdoc cref="AllelicCall.TwoCopyRatio"/>
    public double TwoCopyRatio { get; init; }

    /// <summary>A level as a log2 ratio to the baseline.</summary>
    public double Relative(double level) => Row.IsLinear
        ? Math.Clamp(
            Math.Log2(Math.Max(level, double.Epsilon) / Math.Max(Baseline, double.Epsilon)),
            -FarthestRatio,
            FarthestRatio)
        : level - Baseline;

    public CallKind Kind(SegmentRow segment) => KindAt(segment.Mean);

    public SegmentCall Call(SegmentRow segment)
    {
        var cdf = segment.Level is { } level ? level.Cdf : FirstFormatLevel.Cdf(Row, segment, Credibility);
        double Below(double ratio) => cdf(Row.IsLinear ? Baseline * double.Exp2(ratio) : Baseline + ratio);

        var kind = Kind(segment);
        var givenEnds = kind switch
        {
            CallKind.Gain => 1 - Below(Settings.GainThreshold),
            CallKind.Loss => Below(-Settings.LossThreshold),
            _ => Below(Settings.GainThreshold) - Below(-Settings.LossThreshold),
        };
        return new SegmentCall(kind, Relative(segment.Mean), givenEnds * (IsGivenK ? 1 : Existence(segment)));
    }

    private CallKind KindAt(double level) => Relative(level) switch
    {
        var ratio when ratio > Settings.GainThreshold => CallKind.Gain,
        var ratio when ratio < -Settings.LossThreshold => CallKind.Loss,
        _ => CallKind.Neutral,
    };

    /// <summary>
    /// Without the change at one end, a segment and that neighbour would have one level, and the call depends on the
    /// change if that level has another state. The two ends of a chance bump stand or fall together, so the answer is
    /// the lesser existence and not their product.
    /// </summary>
    private double Existence(SegmentRow segment)
    {
        double Beside(SegmentRow neighbour, ChangePointRow change)
        {
            var share = (double)neighbour.Points / (neighbour.Points + segment.Points);
            var joined = KindAt(double.Lerp(segment.Mean, neighbour.Mean, share));
            return joined == Kind(segment) ? 1 : change.Existence ?? 1;
        }

        var rank = Array.BinarySearch(Segments, segment, InOrder);
        return Math.Min(
            rank > 0 ? Beside(Segments[rank - 1], ChangePoints[rank - 1]) : 1,
            rank < ChangePoints.Length ? Beside(Segments[rank + 1], ChangePoints[rank]) : 1);
    }
}
