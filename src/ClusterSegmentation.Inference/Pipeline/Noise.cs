namespace ClusterSegmentation.Inference;

/// <summary>Estimates point-to-point noise from the differences of neighbours, which few steps touch.</summary>
internal static class Noise
{
    // So many equal values in a row are filler or a code, and say nothing about the noise of the rest.
    private const int LongTie = 8;
    private const int EnoughDifferences = 10;

    /// <summary>The standard deviation of a point of weight 1, over some profiles. It is always positive.</summary>
    public static double Sd(IReadOnlyList<(ReadOnlyMemory<double> Values, ReadOnlyMemory<double> Weights)> profiles)
    {
        var magnitudes = new double[profiles.Sum(profile => profile.Values.Length)];
        int Collect(int tie)
        {
            var collected = 0;
            foreach (var (values, weights) in profiles)
            {
                collected += Differences(values.Span, weights.Span, tie, magnitudes.AsSpan(collected));
            }

            return collected;
        }

        var count = Collect(LongTie);
        if (count < EnoughDifferences)
        {
            count = Collect(int.MaxValue);
        }

        var sd = Robust.Sd(magnitudes.AsSpan(0, count));

        // Differences in the last digits are rounding. Constant values have no scale, so any small one serves.
        var largest = profiles.Max(profile => LargestMagnitude(profile.Values.Span));
        if (!(sd > 0))
        {
            return 1e-6 * Math.Max(largest, 1);
        }

        // The median is no larger, and costs a copy of every value.
        if (sd > Math.Max(1e-12 * largest, 1e-100))
        {
            return sd;
        }

        var median = Robust.MedianInPlace(Robust.Pool(profiles.Select(profile => profile.Values)));
        return Math.Max(sd, Math.Max(1e-12 * Math.Abs(median), 1e-100));
    }

    private static double LargestMagnitude(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (var value in values)
        {
            largest = double.MaxNative(largest, Math.Abs(value));
        }

        return largest;
    }

    // |y − y'| / sqrt(1/w + 1/w') of the neighbours that lie outside runs of at least `tie` equal values.
    private static int Differences(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, int tie, Span<double> magnitudes)
    {
        var count = 0;
        var joined = false;
        for (int start = 0, end; start < values.Length; start = end)
        {
            for (end = start + 1; end < values.Length && values[end] == values[start];)
            {
                end++;
            }

            var usable = end - start < tie;
            for (var i = joined ? start : start + 1; usable && i < end; i++)
            {
                var variance = weights.IsEmpty ? 2 : (1 / weights[i]) + (1 / weights[i - 1]);
                magnitudes[count++] = Math.Abs(values[i] - values[i - 1]) / Math.Sqrt(variance);
            }

            joined = usable;
        }

        return count;
    }
}
