using System.Diagnostics;

namespace ClusterSegmentation.Cli.Tests.Cluster;

/// <summary>
/// Network namespaces on a bridge, with no route to anywhere else. Host 0 holds the bridge. Each lives as long as a process that
/// reads from the test, so none outlasts it.
/// </summary>
internal sealed class TestNetwork : IDisposable
{
    private readonly List<NodeProcess> holders = [];

    /// <summary>From the range reserved for documentation.</summary>
    public static string AddressOf(int host) => $"192.0.2.{host + 1}";

    public static async Task RequireAsync()
    {
        Array.ForEach(["unshare", "nsenter", "setsid", "setpriv", "ip", "tc"], name => Needs.Program(name));
        Needs.That(Environment.IsPrivilegedProcess && (await Processes.RunAsync("unshare", "--net", "true")).ExitCode == 0, "root with the right to make network namespaces");
    }

    public async Task CreateAsync(int hosts)
    {
        for (var host = 0; host < hosts; host++)
        {
            holders.Add(new NodeProcess(new ProcessStartInfo("unshare", ["--net", "sh", "-c", "echo ready; exec cat"])));
            await holders[host].ExpectAsync("ready");
            await RunAsync(0, host == 0
                ? "ip link add name eth0 type bridge"
                : $"ip link add name port{host} type veth peer name eth0 netns {holders[host].Id}; ip link set dev port{host} master eth0 up");

            // A bridge would otherwise change its hardware address as its ports come and go.
            await RunAsync(host, $"ip link set dev lo up; ip address add {AddressOf(host)}/24 dev eth0; ip link set dev eth0 address 02:00:00:00:00:{host + 1:x2} up");
        }
    }

    /// <summary>The words that run a command on a host, in a process group of its own.</summary>
    public string[] On(int host) => ["nsenter", "--target", $"{holders[host].Id}", "--net", "setsid"];

    /// <summary>Its packets vanish, and neither side is told.</summary>
    public Task CutAsync(int host) => RunAsync(0, $"ip link set dev port{host} nomaster");

    public Task HealAsync(int host) => RunAsync(0, $"ip link set dev port{host} master eth0");

    /// <summary>Limits what a host sends. Its socket buffers are kept small, or the kernel would deliver a whole result for a frozen process.</summary>
    public Task LimitAsync(int host, string rate) =>
        RunAsync(host, $"tc qdisc replace dev eth0 root tbf rate {rate} burst 32k latency 200ms; echo 4096 16384 65536 > /proc/sys/net/ipv4/tcp_wmem");

    public void Dispose() => holders.ForEach(holder => holder.Dispose());

    private async Task RunAsync(int host, string script)
    {
        var result = await Processes.RunAsync("nsenter", "--target", $"{holders[host].Id}", "--net", "sh", "-ec", script);
        Assert.True(result.ExitCode == 0, $"{script}: {result.Error}");
    }
}
