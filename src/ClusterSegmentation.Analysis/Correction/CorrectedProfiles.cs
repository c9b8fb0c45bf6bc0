using ClusterSegmentation.Formats.Shards;
using ClusterSegmentation.Formats.Tables;
using ClusterSegmentation.Inference;

namespace ClusterSegmentation.Analysis.Correction;

/// <summary>Puts a sample's corrected values back into its profiles, less the bins that are masked.</summary>
internal static class CorrectedProfiles
{
    /// <summary>Where this many reads are expected, none is no accident: its chance is 1e-7.</summary>
    private const double SurelyEmpty = 16;

    /// <summary>The usual code for a depth of 0, which the floor then raises.</summary>
    private const double NoDepth = -20;

    /// <summary>Further digits are noise, and would double the size of the tables.</summary>
    private const double ValueSteps = 1 << 14;
    private const int WeightBitsDropped = 17;

    /// <param name="sample">The corrected values.</param>
    /// <param name="variances">Those of its bins.</param>
    /// <param name="isWeighted">Whether the bins are to be weighed by them.</param>
    public static List<ProfileRecord> Of(BinValues sample, float[] variances, bool isWeighted)
    {
        double[] spread = [.. Bins.Spread(sample.Bins.Stretches).Select(b => (double)variances[b]).Where(v => v > 0)];
        var typical = (float)Robust.MedianInPlace(spread);
        var profiles = new List<ProfileRecord>();
        var first = 0;
        foreach (var profile in sample.Profiles)
        {
            var logs = sample.Logs.AsSpan(first, profile.PointCount);
            var kept = new int[logs.Length - logs.Count(double.NaN)];
            var corrected = new double[kept.Length];
            var weights = new double[isWeighted ? kept.Length : 0];
            for (int point = 0, next = 0; point < logs.Length; point++)
            {
                if (!double.IsNaN(logs[point]))
                {
                    var variance = variances[first + point];
                    var isEmpty = sample.Kind == ValueKind.Count && profile.Values.Span[point] == 0;
                    var log = isEmpty || double.IsInfinity(logs[point])
                        ? OfNoReads(logs[point], variance)
                        : logs[point];
                    corrected[next] = Math.Round(log * ValueSteps) / ValueSteps;
                    if (isWeighted)
                    {
                        var bits = BitConverter.SingleToInt32Bits(typical / variance);
                        weights[next] = BitConverter.Int32BitsToSingle(bits >> WeightBitsDropped << WeightBitsDropped);
                    }

                    kept[next++] = point;
                }
            }

            profiles.Add(Keep(profile, kept) with { Corrected = corrected, Weights = weights });
            first += profile.PointCount;
        }

        return profiles;
    }

    /// <summary>The profile with only these points. The others count as masked.</summary>
    public static ProfileRecord Keep(ProfileRecord profile, int[] points) => points.Length == profile.PointCount
        ? profile
        : profile with
        {
            Starts = profile.Starts.Pick(points),
            Ends = profile.Ends.Pick(points),
            Values = profile.Values.Pick(points),
            Weights = profile.Weights.Pick(points),
            PointCount = points.Length,
            Masked = profile.PointCount - points.Length,
            Dropped = profile.Dropped + profile.PointCount - points.Length,
        };

    /// <summary>
    /// An empty bin is a deletion where many reads were expected, and elsewhere stands for half a read. A depth does
    /// not say how many were, but Poisson noise would have its variance at 1 / (variance × ln²2).
    /// </summary>
    private static double OfNoReads(double log, double variance)
    {
        var expected = double.IsFinite(log)
            ? BinValues.HalfRead / double.Exp2(log)
            : 1 / (variance * Math.Pow(Math.Log(2), 2));
        return expected >= SurelyEmpty ? NoDepth : Math.Log2(BinValues.HalfRead / expected);
    }
}
