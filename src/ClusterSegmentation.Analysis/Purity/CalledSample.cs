using ClusterSegmentation.Analysis.Calling;
using ClusterSegmentation.Formats.Calls;

namespace ClusterSegmentation.Analysis.Purity;

/// <summary>A sample's gains and losses in the light of its copy numbers.</summary>
internal sealed class CalledSample
{
    private readonly SampleCalls calls;

    public CalledSample(SampleCalls calls)
    {
        this.calls = calls;
        var totals =
            from row in calls.CopyNumbers.Values.SelectMany(rows => rows)
            where row is { Number: not null, NormalCopies: 2 }
            select ((double)row.Number!.Total, (int)Math.Clamp((row.End - row.Start) / 1000, 1, int.MaxValue));
        Usual = calls.Best.Purity is null ? 2 : Math.Max(1, Baseline.Median(totals));
    }

    /// <summary>The total that its median base has.</summary>
    public double Usual { get; }

    public CopyNumberRow At(ProfileSegments profile, int rank) => calls.CopyNumbers[profile.Row.Key][rank];

    /// <summary>
    /// In an impure tumour, one copy moves the log ratio by less than the default threshold. So for a segment whose
    /// total is not the usual one, that threshold comes down to half a copy. One that the user gave stays.
    /// </summary>
    public SegmentCall Call(ProfileSegments profile, int rank)
    {
        var segment = profile.Segments[rank];
        if (At(profile, rank) is not { Number: { } number, NormalCopies: { } normal }
            || calls.Best.Purity is not { } purity
            || profile.Settings != new CallSettings())
        {
            return profile.Call(segment);
        }

        var usual = Usual * normal / 2;
        var half = purity / 2 / (purity * usual + normal * (1 - purity));
        double Threshold(double ratio) =>
            Math.Min(CallSettings.DefaultThreshold, Math.Abs(calls.Best.Gamma * Math.Log2(ratio)));

        var settings = (number.Total - usual) switch
        {
            >= 1 => profile.Settings with { GainThreshold = Threshold(1 + half) },
            <= -1 => profile.Settings with { LossThreshold = Threshold(1 - half) },
            _ => profile.Settings,
        };
        return (profile with { Settings = settings }).Call(segment);
    }
}
