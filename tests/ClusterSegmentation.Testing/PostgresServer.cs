using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Xunit;

namespace ClusterSegmentation.Testing;

/// <summary>A PostgreSQL server of a test's own, on a free loopback port, that asks for a password.</summary>
public sealed class PostgresServer : IAsyncDisposable
{
    /// <summary>It has what a URL, a connection string and HOCON each must escape.</summary>
    public const string Password = "Zq7secret;\"'\\@/ ${x}";

    private readonly TempFolder folder = new();
    private readonly string programs;

    private PostgresServer(string programs)
    {
        this.programs = programs;
        Port = FreePort();
    }

    public int Port { get; }

    public string Url => $"postgresql://clusterseg:{Uri.EscapeDataString(Password)}@127.0.0.1:{Port}/postgres";

    public string Log => File.ReadAllText(folder["log"]);

    /// <summary>Skips the calling [SkippableFact] where PostgreSQL is not installed.</summary>
    /// <param name="certificate">The certificate and key with which the server offers TLS.</param>
    public static async Task<PostgresServer> CreateAsync(X509Certificate2? certificate = null)
    {
        const string Debian = "/usr/lib/postgresql";
        var programs = (Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : []).Select(version => Path.Combine(version, "bin"))
            .FirstOrDefault(bin => File.Exists(Path.Combine(bin, "initdb"))) ?? Path.GetDirectoryName(Needs.Program("initdb"));
        var server = new PostgresServer(programs);
        await File.WriteAllTextAsync(server.folder["password"], Password);
        if (certificate is not null)
        {
            var key = certificate.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem();
            await File.WriteAllTextAsync(server.folder["server.pem"], $"{certificate.ExportCertificatePem()}\n{key}\n");
            await Processes.RunAsync("chmod", "600", server.folder["server.pem"]);
        }

        if (Environment.IsPrivilegedProcess)
        {
            await Processes.RunAsync("chown", "-R", "postgres", server.folder.Root);
        }

        await server.RunAsync("initdb", "--no-sync", "-U", "clusterseg", "-A", "scram-sha-256", "--pwfile", server.folder["password"]);
        if (certificate is not null)
        {
            await File.AppendAllTextAsync(server.folder["data/postgresql.conf"], """
                ssl = on
                ssl_cert_file = '../server.pem'
                ssl_key_file = '../server.pem'
                log_connections = on
                """);
        }

        await server.StartAsync();
        return server;
    }

    public static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    public Task StartAsync() => RunAsync("pg_ctl", "-w", "-l", folder["log"], "-o", $"-p {Port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''", "start");

    /// <summary>Runs a file of SQL, such as a plain dump.</summary>
    public async Task LoadAsync(string path)
    {
        var psql = Path.Combine(programs, "psql");
        var result = await Processes.RunAsync(psql, "--no-psqlrc", "--set=ON_ERROR_STOP=1", "--file", path, Url);
        Assert.True(result.ExitCode == 0, $"psql: {result.Error}");
    }

    /// <summary>Stops it as a crash would.</summary>
    public Task StopAsync() => RunAsync("pg_ctl", "-w", "-m", "immediate", "stop");

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(folder["data/postmaster.pid"]))
        {
            await StopAsync();
        }

        folder.Dispose();
    }

    private async Task RunAsync(string program, params string[] arguments)
    {
        // The server refuses to run as root.
        string[] line = [.. Environment.IsPrivilegedProcess ? ["runuser", "-u", "postgres", "--"] : Array.Empty<string>(), Path.Combine(programs, program), "-D", folder["data"], .. arguments];
        var result = await Processes.RunAsync(new ProcessStartInfo(line[0], line[1..]) { WorkingDirectory = folder.Root });
        Assert.True(result.ExitCode == 0, $"{program}: {result.Error}");
    }
}
