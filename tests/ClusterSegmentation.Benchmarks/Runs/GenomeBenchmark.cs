using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Runs;

internal sealed class GenomeBenchmark : IBenchmark
{
    public string Name => "genome";

    public string Description => "[POINTS] A whole run, with default options, on one simulated genome of 24 chromosomes and 3 million points. Needs GNU time.";

    public async Task RunAsync(string[] arguments)
    {
        var points = MeasuredRun.Argument(arguments, 3_000_000);
        using var input = new TempFolder();
        await Simulator.WriteAsync(new CopyNumberDesign { Samples = 1, Chromosomes = 24, Points = points }, seed: 1, input.Root);

        var run = await MeasuredRun.RunAsync(input.Root, []);

        Console.WriteLine("| Points | Workers | Wall s | CPU s | Sum of `seconds` | Peak MB | Output MB |\n|---|---|---|---|---|---|---|");
        Console.WriteLine($"| {points:N0} | {Environment.ProcessorCount} | {run.Wall:F1} | {run.Cpu:F1} | {run.Inference:F1} | {run.Megabytes:F0} | {run.OutputMegabytes:F0} |");
    }
}
