using System.CommandLine;
using System.Text.RegularExpressions;
using ClusterSegmentation.Batch.Hosting;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Cli.Running;

/// <summary>The options of <c>run</c> and <c>worker</c> that say where the work is done.</summary>
internal static partial class HostOptionSet
{
    private const int MaxWorkers = 4096;

    /// <summary>Keys that a config file may hold for other commands than <c>run</c>.</summary>
    public static IEnumerable<string> OtherKeys => CreateForWorker().Select(option => option.Name[2..]);

    public static IEnumerable<Option> Create() =>
    [
        Text("workers", "N", "Local worker threads. Default: the cores available. 0 leaves all work to the cluster."),
        Text("listen", "HOST:PORT", "Let workers join on this address. Without it no port opens."),
        Text("advertise", "HOST:PORT", "The address announced to workers, if not the one bound, as in a container."),
        .. Shared(),
    ];

    public static IEnumerable<Option> CreateForWorker() =>
    [
        Text("join", "HOST:PORT", "The coordinator, by any address that reaches its --listen. Required."),
        Text("workers", "N", "Worker threads. Default: the cores available."),
        new Option<bool>("--stay") { Description = "When the run completes, wait for the next instead of exiting." },
        Text("wait", "SECONDS", "Give up after this long without a coordinator. Default: forever."),
        Text("listen", "HOST:PORT", "Answer health checks on this address. A worker needs no open port otherwise."),
        Text("advertise", "HOST:PORT", "The address under which status lists this worker. Default: its host name and process id."),
        .. Shared(),
    ];

    public static HostOptions Read(LayeredOptions options)
    {
        var host = Read(options, NodeRole.Coordinator, fewest: 0);
        return host is { Workers: 0, Network.Listen: null }
            ? throw new UserErrorException("--workers 0 leaves all work to the cluster, which needs --listen HOST:PORT. Give that, or at least one worker.")
            : host;
    }

    public static WorkerRequest ReadWorker(LayeredOptions options)
    {
        var coordinator = HostPort.Read(options.Get, "join") ?? throw new UserErrorException("--join is required. Give the HOST:PORT that follows run --listen.");
        var wait = OptionText.Number(options.Get, "wait", "forever");
        return new WorkerRequest(coordinator, Read(options, NodeRole.Worker, fewest: 1))
        {
            Stay = OptionText.Switch(options.Get, "stay"),
            WaitSeconds = wait < 0 ? throw OptionText.Wrong("wait", $"{wait}", "a number of seconds, or forever") : wait,
        };
    }

    private static IEnumerable<Option> Shared() =>
    [
        Text("tls", "DIR", "Mutual TLS with a directory from clusterseg certs. Other users and machines need this or --insecure."),
        new Option<bool>("--insecure")
        {
            Description = "Connect with other users and machines, without encryption or authentication.",
        },
        Text("memory", "SIZE", "The most that this process's profiles may use together, such as 8G. Default: from the machine's or container's limit."),
    ];

    private static HostOptions Read(LayeredOptions options, NodeRole role, int fewest)
    {
        var workers = OptionText.Whole(options.Get, "workers", "auto") ?? Environment.ProcessorCount;
        return workers >= fewest && workers <= MaxWorkers
            ? new HostOptions(workers) { MemoryBytes = Memory(options.Get("memory")), Network = NetworkOptions.Read(options.Get, role), Overrides = options.Akka }
            : throw OptionText.Wrong("workers", $"{workers}", $"a number from {fewest} to {MaxWorkers}");
    }

    private static long? Memory(string? text) =>
        text is null or "auto" ? null
        : Size().Match(text) is { Success: true } size && OptionText.ParseNumber(size.Groups[1].Value) is > 0 and var amount
            ? long.CreateSaturating(amount * Math.Pow(1024, 2 + "MGT".IndexOf(size.Groups[2].Value, StringComparison.OrdinalIgnoreCase)))
            : throw OptionText.Wrong("memory", text, "a size with its unit, such as 500M or 8G");

    private static Option<string> Text(string name, string value, string description) => new($"--{name}") { HelpName = value, Description = description };

    [GeneratedRegex(@"^([0-9.]+) ?([MGT])(i?B)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Size();
}
