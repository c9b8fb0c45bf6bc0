using System.Diagnostics;
using ClusterSegmentation.Benchmarks.Cluster;
using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Runs;

/// <summary>
/// What a panel costs to build, and what correction adds to a run. The yardstick is the same genome as it would come
/// from another tool: its corrected values and their weights. Uncorrected, it would have thousands of segments.
/// </summary>
internal sealed class CorrectionBenchmark : IBenchmark
{
    private const int Points = 3_000_000;
    private const int Repeats = 3;

    public string Name => "correction";

    public string Description => "[NORMALS] Builds a panel from 200 normals of 3 million bins, and runs a genome with "
        + "and without correction. Needs GNU time and 10 GB of disk.";

    public async Task RunAsync(string[] arguments)
    {
        using var folder = new TempFolder();
        var normals = MeasuredRun.Argument(arguments, 200);
        var design = new CopyNumberDesign
        {
            Samples = 1,
            Chromosomes = 24,
            Points = Points,
            Depth = 200,
            GcBias = 1,
            Normals = normals,
        };
        await Simulator.WriteAsync(design, seed: 1, folder["in"]);
        await Simulator.WriteAsync(design with { Normals = 0 }, seed: 1, folder["gc"]);
        var clock = Stopwatch.StartNew();
        var (cpu, megabytes) = await CoordinatorBenchmark.MeasureAsync(
            "reference", folder[$"in/{Simulator.NormalsFolder}"], "--out", folder["panel"]);
        Console.WriteLine(
            $"{normals} normals: {clock.Elapsed.TotalSeconds:F0} s, {cpu:F0} CPU s, {megabytes:F0} MB at the peak, "
            + $"and a panel of {new FileInfo(folder["panel"]).Length / 1e6:F0} MB.");

        Console.WriteLine("| Correction | CPU s | CPU s when corrected already | Added |\n|---|---|---|---|");
        await CompareAsync("GC", folder["gc"], []);
        await CompareAsync("GC and the panel", folder["in"], ["--reference", folder["panel"]]);
    }

    private static async Task CompareAsync(string name, string input, string[] options)
    {
        using var folder = new TempFolder();
        async Task<double> CpuAsync(params string[] arguments) =>
            (await CoordinatorBenchmark.MeasureAsync(["run", .. arguments, "--restart"])).Cpu;

        double with = double.MaxValue, without = double.MaxValue;
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            with = Math.Min(with, await CpuAsync([input, "--out", folder["raw"], .. options]));
            without = Math.Min(
                without,
                await CpuAsync(folder["raw/posteriors"], "--columns", "log2=corrected", "--out", folder["done"]));
        }

        Console.WriteLine($"| {name} | {with:F1} | {without:F1} | {(with / without) - 1:P0} |");
    }
}
