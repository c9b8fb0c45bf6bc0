using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Runs;

internal sealed class ManyProfilesBenchmark : IBenchmark
{
    public string Name => "many-profiles";

    public string Description => "[PROFILES] A whole run on 100,000 profiles of 200 points and on a tenth of them, dense, Kmax 20, beside their inference alone. Needs GNU time.";

    public async Task RunAsync(string[] arguments)
    {
        var most = MeasuredRun.Argument(arguments, 100_000);
        var design = new CopyNumberDesign { Samples = most, Chromosomes = 1, Points = 200 };
        var each = InferenceAlone.CpuSeconds(design, seed: 1, every: 10) / most;
        Console.WriteLine("| Profiles | Wall s | CPU s | Inference alone, CPU s | Ratio | Peak MB | Output MB | Files |\n|---|---|---|---|---|---|---|---|");
        foreach (var profiles in new[] { most / 10, most })
        {
            using var input = new TempFolder();
            await Simulator.WriteAsync(design with { Samples = profiles }, seed: 1, input.Root);
            var run = await MeasuredRun.RunAsync(input.Root, ["--workers", "2", .. MeasuredRun.Dense]);
            Console.WriteLine($"| {profiles:N0} | {run.Wall:F1} | {run.Cpu:F1} | {each * profiles:F1} | {run.Cpu / (each * profiles):F2} | {run.Megabytes:F0} | {run.OutputMegabytes:F0} | {run.Files} |");
        }
    }
}
