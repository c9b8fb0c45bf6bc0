using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Inference.Sweeps;

namespace ClusterSegmentation.Inference.Tests.Engine;

/// <summary>Runs the engine with its method and vector width forced.</summary>
internal static class Engines
{
    public static string[] KernelNames { get; } = [.. Kernel.All.Select(kernel => kernel.Name)];

    public static Posterior Run(Problem problem, bool dense, string? kernel = null) =>
        Count(problem, dense, kernel).Posterior;

    public static JointPosterior Run(JointProblem problem, bool dense, string? kernel = null)
    {
        using var context = Context(problem.Options, kernel);
        return problem.Solve(context, dense);
    }

    public static (Posterior Posterior, long Evaluations) Count(Problem problem, bool dense, string? kernel = null) =>
        Count(JointProblem.Of(problem), dense, kernel);

    public static (Posterior Posterior, long Evaluations) Count(JointProblem problem, bool dense, string? kernel = null)
    {
        using var context = Context(problem.Options, kernel);
        return (problem.Solve(context, dense).Posterior, context.Evaluations);
    }

    public static void Near(double expected, double? actual, double tolerance, string what) =>
        Assert.True(
            Math.Abs(expected - (actual ?? double.NaN)) <= tolerance * Math.Max(1, Math.Abs(expected)),
            $"{what}: expected {expected:R}, got {actual:R}");

    public static void Near(IEnumerable<double> expected, IEnumerable<double?> actual, double tolerance, string what)
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach (var (index, pair) in expected.Zip(actual).Index())
        {
            Near(pair.First, pair.Second, tolerance, $"{what}[{index}]");
        }
    }

    public static void Near(
        IEnumerable<double> expected, ReadOnlyMemory<double> actual, double tolerance, string what) =>
        Near(expected, actual.ToArray().Cast<double?>(), tolerance, what);

    private static EngineContext Context(InferenceOptions options, string? kernel) =>
        new(Kernel.All.SingleOrDefault(k => k.Name == kernel) ?? Kernel.Best, options.IdleCores, default);
}
