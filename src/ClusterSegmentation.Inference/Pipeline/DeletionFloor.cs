namespace ClusterSegmentation.Inference;

/// <summary>Raises the codes that tools write for a depth of zero, such as −20 or −1022, to one level.</summary>
internal static class DeletionFloor
{
    // 1/256 of the profile's depth is no copy at all.
    private const double Log2Depth = 8;

    // Below that the floor follows the data's own scale, so that values times ten are floored alike.
    // It puts −20 at −8.
    private const double ShareOfLowest = 0.4;
    private const double LeastNoiseDepth = 30;
    private const double MostNoiseDepth = 80;
    private const int ShortestLevel = 5;

    /// <summary>Floors the values in place and counts those raised. Minus infinity is always raised.</summary>
    /// <param name="values">Log ratios.</param>
    /// <param name="depth">The floor's distance below the profile's level; null to estimate it; 0 for no floor.</param>
    /// <param name="knownLog2">
    /// False if the values may be on another scale, where a run above −8, or with ordinary noise, is a real level.
    /// </param>
    /// <param name="empty">Takes the places of the raised values that can only mean a depth of 0.</param>
    public static int Apply(Span<double> values, double? depth, bool knownLog2, List<int> empty)
    {
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        foreach (var value in values)
        {
            lowest = double.MinNative(lowest, value);
            highest = double.MaxNative(highest, value);
        }

        if (double.IsNegativeInfinity(highest))
        {
            values.Fill(-Log2Depth);
            return values.Length;
        }

        if (depth == 0 || highest - lowest <= (depth ?? Log2Depth))
        {
            return 0;
        }

        // A lowest value that could be a code is left out of the level and the noise: it may fill a chromosome.
        var code = lowest < -Log2Depth ? lowest : double.NegativeInfinity;
        var measured = new double[values.Length];
        var count = 0;
        foreach (var value in values)
        {
            measured[count] = value;
            count += value > code ? 1 : 0;
        }

        var sd = Noise.Sd([(measured.AsMemory(0, count), default)]);
        var level = Robust.MedianInPlace(measured.AsSpan(0, count));
        var scaled = Math.Clamp(ShareOfLowest * (level - lowest), LeastNoiseDepth * sd, MostNoiseDepth * sd);
        var floor = level - (depth ?? Math.Max(Log2Depth, scaled));

        // On an unknown scale, a value just under the floor may be an outlier of heavy-tailed noise.
        var emptyBelow = level - Math.Max(Log2Depth, knownLog2 ? 0 : LeastNoiseDepth * sd / ShareOfLowest);
        var raised = 0;
        for (int start = 0, end; start < values.Length; start = end + 1)
        {
            for (end = start; end < values.Length && values[end] < floor;)
            {
                end++;
            }

            if (end > start && (knownLog2 || depth is not null || !IsMeasured(values[start..end], sd)))
            {
                for (var i = start; i < end; i++)
                {
                    if (values[i] < emptyBelow)
                    {
                        empty.Add(i);
                    }

                    values[i] = floor;
                }

                raised += end - start;
            }
        }

        return raised;
    }

    private static bool IsMeasured(ReadOnlySpan<double> run, double sd)
    {
        if (Robust.Median(run) > -Log2Depth)
        {
            return true;
        }

        if (run.Length < ShortestLevel)
        {
            return false;
        }

        var steps = new double[run.Length - 1];
        for (var i = 0; i < steps.Length; i++)
        {
            steps[i] = Math.Abs(run[i + 1] - run[i]);
        }

        var typical = Robust.MedianInPlace(steps);
        return typical > 0 && typical < 4 * sd;
    }
}
