using System.Runtime.CompilerServices;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Inference.Numerics;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Engine;

internal sealed class DenseBenchmark : IBenchmark
{
    private const int Points = 10_000;
    private const int Ceiling = 20;

    public string Name => "dense";

    public string Description =>
        "The dense posterior against a scalar forward and backward pass, and against the core's FMA limit.";

    public Task RunAsync(string[] arguments)
    {
        var problem = Scenarios.Of(Signals.Gaussian(1, Points, _ => 0), Ceiling).With(
            o => o with { Engine = EngineChoice.Dense });
        var plain = new PlainEvidence(problem);
        var scalar = Clock.Best(1, () =>
        {
            PlainRecursion.Forward(Points, Ceiling, plain.LogF);
            PlainRecursion.Backward(Points, Ceiling, plain.LogF);
        });
        var dense = Clock.Best(5, () => problem.Solve());
        var diffuse = Clock.Best(3, () => problem.With(o => o with { Segments = 5 }).Solve());

        Console.WriteLine($"| Work, {Kernel.Best.Name} | Seconds | Times faster |\n|---|---|---|");
        Console.WriteLine($"| Scalar forward and backward pass | {scalar:F1} | |");
        Console.WriteLine($"| The full dense posterior | {dense:F3} | {scalar / dense:F1} |");
        Console.WriteLine(
            $"| The same with K fixed at 5, so that no state is improbable | {diffuse:F3} | {scalar / diffuse:F1} |");

        // Each pair and layer takes three multiply-adds for the sum and the entropy, and one add and maximum for the
        // best path.
        var limit = Kernel.Best.ColumnStep switch
        {
            16 => FmaLimit<Lanes512>(),
            8 => FmaLimit<Lanes256>(),
            _ => FmaLimit<Lanes128>(),
        };
        var operations = 4.0 * (Ceiling - 1) * Points * Points / 2;
        Console.WriteLine(
            $"\nFMA limit: {limit / 1e9:F1} billion a second. "
            + $"Reached by the matrix product: {ProductRate() / limit:P0}; "
            + $"by the whole posterior: {operations / dense / limit:P0}.");
        return Task.CompletedTask;
    }

    private static unsafe double ProductRate()
    {
        const int Rows = 24, Repeats = 700;
        using var arena = new Arena();
        var memory = arena.Take(3 * Tiling.Leaf * Tiling.Stride);
        new Span<double>(memory, 3 * Tiling.Leaf * Tiling.Stride).Fill(0.5);
        double* Row(int row) => memory + row * Tiling.Stride;
        return 3.0 * Repeats * Rows * Tiling.Leaf * Tiling.Leaf / Clock.Best(5, () =>
        {
            for (var i = 0; i < Repeats; i++)
            {
                Kernel.Best.Multiply(
                    Expectation.Entropy,
                    Row(0),
                    Row(Rows),
                    Row(Tiling.Leaf),
                    Row(2 * Tiling.Leaf),
                    Row(2 * Rows),
                    Row(3 * Rows),
                    Rows,
                    Tiling.Leaf,
                    Tiling.Leaf);
            }
        });
    }

    private static double FmaLimit<T>()
        where T : struct, ILanes<T>
    {
        const int Steps = 20_000_000;
        return 10.0 * Steps * T.Count / Clock.Best(5, () => TenChains(T.Of(0.5), Steps));
    }

    [MethodImpl(Jit.Hot)]
    private static T TenChains<T>(T x, int steps)
        where T : struct, ILanes<T>
    {
        T a = x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x, g = f + x, h = g + x, i = h + x, j = i + x;
        for (var step = 0; step < steps; step++)
        {
            a = T.MultiplyAdd(a, x, x);
            b = T.MultiplyAdd(b, x, x);
            c = T.MultiplyAdd(c, x, x);
            d = T.MultiplyAdd(d, x, x);
            e = T.MultiplyAdd(e, x, x);
            f = T.MultiplyAdd(f, x, x);
            g = T.MultiplyAdd(g, x, x);
            h = T.MultiplyAdd(h, x, x);
            i = T.MultiplyAdd(i, x, x);
            j = T.MultiplyAdd(j, x, x);
        }

        return a + b + c + d + e + f + g + h + i + j;
    }
}
