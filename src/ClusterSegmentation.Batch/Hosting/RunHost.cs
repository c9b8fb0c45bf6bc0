using System.Diagnostics;
using System.Net;
using Akka.Actor;
using Akka.Cluster;
using Akka.Configuration;
using ClusterSegmentation.Batch.Dispatch;
using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Batch.Protocol;
using ClusterSegmentation.Batch.Settings;
using ClusterSegmentation.Batch.Status;
using ClusterSegmentation.Batch.Workers;

namespace ClusterSegmentation.Batch.Hosting;

/// <summary>A process's share of the work, and its place in the network.</summary>
/// <param name="Workers">How many threads of this process compute.</param>
internal sealed record HostOptions(int Workers)
{
    /// <summary>The bytes that those threads may use together, if fewer than the machine or container allows.</summary>
    public long? MemoryBytes { get; init; }

    public NetworkOptions Network { get; init; } = new();

    /// <summary>The user's own Akka settings.</summary>
    public Config Overrides { get; init; } = Config.Empty;
}

/// <summary>The actor system of a run, with its dispatcher, its local workers and the port for others.</summary>
internal sealed class RunHost : IAsyncDisposable
{
    /// <summary>How long a profile that fits no worker waits for a larger one, after the start or a loss.</summary>
    private const int JoiningTicks = 30;

    /// <summary>
    /// A finished run keeps its port open for a while, so that workers which are still calling hear of the end.
    /// </summary>
    private static readonly TimeSpan ShortestFarewell = 3 * WorkerHost.CallInterval;
    private static readonly TimeSpan LongestFarewell = TimeSpan.FromSeconds(10);

    private readonly DispatchSetup setup;
    private readonly IActorRef dispatcher;
    private readonly Task failed;
    private readonly CancellationToken cancel;
    private Listener? listener;
    private int openLinks;

    private RunHost(ActorSystem system, HostOptions options, DispatchSetup setup, CancellationToken cancel)
    {
        System = system;
        this.setup = setup;
        this.cancel = cancel;
        dispatcher = system.ActorOf(Props.Create<Dispatcher>(setup), Dispatcher.Name);

        // With no workers of its own, a coordinator can still tell what is wrong with its inputs.
        var workers = WorkerSetup.ForProcess(Math.Max(1, options.Workers), options.MemoryBytes) with
        {
            Standby = options.Workers == 0,
            ScratchFolder = setup.ScratchFolder,
        };
        system.ActorOf(Props.Create<WorkerPool>(dispatcher, workers), "workers");
        failed = Task.WhenAny(setup.Failed.Task, workers.Ended.Task).Unwrap();
    }

    public ActorSystem System { get; }

    /// <summary>The port on which workers may join, if any.</summary>
    public int? Port => listener?.Bound.Port;

    public static async Task<RunHost> StartAsync(
        HostOptions options, RunSettings settings, string scratchFolder, RunProgress progress, CancellationToken cancel)
    {
        var setup = new DispatchSetup(settings.ToWelcome(), progress, scratchFolder);
        if (options.Network.Listen is not { } listen)
        {
            return new RunHost(ActorSystems.Alone(options.Overrides), options, setup, cancel);
        }

        var listener = await Listener.BindAsync(listen, options.Network, progress.Say, cancel);
        try
        {
            var links = new LinkSetup(NodeAddress.Coordinator);
            var system = await Task.Run(() => ActorSystems.Coordinator(links, options.Overrides), cancel);
            setup = setup with { Times = setup.Times with { JoiningTicks = JoiningTicks } };
            var host = new RunHost(system, options, setup, cancel) { listener = listener };
            host.FormCluster(links);
            progress.NeedsWorkers = options.Workers == 0;
            progress.Say(Invitation(listen, listener.Bound, options.Network));
            return host;
        }
        catch
        {
            listener.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Completes when a source's tasks are done, and all that follow from them. Calls must not overlap.
    /// </summary>
    public async Task DispatchAsync(TaskSource source)
    {
        var feed = new Feed(source);
        dispatcher.Tell(feed);
        await await Task.WhenAny(failed, feed.Done.Task).WaitAsync(cancel);
    }

    /// <summary>Tells the workers that the run is finished, and waits until they have heard.</summary>
    public async Task SeeWorkersOffAsync()
    {
        // Only a local sender is believed, and the implicit one is whatever actor this thread last stood for.
        dispatcher.Tell(new RunFinished(), dispatcher);
        var clock = Stopwatch.StartNew();
        while (listener is not null
            && clock.Elapsed < (Volatile.Read(ref openLinks) > 0 ? LongestFarewell : ShortestFarewell))
        {
            await Task.Delay(50);
        }
    }

    public async ValueTask DisposeAsync()
    {
        listener?.Dispose();
        await ActorSystems.StopAsync(System);
    }

    private static string Invitation(HostPort listen, IPEndPoint bound, NetworkOptions network)
    {
        var everywhere = bound.Address.Equals(IPAddress.Any) || bound.Address.Equals(IPAddress.IPv6Any);
        var address = network.Advertise ?? new HostPort(everywhere ? Dns.GetHostName() : listen.Host, bound.Port);
        var security = network.Tls is not null ? " --tls DIR" : network.Insecure ? " --insecure" : "";
        return $"Listening on {bound}. Add workers with: clusterseg worker --join {address}{security}";
    }

    private void FormCluster(LinkSetup links)
    {
        var cluster = Cluster.Get(System);
        cluster.RegisterOnMemberRemoved(
            () => setup.Failed.TrySetException(
                new InvalidOperationException(
                    "The coordinator was removed from its own cluster. Run the same command to go on.")));
        cluster.Join(cluster.SelfAddress);
        var membership = System.ActorOf(Props.Create<Membership>(links, dispatcher), Membership.Name);
        listener!.Start(link =>
        {
            Interlocked.Increment(ref openLinks);
            link.Closed.ContinueWith(_ => Interlocked.Decrement(ref openLinks), TaskScheduler.Default);
            membership.Tell(link);
        });
    }
}
