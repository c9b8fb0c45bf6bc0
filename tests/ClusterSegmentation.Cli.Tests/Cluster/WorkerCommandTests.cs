using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace ClusterSegmentation.Cli.Tests.Cluster;

public sealed class WorkerCommandTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Socket reserved = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public WorkerCommandTests() => reserved.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    private int Port => ((IPEndPoint)reserved.LocalEndPoint).Port;

    [Fact]
    public async Task Strangers_are_refused_and_a_worker_serves_the_run_and_stays_for_the_next()
    {
        var (port, input) = (Port, Tables.Write(folder["in.parquet"], Tables.Cohort(samples: 3, chromosomes: 2, points: 300)));
        reserved.Dispose();
        await Task.WhenAll(Processes.ClustersegAsync("certs", "--out", folder["certs"]), Processes.ClustersegAsync("certs", "--out", folder["other"]));
        NodeProcess Run(string name) => NodeProcess.Clusterseg(
            "run", input, "--out", folder[name], "--workers", "0", "--listen", $"127.0.0.1:{port}", "--advertise", "localhost:1", "--tls", folder["certs"]);
        NodeProcess Worker(params string[] options) => NodeProcess.Clusterseg(["worker", "--join", $"localhost:{port}", .. options]);

        using (var stranger = Worker("--tls", folder["other"]))
        using (var plain = Worker())
        using (var first = Run("first"))
        {
            await Task.WhenAll(stranger.ExpectExitAsync(2), plain.ExpectExitAsync(2));
            using var worker = Worker("--tls", folder["certs"], "--stay", "--advertise", "lab:7");
            await first.ExpectExitAsync(0);
            await worker.ExpectAsync("Waiting for a coordinator");
            using var second = Run("second");
            await second.ExpectExitAsync(0);
            Assert.False(worker.HasExited);
            Assert.Contains("worker --join localhost:1 --tls", first.Log);
        }

        Tables.AssertEqual(folder["first"], folder["second"]);
        Assert.Equal(["lab:7"], Tables.Select(folder["first"], "profiles", "DISTINCT worker"));
        Assert.Matches(@"lab:7 .* 6 done, .* points/s", (await Processes.ClustersegAsync("status", folder["second"])).Output);
    }

    [Fact]
    public async Task A_worker_heeds_its_containers_memory_limit_and_gives_up_after_its_wait()
    {
        // The runtime turns a container's limit into this one.
        var start = new ProcessStartInfo(Processes.Clusterseg, ["worker", "--join", $"127.0.0.1:{Port}", "--wait", "0"]) { Environment = { ["DOTNET_GCHeapHardLimit"] = "0x40000000" } };

        var result = await Processes.RunAsync(start);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("768 MB for profiles", result.Error);
        Assert.Contains("No coordinator answered", result.Error);
    }

    [Fact]
    public async Task A_call_that_is_taken_and_leads_nowhere_counts_towards_the_wait()
    {
        reserved.Listen();
        using var worker = NodeProcess.Clusterseg("worker", "--join", $"127.0.0.1:{Port}", "--wait", "0");
        using (var call = await reserved.AcceptAsync().WaitAsync(NodeProcess.Patience))
        {
            await call.SendAsync("ok\n"u8.ToArray());
            await worker.ExpectAsync("Connected");
        }

        await worker.ExpectExitAsync(1);
        await worker.ExpectAsync("takes the call and then says nothing");
    }

    [SkippableFact]
    public async Task A_configuration_that_never_arrives_is_named()
    {
        await Processes.RunAsync(Needs.Program("mkfifo"), folder["pipe"]);

        using var worker = NodeProcess.Clusterseg("worker", "--config", folder["pipe"]);

        await worker.ExpectAsync($"Waiting for the --config file {folder["pipe"]}");
    }

    [Fact]
    public async Task The_example_configuration_is_read_by_both_commands()
    {
        await Processes.ClustersegAsync("certs", "--out", folder["certs"]);
        Task<ProcessResult> RunAsync(params string[] line) =>
            Processes.RunAsync(new ProcessStartInfo(Processes.Clusterseg, [.. line, "--config", Repository.PathOf("config", "cluster.conf")]) { WorkingDirectory = folder.Root });

        Assert.Contains("No coordinator answered", (await RunAsync("worker", "--join", $"127.0.0.1:{Port}", "--wait", "0")).Error);
        Assert.Equal(0, (await RunAsync("run", Repository.PathOf("examples", "cohort"), "--dry-run")).ExitCode);
    }

    [Theory]
    [InlineData("worker", "--join is required")]
    [InlineData("worker --join 0.0.0.0:PORT --wait 0", "--insecure")]
    [InlineData("worker --join 127.0.0.1:PORT --wait 0 --listen 0.0.0.0:0", "--insecure")]
    [InlineData("worker --join 127.0.0.1:PORT --wait 0 --workers 0", "from 1 to")]
    [InlineData("worker --join 127.0.0.1:PORT --wait 0 --memory 8", "its unit")]
    [InlineData("worker --join 127.0.0.1:PORT --wait 0 --tls absent --insecure", "exclude each other")]
    [InlineData("run IN --out OUT --workers 0", "--listen")]
    [InlineData("run IN --out OUT --listen 0.0.0.0:0", "--insecure")]
    public async Task A_wrong_use_is_refused_with_the_remedy(string line, string remedy)
    {
        var result = await Processes.ClustersegAsync([.. line.Split(' ').Select(word => word switch { "IN" => Repository.PathOf("examples", "cohort"), "OUT" => folder["out"], _ => word.Replace("PORT", $"{Port}") })]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(remedy, result.Error);
    }

    public void Dispose()
    {
        reserved.Dispose();
        folder.Dispose();
    }
}
