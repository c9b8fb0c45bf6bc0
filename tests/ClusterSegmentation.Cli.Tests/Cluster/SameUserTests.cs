using System.Diagnostics;

namespace ClusterSegmentation.Cli.Tests.Cluster;

/// <summary>On loopback, a coordinator and a worker connect without options only if they run as one user.</summary>
public sealed class SameUserTests : IDisposable
{
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [SkippableFact]
    public async Task Another_user_is_refused_and_the_same_user_joins()
    {
        using var coordinator = StartCoordinator();
        var address = await coordinator.GetJoinAddressAsync();

        using var other = StartWorkerAsOtherUser(address, "--insecure");
        await other.ExpectExitAsync(2);
        using var same = NodeProcess.Clusterseg("worker", "--join", address, "--advertise", "same:1");

        await Task.WhenAll(coordinator.ExpectExitAsync(0), same.ExpectExitAsync(0));
        Assert.Contains("refused this worker. The worker and the coordinator run as different users", other.Log);
        Assert.Contains("Refused a connection from 127.0.0.1", coordinator.Log);
        Assert.Equal(["same:1"], Tables.Select(temp["out"], "profiles", "DISTINCT worker"));
    }

    [SkippableFact]
    public async Task A_worker_serves_another_user_only_if_both_are_insecure()
    {
        using var coordinator = StartCoordinator("--insecure");
        var address = await coordinator.GetJoinAddressAsync();

        using var plain = StartWorkerAsOtherUser(address);
        await plain.ExpectExitAsync(2);
        using var insecure = StartWorkerAsOtherUser(address, "--insecure", "--advertise", "insecure:1");

        await Task.WhenAll(coordinator.ExpectExitAsync(0), insecure.ExpectExitAsync(0));
        Assert.Contains($"Cannot join {address}. The worker and the coordinator run as different users", plain.Log);
        Assert.Equal(["insecure:1"], Tables.Select(temp["out"], "profiles", "DISTINCT worker"));
    }

    /// <summary>The capability lets that user read the build, wherever the checkout is.</summary>
    private static NodeProcess StartWorkerAsOtherUser(string address, params string[] options) => new(
        new ProcessStartInfo(
            Needs.Program("setpriv"),
            [
                "--reuid=65534", "--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search",
                "--securebits=+no_setuid_fixup", Processes.Clusterseg, "worker", "--join", address, .. options,
            ]));

    private NodeProcess StartCoordinator(params string[] options)
    {
        Needs.That(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "root on Linux");
        var input = Tables.Write(temp["in.parquet"], Tables.Cohort(samples: 2, chromosomes: 2, points: 60));
        return NodeProcess.Clusterseg(
            ["run", input, "--out", temp["out"], "--workers", "0", "--listen", "127.0.0.1:0", .. options]);
    }
}
