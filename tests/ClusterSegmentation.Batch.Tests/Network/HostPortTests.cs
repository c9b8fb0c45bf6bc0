using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Tests.Network;

public sealed class HostPortTests
{
    [Theory]
    [InlineData("node-1.lab:7440", "node-1.lab", 7440)]
    [InlineData("stack_coordinator_1:1", "stack_coordinator_1", 1)]
    [InlineData("127.0.0.1:65535", "127.0.0.1", 65535)]
    [InlineData("[::1]:7440", "::1", 7440)]
    public void An_address_is_read_and_written_back(string text, string host, int port)
    {
        var address = HostPort.Read(_ => text, "join");

        Assert.Equal((host, port, text), (address.Host, address.Port, address.ToString()));
    }

    [Theory]
    [InlineData("")]
    [InlineData("node")]
    [InlineData("7440")]
    [InlineData(":7440")]
    [InlineData("node:0")]
    [InlineData("node:-1")]
    [InlineData("node:65536")]
    [InlineData("::1:7440")]
    [InlineData("[node]:7440")]
    [InlineData("tcp://node:7440")]
    public void Anything_else_is_refused_with_the_form(string text) =>
        Assert.Contains("HOST:PORT", Assert.Throws<UserErrorException>(() => HostPort.Read(_ => text, "join")).Message);

    [Theory]
    [InlineData("0.0.0.0")]
    [InlineData("::")]
    public async Task Beyond_loopback_needs_protection_or_a_waiver(string host)
    {
        var refusal = await Assert.ThrowsAsync<UserErrorException>(() => new NetworkOptions().ResolveAsync("listen", new(host, 7440), default));

        Assert.Contains("--tls DIR", refusal.Message);
        Assert.Single(await new NetworkOptions { Insecure = true }.ResolveAsync("listen", new(host, 7440), default));
    }
}
