using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Tests.Network;

public sealed class ListenerTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly BlockingCollection<Link> admitted = [];
    private Listener listener;

    public ListenerTests() => Array.ForEach(["ours", "theirs"], name => Certificates.Create(folder[name], DateTimeOffset.UtcNow.AddDays(1)));

    [Theory]
    [InlineData("ours", null, "needs TLS")]
    [InlineData("ours", "theirs", "this worker's authority")]
    [InlineData(null, "ours", "uses no TLS")]
    public async Task A_worker_that_does_not_match_is_told_why_and_the_next_gets_in(string? coordinator, string? worker, string reason)
    {
        await ListenAsync(coordinator);

        Assert.Contains(reason, (await Assert.ThrowsAsync<UserErrorException>(() => DialAsync(worker))).Message);

        await AssertOnlyTheNextGetsInAsync(coordinator);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Certificates_from_an_intermediate_authority_serve(bool isBesideRoot)
    {
        using var root = Issue("root", null, new X509BasicConstraintsExtension(true, false, 0, true));
        using var intermediate = Issue("issuing", root, new X509BasicConstraintsExtension(true, false, 0, true));
        var link = $"\n{intermediate.ExportCertificatePem()}";
        File.WriteAllText(folder["ours/ca.crt"], root.ExportCertificatePem() + (isBesideRoot ? link : ""));
        foreach (var role in new[] { NodeRole.Coordinator, NodeRole.Worker })
        {
            var usage = new X509EnhancedKeyUsageExtension([new Oid(role.UsageOid)], critical: false);
            using var own = Issue(role.Name, intermediate, usage);
            var chain = own.ExportCertificatePem() + (isBesideRoot ? "" : link);
            File.WriteAllText(folder[$"ours/{role.CertificateFile}"], chain);
            File.WriteAllText(folder[$"ours/{role.KeyFile}"], own.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem());
        }

        await ListenAsync("ours");

        await AssertOnlyTheNextGetsInAsync("ours");

        static X509Certificate2 Issue(string name, X509Certificate2 issuer, X509Extension purpose)
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = new CertificateRequest($"CN={name} {Guid.NewGuid():N}", key, HashAlgorithmName.SHA256);
            request.CertificateExtensions.Add(purpose);
            return issuer is null
                ? request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1))
                : request.Create(issuer, issuer.NotBefore, issuer.NotAfter, [1]).CopyWithPrivateKey(key);
        }
    }

    /// <summary>The caller accepts the coordinator here, so it is the coordinator's check that is tested.</summary>
    [Theory]
    [InlineData(null)]
    [InlineData("theirs/worker")]
    [InlineData("ours/coordinator")]
    public async Task A_caller_without_a_workers_certificate_of_the_authority_hears_nothing(string? identity)
    {
        await ListenAsync("ours");
        using var client = new TcpClient();
        await client.ConnectAsync(listener.Bound);
        using var stream = new SslStream(client.GetStream());
        var options = Options("ours", NodeRole.Worker).Tls.AsWorker();
        options.ClientCertificateContext = identity is null ? null
            : SslStreamCertificateContext.Create(X509Certificate2.CreateFromPemFile(folder[$"{identity}.crt"], folder[$"{identity}.key"]), null, offline: true);

        var fault = await Record.ExceptionAsync(async () =>
        {
            await stream.AuthenticateAsClientAsync(options);
            await Greeting.WriteAsync(stream, Greeting.Join + NodeAddress.NewWorker(), default);
            await stream.ReadExactlyAsync(new byte[1]);
        });

        Assert.True(fault is IOException or AuthenticationException, $"{fault}");
        await AssertOnlyTheNextGetsInAsync("ours");
    }

    [Fact]
    public async Task A_workers_key_cannot_pose_as_the_coordinator()
    {
        listener = await Listener.BindAsync(new("127.0.0.1", 0), Options("ours", NodeRole.Worker), _ => { }, default);
        listener.Start(admitted.Add);

        await Assert.ThrowsAsync<UserErrorException>(() => DialAsync("ours"));
    }

    [Theory]
    [InlineData("GET / HTTP/1.0", "refused It is no clusterseg worker.")]
    [InlineData("clusterseg coordinator", "refused It is no clusterseg worker.")]
    [InlineData("health", "ok")]
    public async Task Other_callers_get_one_line(string line, string answer)
    {
        await ListenAsync("ours");
        using var client = new TcpClient();
        await client.ConnectAsync(listener.Bound);

        await Greeting.WriteAsync(client.GetStream(), line, default);

        Assert.Equal(answer, await Greeting.ReadAsync(client.GetStream(), default));
        await AssertOnlyTheNextGetsInAsync("ours");
    }

    [Fact]
    public async Task Nodes_that_create_a_users_certificates_concurrently_get_one_set()
    {
        var credentials = await Task.WhenAll(new[] { NodeRole.Coordinator, NodeRole.Worker }.Select(
            role => Task.Run(() => Credentials.LoadOrCreate(folder["user/certs"], role))));
        listener = await Listener.BindAsync(new("127.0.0.1", 0), new() { Tls = credentials[0] }, _ => { }, default);
        listener.Start(admitted.Add);

        var address = new HostPort("127.0.0.1", listener.Bound.Port);
        var options = new NetworkOptions { Tls = credentials[1] };
        using var worker = (await Dialer.TryAsync(address, options, NodeAddress.NewWorker(), default)).Link;

        using var coordinator = admitted.Take();
        Assert.Equal(worker.Worker, coordinator.Worker);
        Assert.Equal([folder["user/certs"]], Directory.GetDirectories(folder["user"]));
    }

    [Fact]
    public async Task A_port_in_use_is_refused_with_the_remedy()
    {
        await ListenAsync(null);

        var refusal = await Assert.ThrowsAsync<UserErrorException>(() => Listener.BindAsync(new("127.0.0.1", listener.Bound.Port), new(), _ => { }, default));

        Assert.Contains("another port", refusal.Message);
    }

    public void Dispose()
    {
        listener?.Dispose();
        admitted.Dispose();
        folder.Dispose();
    }

    private NetworkOptions Options(string certificates, NodeRole role) => new() { Tls = certificates is null ? null : Credentials.Load(folder[certificates], role) };

    private async Task ListenAsync(string certificates)
    {
        listener = await Listener.BindAsync(new($"{IPAddress.Loopback}", 0), Options(certificates, NodeRole.Coordinator), _ => { }, default);
        listener.Start(admitted.Add);
    }

    private async Task<Link> DialAsync(string certificates) =>
        (await Dialer.TryAsync(new("localhost", listener.Bound.Port), Options(certificates, NodeRole.Worker), NodeAddress.NewWorker(), default)).Link;

    private async Task AssertOnlyTheNextGetsInAsync(string certificates)
    {
        using var worker = await DialAsync(certificates);
        using var first = admitted.Take();
        Assert.Equal(worker.Worker, first.Worker);
    }
}
