namespace ClusterSegmentation.Testing;

/// <summary>Seeded profiles whose truth is known.</summary>
public sealed class Draws(int seed)
{
    private readonly Random random = new(seed);

    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public double ChiSquare(int degrees) => Enumerable.Range(0, degrees).Sum(_ => Math.Pow(Normal(), 2));

    public double StudentT4() => Normal() / Math.Sqrt(-Math.Log((1 - random.NextDouble()) * (1 - random.NextDouble())) / 2);

    /// <summary>A Poisson count, or with a dispersion a negative binomial one. Twice the dispersion must be whole.</summary>
    public double Count(double mean, double? dispersion = null)
    {
        var left = dispersion is { } shape ? mean * ChiSquare((int)(2 * shape)) / (2 * shape) : mean;
        var count = -1;
        for (; left >= 0; count++)
        {
            left += Math.Log(1 - random.NextDouble());
        }

        return count;
    }

    /// <summary>Levels of the given lengths, with Gaussian noise.</summary>
    public double[] Steps(double sd, params (int Length, double Level)[] segments) =>
        [.. segments.SelectMany(s => Enumerable.Range(0, s.Length).Select(_ => s.Level + (sd * Normal())))];

    /// <summary>A draw from the Gaussian model with mu0 = 0 and the uniform prior given K. Change-points count from 1.</summary>
    public (double[] Values, int[] ChangePoints) FromPrior(int points, int segments, double n0, int nu0, double s0)
    {
        var starts = Enumerable.Range(2, points - 1).ToArray();
        random.Shuffle(starts);
        int[] edges = [1, .. starts[..(segments - 1)].Order(), points + 1];
        var values = edges.Zip(edges[1..]).SelectMany(edge =>
        {
            var sd = Math.Sqrt(s0 / ChiSquare(nu0));
            return Steps(sd, (edge.Second - edge.First, sd / Math.Sqrt(n0) * Normal()));
        });
        return ([.. values], edges[1..^1]);
    }
}
