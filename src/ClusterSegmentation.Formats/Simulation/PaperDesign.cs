using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace ClusterSegmentation.Formats.Simulation;

/// <summary>The study of Rigaill, Lebarbier and Robin: 150 Poisson counts in 7 segments whose means are 1 and 1 + λ in turn.</summary>
internal sealed record PaperDesign : ISimulationDesign
{
    private static readonly int[] Starts = [1, 21, 29, 68, 82, 115, 135, 151];

    public string Name => "paper";

    public bool Counts => true;

    /// <summary>Sequences for each λ.</summary>
    public int Runs { get; init; } = 300;

    public IReadOnlyList<double> Lambdas { get; init; } = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

    public void Validate()
    {
        Limits.Check("--samples", Runs, 1, Limits.Samples);
        foreach (var lambda in Lambdas)
        {
            Limits.Check("--lambda", lambda, 0, Limits.Count);
        }
    }

    public IEnumerable<SimulatedProfile> Draw(int seed) => Lambdas.Distinct().SelectMany(lambda => Draw(seed, lambda));

    /// <summary>Each λ has a stream of its own, so its sequences do not depend on which others are drawn.</summary>
    public IEnumerable<SimulatedProfile> Draw(int seed, double lambda)
    {
        var random = new Xoshiro256StarStar(unchecked((seed * 1_000_003) + (int)Math.Round(lambda * 1000)), threadSafe: false);
        TrueSegment[] truth = lambda == 0
            ? [new TrueSegment(1, Starts[^1] - 1, 1, null)]
            : [.. Enumerable.Range(0, Starts.Length - 1).Select(s => new TrueSegment(Starts[s], Starts[s + 1] - 1, 1 + (s % 2 * lambda), null))];
        for (var run = 1; run <= Runs; run++)
        {
            double[] values = [.. truth.SelectMany(s => Enumerable.Range(s.FirstIndex, s.LastIndex - s.FirstIndex + 1).Select(_ => (double)Poisson.Sample(random, s.Mean)))];
            yield return new SimulatedProfile($"lambda{lambda}_run{run:000}", "1", 1, values, truth);
        }
    }
}
