using ClusterSegmentation.Inference.Numerics;

namespace ClusterSegmentation.Inference.Models;

/// <summary>Plain sums over a run of points, shared by the models.</summary>
internal static class PointSums
{
    /// <summary>Σw, Σwz and Σwz² for z = value − centre.</summary>
    public static (double Weight, double Sum, double Squares) Moments(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double centre)
    {
        CompensatedSum weight = default, sum = default, squares = default;
        for (var i = 0; i < values.Length; i++)
        {
            double w = weights.IsEmpty ? 1 : weights[i], z = values[i] - centre;
            weight.Add(w);
            sum.Add(w * z);
            squares.Add(w * z * z);
        }

        return (weight.Value, sum.Value, squares.Value);
    }

    public static double Of(ReadOnlySpan<double> values, Func<double, double> term)
    {
        CompensatedSum sum = default;
        foreach (var value in values)
        {
            sum.Add(term(value));
        }

        return sum.Value;
    }

    public static double Total(ReadOnlySpan<double> values) => Of(values, value => value);

    /// <summary>The products, point by point. An empty list stands for ones.</summary>
    public static ReadOnlySpan<double> Times(ReadOnlySpan<double> these, ReadOnlySpan<double> those)
    {
        if (these.IsEmpty || those.IsEmpty)
        {
            return these.IsEmpty ? those : these;
        }

        var products = new double[these.Length];
        for (var i = 0; i < products.Length; i++)
        {
            products[i] = these[i] * those[i];
        }

        return products;
    }

    /// <summary>The median of evenly spaced points. Sums about it stay small, whatever the outliers.</summary>
    public static double Centre(ReadOnlySpan<double> values)
    {
        Span<double> sample = stackalloc double[Math.Min(values.Length, 63)];
        for (var i = 0; i < sample.Length; i++)
        {
            sample[i] = values[(int)((long)i * values.Length / sample.Length)];
        }

        sample.Sort();
        return sample[sample.Length / 2];
    }
}
