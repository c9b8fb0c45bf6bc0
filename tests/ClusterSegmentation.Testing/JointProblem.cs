using ClusterSegmentation.Inference;
using ClusterSegmentation.Inference.Evidence;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Testing;

/// <summary>Everything that one posterior of several channels depends on.</summary>
internal sealed record JointProblem(Channel[] Channels, int Places, InferenceOptions Options)
{
    public static JointProblem Of(Problem problem) =>
        new([new Channel(problem.Model, problem.Values, problem.Weights)], problem.Values.Length, problem.Options);

    /// <summary>
    /// Gaussian samples with a strong prior on the variance, as the preset gives them. They share the places of their
    /// steps, and each has about two thirds of them. Every channel after the first has this share of the points.
    /// </summary>
    public static JointProblem Samples(int seed, int n, int channels, int segments, double step, double density = 1)
    {
        var random = new Random(seed);
        var shared = Signals.Steps(seed, segments, 1);
        Channel Sample(int number)
        {
            var signal = new double[n];
            for (var i = 1; i < n; i++)
            {
                var changes = shared((double)i / n) != shared((i - 1.0) / n) && random.Next(3) > 0;
                var jump = step * (1 + random.NextDouble()) * (signal[i - 1] > 0 ? -1 : 1);
                signal[i] = signal[i - 1] + (changes ? jump : 0);
            }

            var noise = Signals.Gaussian(random.Next(), n, _ => 0);
            int[] places = [.. Enumerable.Range(0, n).Where(_ => number == 0 || random.NextDouble() < density)];
            double[] values = [.. places.Select(i => signal[i] + noise[i])];
            return new Channel(new GaussianModel(0, 0.06, n, n), values, default) { Places = places };
        }

        return new([.. Enumerable.Range(0, channels).Select(Sample)], n, new InferenceOptions());
    }

    public JointPosterior Solve() => ExactPosterior.Compute(Channels, Places, Options);

    public JointPosterior Solve(EngineContext context, bool dense) =>
        ExactPosterior.Compute(Channels, Places, Options, context, dense);

    public ProfileEvidence Evidence(Arena arena, Kernel kernel) =>
        new(Places, Channels, Options, new EvidenceBuilder(arena, kernel));
}
