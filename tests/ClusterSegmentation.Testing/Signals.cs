using MathNet.Numerics.Distributions;

namespace ClusterSegmentation.Testing;

/// <summary>Seeded profiles for the engine's tests and benchmarks.</summary>
public static class Signals
{
    /// <summary>Gaussian noise around a signal, which is given the point's place from 0 to 1.</summary>
    public static double[] Gaussian(int seed, int n, Func<double, double> signal, Func<double, double>? sd = null)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, n).Select(i => Normal.Sample(random, signal((double)i / n), sd?.Invoke((double)i / n) ?? 1))];
    }

    /// <summary>Unit noise on slow random waves, as on a SNP array. The waves have this sd and forget their past over this many points.</summary>
    public static double[] Wavy(int seed, int n, double sd, double memory)
    {
        var random = new Random(seed);
        double wave = 0, kept = Math.Exp(-1 / memory);
        return [.. Enumerable.Range(0, n).Select(_ => Normal.Sample(random, wave = Normal.Sample(random, kept * wave, sd * Math.Sqrt(1 - kept * kept)), 1))];
    }

    /// <summary>Poisson counts, or negative binomial ones if there is a dispersion.</summary>
    public static double[] Counts(int seed, int n, Func<double, double> mean, double? dispersion = null, double[]? exposures = null)
    {
        var random = new Random(seed);
        double Noise() => dispersion is { } phi ? Gamma.Sample(random, phi, phi) : 1;
        return [.. Enumerable.Range(0, n).Select(i => (double)Poisson.Sample(random, Math.Max(1e-9, mean((double)i / n) * (exposures?[i] ?? 1) * Noise())))];
    }

    public static double[] Weights(int seed, int n)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, n).Select(_ => 0.3 + 1.4 * random.NextDouble())];
    }

    /// <summary>A signal that starts at 0 and changes by one to two times the step at uneven places.</summary>
    public static Func<double, double> Steps(int seed, int segments, double step)
    {
        var random = new Random(seed);
        double[] places = [.. Enumerable.Range(1, segments - 1).Select(k => (k + 0.8 * (random.NextDouble() - 0.5)) / segments)];
        var levels = new double[segments];
        for (var k = 1; k < segments; k++)
        {
            levels[k] = levels[k - 1] + step * (1 + random.NextDouble()) * (levels[k - 1] > 0 ? -1 : 1);
        }

        return place => levels[Array.BinarySearch(places, place) is var found && found < 0 ? ~found : found];
    }
}
