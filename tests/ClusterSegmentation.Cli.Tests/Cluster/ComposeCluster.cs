using System.Diagnostics;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Cli.Tests.Cluster;

/// <summary>The compose file's services as real processes: the coordinator and PostgreSQL on host 0, and a worker on each of three others.</summary>
internal sealed class ComposeCluster : IDisposable
{
    public static readonly int[] WorkerHosts = [1, 2, 3];

    private static readonly string[] AsPostgres = ["setpriv", "--reuid=postgres", "--regid=postgres", "--init-groups"];

    private readonly TempFolder folder = new();
    private readonly ComposeFile compose;
    private readonly List<NodeProcess> started = [];
    private readonly string postgres;

    public ComposeCluster(string cohort)
    {
        postgres = (Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql") : []).Select(version => Path.Combine(version, "bin"))
            .FirstOrDefault(bin => File.Exists(Path.Combine(bin, "initdb"))) ?? Path.GetDirectoryName(Needs.Program("initdb"));
        compose = new ComposeFile(folder.Root, new() { ["COHORT"] = cohort }, new() { ["coordinator"] = TestNetwork.AddressOf(0), ["database"] = "127.0.0.1" });
    }

    public TestNetwork Network { get; } = new();

    public NodeProcess Database { get; private set; }

    public NodeProcess Coordinator { get; private set; }

    public Dictionary<int, NodeProcess> Workers { get; } = [];

    public string Results => compose.Volume("results");

    public string Password => File.ReadAllText(compose.Read("database").Environment["POSTGRES_PASSWORD_FILE"]);

    public string Logs => string.Join('\n', started.Select(process => process.Log));

    public RunStatus Status
    {
        get
        {
            try
            {
                return StatusFile.Read(Results);
            }
            catch (UserErrorException)
            {
                return new RunStatus { State = RunState.Planning };
            }
        }
    }

    /// <summary>Runs the setup service, and does what PostgreSQL's image does with its variables.</summary>
    public async Task CreateAsync()
    {
        await Network.CreateAsync(WorkerHosts.Length + 1);
        await Start(0, compose.Read("setup")).ExpectExitAsync(0);
        var (database, data) = (compose.Read("database").Environment, compose.Volume("journal"));
        await Start(0, (["chown", "postgres", folder.Root, data], [])).ExpectExitAsync(0);
        string[] init = ["-D", data, "--no-sync", "-A", "scram-sha-256", "-U", database["POSTGRES_USER"], "--pwfile", database["POSTGRES_PASSWORD_FILE"]];
        await Start(0, ([.. AsPostgres, $"{postgres}/initdb", .. init], [])).ExpectExitAsync(0);
        await StartDatabaseAsync();
        await Start(0, ([$"{postgres}/createdb", "-h", "127.0.0.1", "-U", database["POSTGRES_USER"], database["POSTGRES_DB"]], new() { ["PGPASSWORD"] = Password })).ExpectExitAsync(0);
    }

    public Task StartDatabaseAsync()
    {
        Database = Start(0, ([.. AsPostgres, $"{postgres}/postgres", "-D", compose.Volume("journal"), "-c", "listen_addresses=127.0.0.1", "-c", "unix_socket_directories=", "-c", "lc_messages=C"], []));
        return Database.ExpectAsync("ready to accept connections");
    }

    /// <summary>Stops it as a crash would.</summary>
    public async Task StopDatabaseAsync()
    {
        await Database.SignalGroupAsync("QUIT");
        await Database.EndAsync();
    }

    public void StartCoordinator() => Coordinator = Start(0, compose.Read("coordinator"));

    public void StartWorker(int host) => Workers[host] = Start(host, compose.Read("worker"));

    /// <summary>The exit code of the image's health check, in a service's environment.</summary>
    public Task<int> CheckHealthAsync(int host) => Start(host, (["healthcheck"], compose.Read(host == 0 ? "coordinator" : "worker").Environment)).EndAsync();

    public void Dispose()
    {
        started.ForEach(process => process.Dispose());
        Network.Dispose();
        folder.Dispose();
    }

    private NodeProcess Start(int host, (string[] Command, Dictionary<string, string> Environment) service)
    {
        string[] line = [.. Network.On(host), .. service.Command];
        var start = new ProcessStartInfo(line[0], line[1..]) { WorkingDirectory = folder.Root };
        start.Environment["PATH"] = $"{AppContext.BaseDirectory}:{Repository.PathOf("docker")}:{start.Environment["PATH"]}";
        start.Environment["TMPDIR"] = folder.Root;
        service.Environment.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        started.Add(new NodeProcess(start));
        return started[^1];
    }
}
