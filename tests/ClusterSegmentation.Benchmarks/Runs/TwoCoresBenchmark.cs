using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Runs;

internal sealed class TwoCoresBenchmark : IBenchmark
{
    public string Name => "two-cores";

    public string Description => "[PROFILES] A whole run on profiles of 5,000 points, dense, Kmax 20: two workers beside one pinned to a core. Needs GNU time and taskset.";

    public async Task RunAsync(string[] arguments)
    {
        var profiles = MeasuredRun.Argument(arguments, 700);
        using var input = new TempFolder();
        await Simulator.WriteAsync(new CopyNumberDesign { Samples = profiles, Chromosomes = 1, Points = 5_000 }, seed: 1, input.Root);

        var one = await MeasuredRun.RunAsync(input.Root, ["--workers", "1", .. MeasuredRun.Dense], pinnedTo: 0);
        var two = await MeasuredRun.RunAsync(input.Root, ["--workers", "2", .. MeasuredRun.Dense]);

        Console.WriteLine($"| {profiles:N0} profiles | Wall s | CPU s | CPU s in computing threads | Speed-up |\n|---|---|---|---|---|");
        foreach (var (name, run) in new[] { ("one worker, pinned", one), ("two workers", two) })
        {
            Console.WriteLine($"| {name} | {run.Wall:F1} | {run.Cpu:F1} | {run.Computing:F1}, {run.Computing / run.Cpu:P0} | {one.Wall / run.Wall:F2} |");
        }
    }
}
