using System.Globalization;
using System.Net;
using System.Net.Sockets;
using ClusterSegmentation.Benchmarks.Runs;
using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Cluster;

/// <summary>
/// The difference between two runs leaves out what starting costs. The runtime goes on compiling for a minute or two,
/// so the first difference still holds some of it.
/// </summary>
internal sealed class CoordinatorBenchmark : IBenchmark
{
    public const int Points = 500_000;

    private const int FewSamples = 8;

    public string Name => "coordinator";

    public string Description =>
        "[SAMPLES] The CPU time of a coordinator with --workers 0 against that of two workers, "
        + "over TLS, with default options and samples of 500,000 points. Needs GNU time.";

    /// <summary>Runs the program under GNU time, and returns its CPU seconds and peak megabytes.</summary>
    public static async Task<(double Cpu, double Megabytes)> MeasureAsync(params string[] arguments)
    {
        var result = await Processes.RunAsync(
            new("time", ["--format=%U %S %M", Processes.Clusterseg, .. arguments]), TimeSpan.FromHours(2));
        var line = result.ExitCode == 0 ? result.Error.TrimEnd().Split('\n')[^1] : throw new IOException(result.Error);
        var usage = Array.ConvertAll(line.Split(' '), field => double.Parse(field, CultureInfo.InvariantCulture));
        return (usage[0] + usage[1], usage[2] * 1024 / 1e6);
    }

    public static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    public async Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Samples | Workers' CPU s | Coordinator's CPU s | Share | Coordinator's peak MB |");
        Console.WriteLine("|---|---|---|---|---|");
        var more = MeasuredRun.Argument(arguments, 200);
        var few = await RunAsync(FewSamples);
        var many = await RunAsync(FewSamples + more);
        var most = await RunAsync(FewSamples + (3 * more));
        Print($"The first {more} more", many.Workers - few.Workers, many.Coordinator - few.Coordinator, "");
        Print($"The next {2 * more}", most.Workers - many.Workers, most.Coordinator - many.Coordinator, "");
    }

    private static async Task<(double Workers, double Coordinator)> RunAsync(int samples)
    {
        using var folder = new TempFolder();
        await Simulator.WriteAsync(new CopyNumberDesign { Samples = samples, Points = Points }, seed: 1, folder["in"]);
        await Processes.ClustersegAsync("certs", "--out", folder["certs"]);
        var address = $"127.0.0.1:{FreePort()}";

        var coordinating = MeasureAsync(
            "run", folder["in"], "--out", folder["out"], "--workers", "0",
            "--listen", address, "--tls", folder["certs"]);
        string[] worker = ["worker", "--join", address, "--workers", "1", "--tls", folder["certs"], "--wait", "60"];
        var working = (await Task.WhenAll(MeasureAsync(worker), MeasureAsync(worker))).Sum(usage => usage.Cpu);
        var coordinator = await coordinating;

        Print($"{samples}", working, coordinator.Cpu, $"{coordinator.Megabytes:F0}");
        return (working, coordinator.Cpu);
    }

    private static void Print(string samples, double workers, double coordinator, string megabytes) =>
        Console.WriteLine(
            $"| {samples} | {workers:F1} | {coordinator:F2} | {coordinator / workers:P2} | {megabytes} |");
}
