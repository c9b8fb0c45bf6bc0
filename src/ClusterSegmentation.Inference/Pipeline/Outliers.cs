namespace ClusterSegmentation.Inference;

/// <summary>Measures points against the median of the five around them, and pulls lone extreme ones in.</summary>
internal static class Outliers
{
    /// <summary>Three extreme points in a row are this median; at either end two are.</summary>
    public static double LocalMedian(ReadOnlySpan<double> values, int place)
    {
        if (place >= 2 && place < values.Length - 2)
        {
            var five = values.Slice(place - 2, 5);
            return Robust.MedianOf5(five[0], five[1], five[3], five[4], five[2]);
        }

        if (values.Length < 3)
        {
            return values[place];
        }

        var near = Math.Clamp(place, 1, values.Length - 2);
        return Robust.MedianOf3(values[near - 1], values[near], values[near + 1]);
    }

    /// <summary>The values, each within <paramref name="reach"/> / sqrt(weight) of its local median.</summary>
    public static double[] Clip(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double reach)
    {
        var clipped = new double[values.Length];
        for (var i = 0; i < values.Length; i++)
        {
            var median = LocalMedian(values, i);
            var limit = weights.IsEmpty ? reach : reach / Math.Sqrt(weights[i]);
            clipped[i] = Math.Clamp(values[i], median - limit, median + limit);

            // A segment at an end pays for one change-point and not two, so even a clipped outlier could carry one.
            if ((i == 0 || i == values.Length - 1) && clipped[i] != values[i])
            {
                var nearest = i == 0 ? values[..Math.Min(5, values.Length)] : values[Math.Max(0, i - 4)..];
                clipped[i] = Robust.Median(nearest);
            }
        }

        return clipped;
    }
}
