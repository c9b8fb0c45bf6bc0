using System.Diagnostics;
using Xunit;

namespace ClusterSegmentation.Testing;

/// <summary>The pooler in transaction mode, before a test's own server.</summary>
public sealed class PgBouncer : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Process process;

    public PgBouncer(PostgresServer server)
    {
        const string Debian = "/usr/sbin/pgbouncer";
        var program = File.Exists(Debian) ? Debian : Needs.Program("pgbouncer");
        var port = PostgresServer.FreePort();
        Url = server.Url.Replace($":{server.Port}/", $":{port}/");
        File.WriteAllText(folder["users"], $"\"clusterseg\" \"{PostgresServer.Password.Replace("\"", "\"\"")}\"\n");
        File.WriteAllText(folder["pgbouncer.ini"], $"""
            [databases]
            postgres = host=127.0.0.1 port={server.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {folder["users"]}
            pool_mode = transaction
            log_connections = 0
            log_disconnections = 0
            """);

        // It refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["--user", "postgres"] : [];
        process = Process.Start(
            new ProcessStartInfo(program, [.. user, folder["pgbouncer.ini"]]) { RedirectStandardError = true })!;
        string? line;
        do
        {
            line = process.StandardError.ReadLine();
            Assert.NotNull(line);
        }
        while (!line.Contains("process up"));
    }

    public string Url { get; }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        folder.Dispose();
    }
}
