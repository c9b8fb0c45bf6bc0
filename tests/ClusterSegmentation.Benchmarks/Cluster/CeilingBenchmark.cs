using System.Collections.Concurrent;
using System.Diagnostics;
using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Workers;
using ClusterSegmentation.Benchmarks.Runs;
using ClusterSegmentation.Formats.Simulation;
using ClusterSegmentation.Testing;

namespace ClusterSegmentation.Benchmarks.Cluster;

/// <summary>
/// Workers that replay results stand in for a large cluster. They segment the first sample that they see, and give its
/// results for every later profile of the same length. They still decode and encode every point.
/// </summary>
internal sealed class CeilingBenchmark : IBenchmark
{
    private const int Threads = 8;
    private const int SamplesIn100Million = 100_000_000 / CoordinatorBenchmark.Points;

    public string Name => "ceiling";

    public string Description => "[HUNDREDS OF MILLIONS] A real coordinator's CPU time and peak memory for 100 million "
        + "points and for a billion, over TLS, with workers that replay results. Needs GNU time and 15 GB of disk.";

    public async Task RunAsync(string[] arguments)
    {
        Console.WriteLine(
            "| Points | Wall s | Coordinator's CPU s | Points per CPU s | Peak MB | Bytes a point, in and out |");
        Console.WriteLine("|---|---|---|---|---|---|");
        await RunAsync(SamplesIn100Million);
        await RunAsync(SamplesIn100Million * MeasuredRun.Argument(arguments, 10));
    }

    private static async Task RunAsync(int samples)
    {
        using var folder = new TempFolder();
        var design = new CopyNumberDesign { Samples = samples, Points = CoordinatorBenchmark.Points };
        await Simulator.WriteAsync(design, seed: 1, folder["in"]);
        Certificates.Create(folder["certs"], DateTimeOffset.UtcNow.AddDays(1));
        var address = new HostPort("127.0.0.1", CoordinatorBenchmark.FreePort());
        var host =
            new HostOptions(Threads) { Network = new() { Tls = Credentials.Load(folder["certs"], NodeRole.Worker) } };

        var clock = Stopwatch.StartNew();
        var coordinating = CoordinatorBenchmark.MeasureAsync(
            "run", folder["in"], "--out", folder["out"], "--workers", "0",
            "--listen", $"{address}", "--tls", folder["certs"]);
        await new WorkerHost(new WorkerRequest(address, host) { WaitSeconds = 60 }, Replaying(), _ => { })
            .RunAsync(default);
        var (cpu, megabytes) = await coordinating;

        var points = (double)samples * design.Points;
        double PerPoint(string name) =>
            new DirectoryInfo(folder[name])
                .GetFiles("*.parquet", SearchOption.AllDirectories)
                .Sum(f => f.Length) / points;
        Console.WriteLine($"| {points:N0} | {clock.Elapsed.TotalSeconds:F0} | {cpu:F1} | {points / cpu:N0} "
            + $"| {megabytes:F0} | {PerPoint("in"):F1} and {PerPoint("out"):F1} |");
    }

    private static WorkerSetup Replaying()
    {
        var real = WorkerSetup.ForProcess(Threads);
        var results = new ConcurrentDictionary<int, Inference.ProfileResult>();
        Inference.SampleModel model = null;
        return real with
        {
            Learn = (profiles, settings, cancel) => model ??= real.Learn(profiles, settings, cancel),
            Segment = (profile, sample, settings, cancel) =>
                results.GetOrAdd(profile.Values.Length, _ => real.Segment(profile, sample, settings, cancel)),
        };
    }
}
