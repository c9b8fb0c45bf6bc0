using System.Diagnostics;
using ClusterSegmentation.Inference;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Engine;

internal sealed class GrowthBenchmark : IBenchmark
{
    private const int Rounds = 3;

    private static readonly (int Points, int Segments, int Threads)[] Rows =
        [(25_000, 1, 1), (250_000, 1, 1), (250_000, 1, 2), (1_000_000, 1, 1), (1_000_000, 20, 1), (1_000_000, 200, 1)];

    public string Name => "growth";

    public string Description =>
        "Time and peak memory of one profile by its length, with default options, and the gain from an idle core.";

    public Task RunAsync(string[] arguments)
    {
        // The rows take turns, so that a slow spell of the machine falls on all.
        var measured = Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(Rows, Measure)).ToList();
        Console.WriteLine("| Points | Segments | Threads | Seconds | Planned, s | Peak of the process so far, MB |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var (r, (n, segments, threads)) in Rows.Index())
        {
            Console.WriteLine(
                $"| {n:N0} | {segments} | {threads} | {measured.Min(round => round[r].Seconds):G3} "
                + $"| {InferenceCost.Seconds(n, new()):G2} | {measured[0][r].Peak / 1e6:F0} |");
        }

        return Task.CompletedTask;
    }

    private static (double Seconds, long Peak) Measure((int Points, int Segments, int Threads) row)
    {
        var values = Signals.Gaussian(1, row.Points, Signals.Steps(1, row.Segments, 0.2), _ => 0.2);
        var settings = new SegmenterSettings { Inference = new() { IdleCores = () => row.Threads - 1 } };
        var runs = Math.Clamp(250_000 / row.Points, 1, 10);
        var seconds = Clock.Best(runs, () => Segmenter.Segment(values, [], ValueKind.Log2, settings));
        using var process = Process.GetCurrentProcess();
        return (seconds, process.PeakWorkingSet64);
    }
}
