namespace ClusterSegmentation.Testing;

/// <summary>The recursions in the log domain, one scalar exponential for each pair and layer.</summary>
public static class PlainRecursion
{
    /// <summary>log F at [layer][boundary]. Each segment is evaluated once for all layers.</summary>
    public static double[][] Forward(int n, int ceiling, Func<int, int, double> logF, bool maximum = false)
    {
        var layers = Enumerable.Range(0, ceiling + 1)
            .Select(_ => Enumerable.Repeat(double.NegativeInfinity, n + 1).ToArray()).ToArray();
        layers[0][0] = 0;
        var column = new double[n];
        for (var j = 1; j <= n; j++)
        {
            for (var i = 0; i < j; i++)
            {
                column[i] = logF(i, j);
            }

            for (var k = 1; k <= Math.Min(j, ceiling); k++)
            {
                layers[k][j] = Combine(layers[k - 1].AsSpan(0, k == 1 ? 1 : j), column, maximum);
            }
        }

        return layers;
    }

    public static double[][] Backward(int n, int ceiling, Func<int, int, double> logF) =>
        [.. Forward(n, ceiling, (i, j) => logF(n - j, n - i))
            .Select(layer => layer.AsEnumerable().Reverse().ToArray())];

    public static double LogSum(IEnumerable<double> logs)
    {
        double[] terms = [.. logs];
        return Combine(terms, new double[terms.Length], maximum: false);
    }

    private static double Combine(ReadOnlySpan<double> a, ReadOnlySpan<double> b, bool maximum)
    {
        double largest = double.NegativeInfinity, sum = 0;
        for (var i = 0; i < a.Length; i++)
        {
            largest = double.MaxNative(largest, a[i] + b[i]);
        }

        if (maximum || double.IsNegativeInfinity(largest))
        {
            return largest;
        }

        for (var i = 0; i < a.Length; i++)
        {
            sum += Math.Exp(a[i] + b[i] - largest);
        }

        return largest + Math.Log(sum);
    }
}
