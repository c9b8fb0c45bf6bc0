namespace ClusterSegmentation.Inference;

/// <summary>Order statistics in linear time.</summary>
internal static class Robust
{
    private const double MedianOfHalfNormal = 0.6744897501960817;
    private const double TrimAt = 3;

    // The standard deviation of a standard normal that is cut off at ±3.
    private const double TrimmedSd = 0.9865783925581086;

    /// <summary>A new array of all the values.</summary>
    public static double[] Pool(IEnumerable<ReadOnlyMemory<double>> lists)
    {
        var pool = new double[lists.Sum(list => list.Length)];
        var count = 0;
        foreach (var list in lists)
        {
            list.CopyTo(pool.AsMemory(count));
            count += list.Length;
        }

        return pool;
    }

    public static double Median(ReadOnlySpan<double> values) => MedianInPlace(values.ToArray());

    /// <summary>The median. It reorders the values.</summary>
    public static double MedianInPlace(Span<double> values)
    {
        var middle = values.Length / 2;
        Select(values, middle);
        if (values.Length % 2 == 1)
        {
            return values[middle];
        }

        var below = values[0];
        foreach (var value in values[..middle])
        {
            below = value > below ? value : below;
        }

        return (below + values[middle]) / 2;
    }

    /// <summary>
    /// The standard deviation of a centred normal, from magnitudes of which some are wild. It reorders them.
    /// The median sets the scale, and the root mean square of what lies within three of those is the answer:
    /// the median alone wastes two thirds of the sample and jumps on rounded data.
    /// </summary>
    public static double Sd(Span<double> magnitudes)
    {
        if (magnitudes.IsEmpty)
        {
            return 0;
        }

        var rough = MedianInPlace(magnitudes) / MedianOfHalfNormal;
        var limit = rough > 0 ? TrimAt * rough : double.PositiveInfinity;
        double squares = 0, count = 0;
        foreach (var magnitude in magnitudes)
        {
            if (magnitude <= limit)
            {
                squares += magnitude * magnitude;
                count++;
            }
        }

        return Math.Sqrt(squares / count) / TrimmedSd;
    }

    public static double MedianOf3(double a, double b, double c) =>
        double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));

    // The least and the greatest of four values cannot be the median of five.
    public static double MedianOf5(double a, double b, double c, double d, double e) => MedianOf3(
        double.MaxNative(double.MinNative(a, b), double.MinNative(c, d)),
        double.MinNative(double.MaxNative(a, b), double.MaxNative(c, d)),
        e);

    // Quickselect. An order that defeats the pivots falls back on sorting, so that no input is quadratic.
    private static void Select(Span<double> values, int rank)
    {
        for (var rounds = 0; values.Length > 8 && rounds < 64; rounds++)
        {
            var pivot = MedianOf3(values[values.Length / 4], values[values.Length / 2], values[^(values.Length / 4)]);
            var below = MoveToFront(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            if (below == 0)
            {
                below = MoveToFront(values, Math.BitIncrement(pivot));
                if (rank < below)
                {
                    return;
                }
            }

            values = values[below..];
            rank -= below;
        }

        values.Sort();
    }

    // Swaps unconditionally, since a branch on noise is mispredicted half of the time.
    private static int MoveToFront(Span<double> values, double limit)
    {
        var front = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[front];
            values[front] = value;
            front += value < limit ? 1 : 0;
        }

        return front;
    }
}
